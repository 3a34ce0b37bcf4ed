"""The simplest draws that a counterexample can state."""

from dataclasses import replace

from auditor.evidence.kinds import Lies
from auditor.model.calls import Call
from auditor.runtime.rule import Rule

_SMALL_SEEDS = range(200)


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
