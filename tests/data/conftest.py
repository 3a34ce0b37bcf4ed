import re
import shlex

import pytest

from auditor import UsageError
from auditor.data.reading import read_instance
from auditor.data.understood import understood
from auditor.model.problems import PROBLEMS


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file, and anything else as data in memory."""

    def read(content, problem="matching", **options):
        if isinstance(content, str | bytes):
            path = tmp_path / "data.txt"
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            content = path
        return read_instance(content, PROBLEMS[problem], **options)

    return read


@pytest.fixture
def refusal(read):
    def refusal(*arguments, **options):
        with pytest.raises(UsageError) as caught:
            read(*arguments, **options)
        return str(caught.value).partition(": ")[2]

    return refusal


@pytest.fixture
def said(read):
    """What the data says as it stands, as in `Ann: Tea > Soda = Milk; Bo: Soda`."""

    def said(content, problem="voting", **options):
        reports = understood(read(content, problem, **{"reports": None, **options})).reports
        lists = {
            who: " > ".join(p if isinstance(p, str) else " = ".join(p) for p in order)
            for who, order in reports.items()
        }
        return "; ".join(f"{who}: {order}".strip() for who, order in lists.items())

    return said


@pytest.fixture
def answered(said):
    """What the data says with the options in `answer`, which a refusal without them must name."""

    def answered(content, problem, answer):
        options = {}
        if answer:
            with pytest.raises(UsageError) as question:
                said(content, problem)
            # Only the user knows the order of the grades.
            assert re.sub("(--grades).*", r"\1", answer) in str(question.value)
        for flag, *values in map(shlex.split, answer.split("--")[1:]):
            name = {"as": "layout"}.get(flag, flag.replace("-", "_"))
            options[name] = int(values[0]) if name == "header" else values[0] if values else True
        return said(content, problem, **options)

    return answered
