import pytest

from auditor import UsageError
from auditor.data.reading import read_instance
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
