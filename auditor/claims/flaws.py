"""Whether a counterexample's instance still shows a flaw, whatever the outcomes are now.

Replay asks less: whether the stored outcomes recur. A rule can change those and keep the flaw.
"""

from dataclasses import replace

from auditor.evidence.kinds import Counterexample, Difference, Failure, Manipulation, Shortfall
from auditor.evidence.rerun import rerun
from auditor.model.errors import Fault, NeedsSeeds, Undecided
from auditor.model.lottery import lottery
from auditor.model.rule import Rule
from auditor.model.weights import Lottery, surely
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor


def lasting_flaw(
    example: Counterexample, rule: Rule, baseline: Rule | None, supervisor: Supervisor
) -> Counterexample | None:
    """The counterexample as `rule` now gives it, or None if it is mended. Raises `Undecided`."""
    try:
        if isinstance(example, Failure):
            if fault := rerun(example, rule, supervisor).fault:
                raise fault
            return None
        now = isolated(lambda: _lotteries(example, rule, baseline), supervisor)
    except NeedsSeeds as reason:
        raise Undecided(f"the mechanism has no exact lottery: {reason}") from None
    except Fault as fault:
        market, names = example.market, example.names
        return Failure(fault.mechanism, market, names, fault.call, fault.cause, str(fault))
    example = replace(example, mechanism=rule.reference)
    if isinstance(example, Manipulation):
        lie = replace(example, truthful=now[0], lying=now[1])
        return lie if lie.gain > 0 else None
    if isinstance(example, Shortfall):
        short = replace(example, lottery=now[0])
        if example.claim is None:
            return short if short.ratio >= example.ratio and short.ratio > 1 else None
        return short if short.ratio > example.claim else None
    assert isinstance(example, Difference)
    return replace(example, new=now[0], old=now[1]) if now[0] != now[1] else None


def _lotteries(example: Counterexample, rule: Rule, baseline: Rule | None) -> list[Lottery]:
    call = example.call
    if not isinstance(example, Manipulation):
        return [lottery(each, call.profile) for each in (rule, baseline) if each is not None]
    calls = call, call.reporting(example.liar, example.lie)
    if example.model.notion == "universal":
        return [surely(rule.call(each)) for each in calls]
    return [lottery(rule, each.profile) for each in calls]
