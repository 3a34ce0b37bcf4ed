"""From an input on which a claim fails to a simple one on which it still does."""

from collections.abc import Iterator
from dataclasses import replace

from auditor.claims.claim import Claim, Suspect
from auditor.evidence.kinds import Lies, Violation
from auditor.model.calls import Call
from auditor.model.errors import NeedsPlainLists
from auditor.model.names import Names
from auditor.model.weights import Lottery
from auditor.runtime.draws.lotteries import result_of
from auditor.runtime.rule import Rule

_SMALL_SEEDS = range(200)
_MOST_TRIES = 3_000


def results_of(claim: Claim, rule: Rule, suspect: Suspect) -> list[Lottery]:
    call, lies = suspect
    return [
        result_of(rule, each, claim.is_fixed) for each in [call, call.lying(lies)][: 1 + bool(lies)]
    ]


def shrunk(claim: Claim, rule: Rule, suspect: Suspect) -> Violation:
    """No liar can be left out of the result, and no report made simpler by one small change."""

    def fails(tried: Suspect) -> bool:
        return claim.fails(tried.call.profile, tried.lies, results_of(claim, rule, tried))

    if not fails(suspect):
        raise NeedsPlainLists("a failure that the search found does not show when it is run again")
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
        rule.reference, Names.default(rule.market), suspect, results_of(claim, rule, suspect)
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


def with_simple_draws(rule: Rule, call: Call, lies: Lies) -> Call:
    """List just the draws that are used, and name a small seed if one gives the same runs."""
    call = rule.spelled_out(call, call.lying(lies))
    if not call.draws and not rule.uses_seed:
        return Call(call.profile)
    if call.seed is not None:
        return call

    def same(seed: int) -> bool:
        both = (call, call.lying(lies))
        return all(rule.call(Call(run.profile, (), seed)) == rule.call(run) for run in both)

    return replace(call, seed=next(filter(same, _SMALL_SEEDS), None))
