"""Opening a stored counterexample, and loading the mechanisms that it names."""

from pathlib import Path

from auditor.evidence.documents import field
from auditor.evidence.kinds import Counterexample
from auditor.evidence.reading import from_document
from auditor.evidence.store import read_document
from auditor.loading.references import Target, is_safe, resolve
from auditor.model.errors import UsageError
from auditor.model.problems import PROBLEMS
from auditor.model.subject import Subject


def named_in_file(
    reference: str, problem: str, option: str = "--mechanism", folder: Path = Path()
) -> Subject:
    """A file is data, so it may only name the catalog or a Python file under `folder`."""
    if not is_safe(reference, folder):
        raise UsageError(
            f"it names {reference!r:.80}, which is neither in the catalog nor a .py file under "
            f"this folder; say what to run with {option}"
        )
    return resolve(reference, folder=folder, assumed=problem)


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
