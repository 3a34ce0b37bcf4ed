"""Loading the mechanism that a stored counterexample names."""

import os

from auditor.model.errors import UsageError
from auditor.runtime.loading.project import vouched_for
from auditor.runtime.loading.references import is_safe, resolve, split
from auditor.runtime.subject import Subject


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
