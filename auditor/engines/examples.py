"""From an input on which a claim fails to a simple one on which it still does."""

import contextlib
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import partial

from auditor.claims.claim import Claim
from auditor.claims.lies.truthful import Truthful
from auditor.engines.engine import Answer, Inquiry, Suspect
from auditor.engines.one_liar.gains import change, shares
from auditor.engines.one_liar.search import Sweep
from auditor.engines.one_liar.witness import most_convincing, witness
from auditor.engines.simple_draws import with_simple_draws
from auditor.engines.table.lies import LinesOfTable
from auditor.evidence.kinds import Counterexample, Violation, is_basic_lie
from auditor.model.calls import Call
from auditor.model.errors import FEW, Fault, NeedsPlainLists, NeedsSeeds, Stopped
from auditor.model.orders import starting_with, whole_orders
from auditor.model.weights import Lottery
from auditor.runtime.draws.branching import numbers_in
from auditor.runtime.draws.lotteries import branches, recalled
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE
from auditor.search.route import FEW_PROFILES
from auditor.solvers.weight_query import Lead

_MOST_TRIES = 3_000


def example_of(inquiry: Inquiry, answer: Answer, sweep: Sweep) -> Counterexample:
    claim, rule, supervisor, found = inquiry.claim, inquiry.rule, inquiry.supervisor, answer.found
    is_small = answer.table is not None and answer.table.profiles.has_at_most(FEW_PROFILES)
    if is_small and isinstance(found, Suspect) and _has_weights(claim, found):
        found = _most_convincing(inquiry, sweep) or found
    if isinstance(found, Counterexample):
        return found
    assert found is not None
    make = _witness if _has_weights(claim, found) else _shrunk
    return isolated(partial(make, claim, rule, found), supervisor, grace=GRACE)


def _has_weights(claim: Claim, suspect: Suspect) -> bool:
    """Whether its file states weights on all edges, which are honest for the others if possible."""
    by_values = isinstance(claim, Truthful) and claim.how == "uniform" and not claim.margin
    return is_basic_lie(claim.market, len(suspect.lies), by_values)


def _most_convincing(inquiry: Inquiry, sweep: Sweep) -> Suspect | Counterexample | None:
    question = inquiry.claim.question
    if question.engine == "search" and not (question.count or question.assume):
        # The table has decided. The sweep picks the example that it would at any larger size.
        for plain in (None, FEW):
            with contextlib.suppress(NeedsPlainLists, NeedsSeeds, Fault, Stopped):
                again = replace(inquiry, mode=replace(inquiry.mode, plain=plain))
                if found := sweep.search(again).found:
                    return found
    narrowest = replace(
        question, **asdict(most_convincing(question.model)), count=False, coalition=1
    )
    claim = Truthful(narrowest, inquiry.claim.market, inquiry.claim.has_draws)
    with contextlib.suppress(Stopped):
        return LinesOfTable().search(replace(inquiry, claim=claim)).found
    return None


def _witness(claim: Claim, rule: Rule, suspect: Suspect) -> Counterexample:
    market, results = claim.market, _results(claim, rule, suspect)
    [(liar, lie)] = suspect.lies.items()
    before, after = (shares(market, dict(result))[liar] for result in results)
    if not claim.fails(suspect.call.profile, suspect.lies, results):
        raise NeedsPlainLists("a lie that the search found does not pay when it is run again")
    truths, reported = (
        whole_orders(suspect.call.profile[: market.n], market.width),
        starting_with(lie, (), market.width),
    )
    lead = Lead(liar, truths, reported, change(before, after), suspect.call)
    return witness(rule, lead, claim.question.model)


def _results(claim: Claim, rule: Rule, suspect: Suspect) -> list[Lottery]:
    return [recalled(rule, each, claim.is_fixed) for each in suspect.call.and_lying(suspect.lies)]


def _shrunk(claim: Claim, rule: Rule, suspect: Suspect) -> Violation:
    """No liar can be left out of the result, and no report made simpler by one small change."""

    def fails(tried: Suspect) -> bool:
        case = tried.call.profile, tried.lies
        is_valid = all(rule.takes(each.profile) for each in tried.call.and_lying(tried.lies))
        return (
            is_valid and claim.compares(*case) and claim.fails(*case, _results(claim, rule, tried))
        )

    if (
        claim.question.assume
        and claim.is_fixed
        and not suspect.lies
        and rule.takes_rng
        and suspect.call.seed is None
    ):
        # The table held only lotteries, so the draws are still to be found.
        runs = branches(rule, profile := suspect.call.profile)
        drawn = (Suspect(Call(profile, numbers_in(dict(b.spans), b.draws)), {}) for b in runs)
        suspect = next(filter(fails, drawn), suspect)
    if not fails(suspect):
        raise NeedsPlainLists("a failure that the search found does not show when it is run again")
    if claim.calls_the_rule:
        names, results = claim.default_names, _results(claim, rule, suspect)
        if finding := next(claim.findings(names, suspect.call.profile, {}, results), None):
            claim = claim.like(finding, names)
    tries = iter(range(_MOST_TRIES))
    while simpler := next(
        (s for s, _ in zip(_simpler(claim, suspect), tries, strict=False) if fails(s)), None
    ):
        suspect = simpler
    call, lies = suspect
    suspect = Suspect(
        with_simple_draws(rule, call, lies) if claim.is_fixed else Call(call.profile), lies
    )
    found = claim.violation(
        rule.reference, claim.default_names, *suspect, _results(claim, rule, suspect)
    )
    if found is None:
        raise NeedsPlainLists("a failure that the search found does not show when it is run again")
    return found


def _simpler(claim: Claim, suspect: Suspect) -> Iterator[Suspect]:
    (call, lies), spaces = suspect, claim.market.spaces
    for dropped in lies if len(lies) > 1 else ():
        yield Suspect(call, {agent: lie for agent, lie in lies.items() if agent != dropped})
    for slot, (space, report) in enumerate(zip(spaces, call.profile, strict=True)):
        for other in sorted(space.near(report), key=space.complexity):
            if space.complexity(other) < space.complexity(report):
                honest = {slot: other} if lies.get(slot) == report else {}
                yield Suspect(call.reporting(slot, other), {**lies, **honest})
    for agent, lie in lies.items():
        space, truth = spaces[agent], call.profile[agent]
        # The truth is simplest, and then a lie that is one small change from it.
        order = dict.fromkeys(space.near(truth), 1) | {truth: 0}
        key = order.get(lie, 2), space.complexity(lie)
        for other in sorted({*order, *space.near(lie)}, key=space.complexity):
            if (order.get(other, 2), space.complexity(other)) < key:
                yield Suspect(call, {**lies, agent: other})
