"""What the verbs share: going through the sizes, and storing what is found."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from auditor.claims.results import Report, Result, Verdict
from auditor.evidence.store import save
from auditor.loading.references import Target
from auditor.model.errors import LoadError
from auditor.workers.supervisor import Supervisor

Folder = str | os.PathLike[str] | None
R = TypeVar("R", bound=Result)
T = TypeVar("T")


def stored(result: R, out: Path | None) -> R:
    if out is None or result._evidence is None:
        return result
    return replace(result, counterexample=save(result._evidence, out))


def over_sizes(
    rules: Iterable[T],
    decide: Callable[[T], R],
    supervisor: Supervisor,
    out: Path | None,
    go_on: bool = False,
) -> Report[R]:
    """Decide each size in turn, until one fails or time is up. `go_on` passes refutations."""
    results = []
    for rule in rules:
        results.append(result := stored(decide(rule), out))
        if result.verdict is Verdict.FAULT or (result.verdict is Verdict.REFUTED and not go_on):
            break
        # A size that was settled just in time is followed by one that says it was not started.
        if result.verdict is Verdict.UNDECIDED and supervisor.remaining <= 0:
            break
    return Report(tuple(results))


def unloadable(kind: type[R], target: Target, claim: str, error: LoadError) -> Report[R]:
    """The report for a mechanism whose file fails before it can be called."""
    name = os.fspath(target) if isinstance(target, str | os.PathLike) else repr(target)
    return Report(
        (kind(mechanism=name, claim=claim, n=None, verdict=Verdict.FAULT, reason=str(error)),)
    )
