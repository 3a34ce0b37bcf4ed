"""Counterexamples that come from files: checking what they say, and whether it still holds."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from auditor.evidence.documents import Document, field
from auditor.evidence.kinds import Counterexample, Failure, Finding, Violation
from auditor.evidence.opening import named_in_file
from auditor.evidence.reading import built_in_problem, from_document
from auditor.evidence.rerun import Rerun, rerun, result_now
from auditor.evidence.store import read_document
from auditor.model.errors import Fault, NeedsSeeds, Undecided, UsageError
from auditor.model.problem import Problem
from auditor.runtime.loading.references import Target, is_safe, resolve
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor

if TYPE_CHECKING:
    from auditor.claims.claim import Claim


def read_counterexample(document: Document, problem: Problem) -> Counterexample:
    """A file that is not what it says is refused. Only replay can check a user's predicate."""
    example = from_document(document, problem)
    if not isinstance(example, Violation):
        return example
    if _is_users(example):
        finding = Finding((f"{example.claim} is false here.",), example.finding.details)
        return replace(example, finding=finding, verdict=f"does not satisfy {example.claim}")
    claim = claim_of(example)
    return replace(example, finding=claim.verified(example), verdict=claim.breaks)


def open_counterexample(path: Path, mechanism: Target | None = None) -> Counterexample:
    """Read and check a file. Code is loaded only if it takes that to know a user's problem."""
    document = read_document(path)
    if (problem := built_in_problem(document)) is None:
        stored, name = (field(document, key, str) for key in ("mechanism", "problem"))
        subject = named_in_file(stored, name) if mechanism is None else resolve(mechanism)
        problem = subject.mechanism.problem
    return read_counterexample(document, problem)


def _is_users(example: Violation) -> bool:
    # The claims are imported late, as a file of version 1 is replayed without any engine.
    from auditor.claims.registry import built_in_name

    return built_in_name(example.claim) is None


def claim_of(example: Violation, given: Target | None = None, seconds: float = 60) -> "Claim":
    """The claim that the example breaks. `given` replaces a user's predicate that it names."""
    from auditor.claims.registry import CLAIMS, Maker, built_in_name, find_claim

    make: Maker
    if name := built_in_name(example.claim):
        make = CLAIMS[name]
    elif given is not None or is_safe(example.claim):
        named = given if callable(given) else str(given or example.claim)
        _, make = find_claim(named, example.market.problem, seconds)
    else:
        raise UsageError(
            f"it names the property {example.claim!r:.80}, which is not in a .py file under this "
            "folder; say what to run with --property"
        )
    return make(example.question, example.market, not example.is_fixed)


def lasting_flaw(
    example: Counterexample,
    rule: Rule,
    baseline: Rule | None,
    supervisor: Supervisor,
    claim: "Claim | None" = None,
) -> Counterexample | None:
    """The counterexample as `rule` now gives it, or None if it is mended. Raises `Undecided`.

    Replay asks less: whether the stored outcomes recur. A rule can change those and keep the flaw.
    """
    from auditor.claims.claim import Suspect

    def again() -> Counterexample | None:
        results = [result_now(run, rule, baseline) for run in example.runs()]
        if not isinstance(example, Violation):
            return replace(example, mechanism=rule.reference).with_results(results)
        suspect = Suspect(example.call, example.lies)
        return (claim or claim_of(example)).violation(
            rule.reference, example.names, suspect, results
        )

    try:
        if not isinstance(example, Failure):
            return isolated(again, supervisor)
        if fault := rerun(example, rule, supervisor).fault:
            raise fault
        return None
    except NeedsSeeds as reason:
        raise Undecided(f"the mechanism has no exact lottery: {reason}") from None
    except Fault as fault:
        market, names = example.market, example.names
        return Failure(fault.mechanism, market, names, fault.call, fault.cause, str(fault))


def replayed(
    example: Counterexample,
    rule: Rule,
    supervisor: Supervisor,
    baseline: Rule | None = None,
    predicate: Target | None = None,
) -> Rerun:
    """`rerun`, which for a user's own property also asks whether that is still false."""
    again = rerun(example, rule, supervisor, baseline)
    if not (again.reproduces and isinstance(example, Violation)) or not _is_users(example):
        return again
    claim = claim_of(example, predicate, supervisor.remaining)
    if lasting_flaw(example, rule, None, supervisor, claim) is None:
        return Rerun(False, f"{claim.name} is now true of this outcome")
    return again
