"""Counterexamples that come from files: checking what they say, and whether it still holds."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from auditor.evidence.documents import Document, field
from auditor.evidence.kinds import (
    WITHDRAWN,
    Counterexample,
    Failure,
    Finding,
    Impossibility,
    Shortfall,
    Violation,
)
from auditor.evidence.reading import built_in_problem, from_document
from auditor.evidence.rerun import Rerun, rerun, result_now
from auditor.evidence.store import read_document
from auditor.evidence.writing import to_document
from auditor.model.calls import Rankings
from auditor.model.completeness import competes
from auditor.model.errors import Fault, LeftOut, NeedsSeeds, Unclear, Undecided, UsageError
from auditor.model.known_values import Known
from auditor.model.market import Market
from auditor.model.problem import Problem
from auditor.model.purpose import BrokenCriterion, Purpose
from auditor.model.weights import Lottery
from auditor.runtime.loading.references import Target, resolve
from auditor.runtime.loading.stored_names import named_in_file, permitted, rules_in
from auditor.runtime.other_sizes import Results, rule_for
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.rounding import check_clear

if TYPE_CHECKING:
    from auditor.claims.claim import Claim


def read_counterexample(
    document: Document, problem: Problem, purpose: Purpose | None = None
) -> Counterexample:
    """A file that is not what it says is refused. Only replay can check a user's predicate."""
    example = from_document(document, problem, purpose)
    if not isinstance(example, Violation):
        return example
    if _is_users(example):
        finding = Finding((f"{example.claim} is false here.",), example.finding.details)
        finding = finding._replace(compared=example.finding.compared)
        return replace(example, finding=finding, verdict=f"does not satisfy {example.claim}")
    try:
        return _verified(example, claim_of(example))
    except UsageError:
        is_recent = example.finding.has_known_values or document["version"] > 2
        if example.lies or not example.is_fixed or is_recent:
            raise
    # Release 0.2 judged each property ex post and on the reports alone, whatever the file states.
    example = replace(example, question=replace(example.question, notion="universal"))
    with contextlib.suppress(UsageError):
        return _verified(example, claim_of(example))
    former = claim_of(replace(example, question=replace(example.question, others="any"))).formerly()
    return replace(_verified(example, former), is_withdrawn=True)


def _verified(example: Violation, claim: "Claim") -> Violation:
    # A file is held only to its own numbers. Whether they are clear enough is for a replay to say.
    margins = (example.market.returns.margin(each) for result in example.results for each in result)
    finding = claim.with_margin(-max(margins)).verified(example)
    if example.finding.compared and not finding.compared:
        raise UsageError(claim.not_shown)
    return replace(example, finding=finding, verdict=claim.breaks, notion=claim.notion)


def open_counterexample(
    path: Path, mechanism: Target | None = None, predicate: Target | None = None
) -> Counterexample:
    """Read and check a file.

    Code is loaded only to know a user's problem, or a user's property in an impossibility.
    """
    document = read_document(path)
    if document.get("kind") == Impossibility.kind:
        from auditor.verdicts.impossibility import opened

        try:
            return opened(document, mechanism, predicate, Supervisor(jobs=1))
        except Undecided as why:
            raise UsageError(f"its proof was not found: {why}") from None
    if (problem := built_in_problem(document)) is None:
        stored, name = (field(document, key, str) for key in ("mechanism", "problem"))
        stored = rules_in(stored)[0]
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
    question = example.question
    if name := built_in_name(example.claim):
        make = CLAIMS[name]
        if "coalition" not in CLAIMS[name].reads:  # several changed reports are then no group
            question = replace(question, coalition=1)
    else:
        named = given or permitted(example.claim, "--property")
        named = named if callable(named) else str(named)
        _, make = find_claim(named, example.market.problem, seconds)
    claim = make(question, example.market, not example.is_fixed)
    if not example.lies and example.finding.has_known_values:
        claim.known = Known(example.market, example.finding.weights, example.finding.stated)
    return claim.asking(_StoredResults(example)).like(example.finding, example.names)


