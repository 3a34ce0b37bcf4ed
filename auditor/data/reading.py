"""The one way in for users' data: a file in any layout, or dicts and lists."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from auditor.data.decoding import decode
from auditor.data.instance import Instance
from auditor.data.intake import Intake, within_limit
from auditor.data.layouts import LAYOUTS, READERS, read_any, read_guessed
from auditor.data.preflib import is_preflib, read_preflib
from auditor.data.structures import tables_of
from auditor.data.surveys import without_extras
from auditor.data.tables import read_table
from auditor.data.timely import in_time
from auditor.data.tsplib import is_tsplib, read_tsplib
from auditor.evidence.documents import check_header, field, parse_json, read_bytes
from auditor.evidence.reading import from_document
from auditor.evidence.store import blaming
from auditor.evidence.writing import FORMAT, VERSION
from auditor.model.errors import UsageError, one_of
from auditor.model.problem import Problem
from auditor.workers.supervisor import Supervisor

Data = str | os.PathLike[str] | Mapping[Any, Any] | Sequence[Sequence[Any]]

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{"\d])')


def read_instance(
    data: Data,
    problem: Problem,
    *,
    layout: str | None = None,
    complete: bool = False,
    encoding: str | None = None,
    k: int | None = None,
    params: Mapping[str, Any] | None = None,
    supervisor: Supervisor | None = None,
) -> Instance:
    """Read a file, or data in memory. Raises `UsageError` with all the mistakes in it.

    `k` and `params` matter only to a problem whose options or items depend on them. With a
    `supervisor`, it raises `Undecided` once time is up.
    """
    if layout is not None:
        one_of("layout", layout, LAYOUTS)
    intake = Intake(problem, complete, k, params or {})

    def by(reader: Callable[[], Instance]) -> Instance:
        return reader() if supervisor is None else in_time(reader, problem, supervisor)

    if not isinstance(data, str | os.PathLike):
        with blaming(Path("the data")):
            return by(lambda: _from_structure(data, layout, intake))
    with blaming(path := Path(data)):
        content = read_bytes(path)  # here, as a worker has no standard input
        return by(lambda: _from_file(content, path.suffix.lower(), layout, encoding, intake))


def _from_file(
    content: bytes, suffix: str, layout: str | None, encoding: str | None, intake: Intake
) -> Instance:
    text, guessed = decode(content, encoding)
    if guessed:
        intake.note(f"it is not UTF-8, and was read as {guessed}; --encoding names another")
    if layout == "tsplib" or (layout is None and is_tsplib(text)):
        return read_tsplib(text, intake)
    if layout == "preflib" or (layout is None and is_preflib(text)):
        return read_preflib(text, intake)
    if layout == "counterexample" or suffix == ".json" or _JSON.match(text):
        return _from_structure(parse_json(text), layout, intake)
    table = without_extras(read_table(text), intake)
    del text
    return read_any(table, intake) if layout is None else READERS[layout](table, intake)


def _from_structure(data: Any, layout: str | None, intake: Intake) -> Instance:
    stored = isinstance(data, Mapping) and isinstance(data.get("format"), str)
    if layout == "counterexample" or (layout is None and stored):
        return _from_counterexample(data, intake)
    likeliest, table = next(iter(tables_of(data, layout, intake).items()))
    return READERS[layout](table, intake) if layout else read_guessed(likeliest, table, intake)


def _from_counterexample(data: Any, intake: Intake) -> Instance:
    document = check_header(data, FORMAT, VERSION)
    within_limit(len(field(document, "agents", list)))
    if (solves := field(document, "problem", str)) != intake.problem.name:
        raise UsageError(f"it is about {solves[:40]}, and not {intake.problem.name}")
    example = from_document(document, intake.problem)
    return Instance(
        example.names,
        example.call.profile,
        getattr(example, "weights", None),
        "counterexample",
        notes=intake.notes,
        params=example.market.params,
        draws=example.call.draws,
        seed=example.call.seed,
    )
