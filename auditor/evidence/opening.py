"""Opening a stored counterexample, and loading the mechanisms that it names."""

import os
from pathlib import Path

from auditor.evidence.documents import field
from auditor.evidence.kinds import Counterexample
from auditor.evidence.reading import from_document
from auditor.evidence.store import read_document
from auditor.loading.project import vouched_for
from auditor.loading.references import Target, is_safe, resolve, split
from auditor.model.errors import UsageError
from auditor.model.problems import PROBLEMS
from auditor.model.subject import Subject


def named_in_file(
    reference: str, problem: str, option: str = "--mechanism", seconds: float = 60
) -> Subject:
    """A file is data. It may name the catalog, a file under this folder, or a gated mechanism."""
    where, _ = split(reference)
    safe = is_safe(reference)
    elsewhere = not safe or (where.endswith(".py") and not os.path.isfile(where))
    if elsewhere and (subject := vouched_for(reference, seconds)) is not None:
        return subject
    if not safe:
        raise UsageError(
            f"it names {reference!r:.80}, which is not in the catalog, a .py file under this "
            f"folder or in the gate's settings; say what to run with {option}"
        )
    return resolve(reference, seconds=seconds, assumed=problem)


def open_counterexample(path: Path, mechanism: Target | None = None) -> Counterexample:
    """Read and check a file. Code is loaded only if it takes that to know a user's problem."""
    document = read_document(path)
    name = field(document, "problem", str)
    if name in PROBLEMS:
        return from_document(document, PROBLEMS[name])
    if mechanism is None:
        subject = named_in_file(field(document, "mechanism", str), name)
    else:
        subject = resolve(mechanism)
    return from_document(document, subject.mechanism.problem)