class _StoredResults:
    """A file is held to the other profiles that it states."""

    def __init__(self, example: Violation) -> None:
        self._compared = example.finding.compared

    def market(self, n: int, items: int | None = None) -> Market:
        for each in self._compared:
            if each.market.n == n:
                return each.market
        raise UsageError(f"it compares no profile of {n} agents")

    def on(self, profile: Rankings) -> Lottery:
        for each in self._compared:
            if each.profile == profile:
                return each.result
        raise UsageError("it does not hold the profile that its change leads to")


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

    is_limited = rule.market.feasible or example.market.feasible
    market = rule.market if is_limited else example.market
    now = replace(example, mechanism=rule.reference, market=market)

    def clear() -> Counterexample | None:
        if (flaw := again()) is not None:
            check_example(flaw, rule, baseline)
        return flaw

    def again() -> Counterexample | None:
        if isinstance(now, Shortfall) and not competes(rule.market, now.better):
            return None
        if not isinstance(example, Violation):
            results = [result_now(run, rule, baseline) for run in example.runs()]
            return now.with_results(results)
        results = [result_now(run, rule, None) for run in example.runs()[: len(example.results)]]
        asked = (claim or claim_of(replace(example, market=now.market))).asking(Results(rule))
        return asked.like(example.finding, example.names).violation(
            rule.reference, example.names, example.call, example.lies, results
        )

    try:
        if not isinstance(example, Failure):
            return isolated(clear if _may_be_rounded(rule) else again, supervisor)
        if fault := rerun(example, rule, supervisor).fault:
            raise fault
        return None
    except LeftOut:
        return None
    except NeedsSeeds as reason:
        raise Undecided(f"its draws cannot be followed exactly: {reason}") from None
    except Fault as fault:
        market = rule_for(rule, fault.call.profile).market
        names = example.names.resized(market)
        return Failure(fault.mechanism, market, names, fault.call, fault.cause, str(fault))


def check_example(example: Counterexample, rule: Rule, baseline: Rule | None) -> None:
    """`check_clear`, with the example's own claim. A user's property sees no chances."""
    claim = claim_of(example) if isinstance(example, Violation) and not _is_users(example) else None
    check_clear(example, claim, rule, baseline)


def _may_be_rounded(rule: Rule) -> bool:
    return rule.takes_rng or rule.market.returns.is_random


def rerun_clearly(
    example: Counterexample, rule: Rule, supervisor: Supervisor, baseline: Rule | None = None
) -> Rerun:
    """`rerun`, by which a flaw that may be only rounding does not reproduce."""
    if isinstance(example, Violation) and example.is_withdrawn:
        return Rerun(False, WITHDRAWN)
    again = rerun(example, rule, supervisor, baseline)
    is_limited = rule.market.feasible or example.market.feasible
    is_held = again.reproduces and example.runs() and is_limited and not baseline
    if is_held and (why := isolated(lambda: _why_infeasible(example, rule.market), supervisor)):
        return Rerun(False, why)
    if again.reproduces and example.runs() and any(map(_may_be_rounded, (rule, baseline or rule))):
        try:
            isolated(lambda: check_example(example, rule, baseline), supervisor)
        except (Unclear, NeedsSeeds):
            return Rerun(False, "its flaw may be only the rounding of floats")
    return again


def _why_infeasible(example: Counterexample, market: Market) -> str | None:
    """A file is read without code, so only here is its better outcome held to `feasible`."""
    try:
        read_counterexample(to_document(example), market.problem, Purpose(market.feasible))
    except BrokenCriterion:
        raise
    except UsageError as error:
        return f"by the outcomes that are now feasible, {error}"
    return None


def replayed(
    example: Counterexample,
    rule: Rule,
    supervisor: Supervisor,
    baseline: Rule | None = None,
    predicate: Target | None = None,
) -> Rerun:
    """For a user's own property it also asks whether that is still false."""
    again = rerun_clearly(example, rule, supervisor, baseline)
    if not (again.reproduces and isinstance(example, Violation)) or not _is_users(example):
        return again
    claim = claim_of(example, predicate, supervisor.remaining)
    if (flaw := lasting_flaw(example, rule, None, supervisor, claim)) is None:
        return Rerun(False, f"{claim.name} is now true of this outcome")
    if claim.calls_the_rule and isinstance(flaw, Violation) and _asked(flaw) != _asked(example):
        return Rerun(False, f"{claim.name} is still false, but not by the profiles that are stored")
    return again


def _asked(example: Violation) -> object:
    return example.finding.details, [each.profile for each in example.finding.compared]
