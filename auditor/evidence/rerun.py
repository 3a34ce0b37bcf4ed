"""Running a counterexample again on plain lists, in a fresh process."""

import time
from dataclasses import dataclass

from auditor.evidence.kinds import (
    Counterexample,
    Failure,
    StatedRun,
)
from auditor.model.calls import Call, Outcome
from auditor.model.errors import Fault, LeftOut, NeedsSeeds
from auditor.model.weights import Lottery
from auditor.runtime.determinism.held_values import kept_state
from auditor.runtime.draws.lotteries import result_of, unstable
from auditor.runtime.lines import line_that_changes, tracing
from auditor.runtime.other_sizes import rule_for
from auditor.runtime.rule import Rule
from auditor.runtime.source import place
from auditor.runtime.workers.child import mark_line
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor

# Floats differ by this much between machines, and between the ways in which releases read them.
_SAME_CHANCE = 1e-11
_MOST_REPEATS = 50_000
_SECONDS_OF_REPEATS = 1.0


@dataclass(frozen=True)
class Rerun:
    reproduces: bool
    #: Why not or, for a fault that does, its message with the user's line.
    detail: str | None = None
    #: What the mechanism did, if it faulted.
    fault: Fault | None = None


def rerun(
    example: Counterexample,
    rule: Rule,
    supervisor: Supervisor,
    baseline: Rule | None = None,
    grace: float = 0,
) -> Rerun:
    """Whether `rule` still does what the example says. Raises `Undecided`."""
    try:
        if isinstance(example, Failure):
            _provoke(example, rule, supervisor, grace)
            if example.cause == "hang":
                allowed = f"the {supervisor.patience:.3g} s that this --timeout allows one call"
                return Rerun(False, f"the mechanism returns within {allowed}")
            return Rerun(False, "the mechanism no longer faults on this input")
        change = isolated(lambda: _change(example, rule, baseline), supervisor, grace=grace)
        return Rerun(change is None, change)
    except LeftOut as why:
        return Rerun(False, str(why))
    except NeedsSeeds as reason:
        return Rerun(False, f"the mechanism no longer has an exact lottery: {reason}")
    except Fault as fault:
        fault.where = fault.where or rule.source.definition
        if isinstance(example, Failure):
            return Rerun(True, str(fault), fault)
        return Rerun(False, f"the mechanism now faults: {fault}", fault)


def result_now(run: StatedRun, rule: Rule, baseline: Rule | None) -> Lottery:
    rule = rule_for(baseline if run.of_baseline and baseline else rule, run.call.profile)
    return result_of(rule, run.call, run.is_fixed)


def _change(example: Counterexample, rule: Rule, baseline: Rule | None) -> str | None:
    runs, market = example.runs(), example.market
    # Both orders, so that state which alternates cannot pass for a gain.
    for run in [*runs, *(run for run in reversed(runs) if run.is_fixed)]:
        actual = result_now(run, rule, baseline)
        if actual != run.result and market.returns.distance(actual, run.result) > _SAME_CHANCE:
            if len(actual) > 1 or len(run.result) > 1 or market.returns.is_random:
                return f"{run.label} lottery has changed"
            if rule_for(rule, run.call.profile) is not rule:
                return f"{run.label} outcome has changed"
            now, was = (example.names.returned_text(market, *side) for side in (actual, run.result))
            return f"{run.label} outcome is now {now}, not {was}"
    return None


def _provoke(example: Failure, rule: Rule, supervisor: Supervisor, grace: float) -> None:
    """Raise the fault, if it still happens."""

    def once() -> Outcome:
        if example.cause not in ("died", "hang"):
            return rule.call(example.call)
        with tracing(rule.source, lambda file, line: mark_line(place(file, line))):
            return rule.call(example.call)

    fresh = isolated(once, supervisor, grace=grace, names_inputs=True)
    if example.cause == "state":
        isolated(lambda: _wear(example, rule, fresh), supervisor, grace=grace)


def _wear(example: Failure, rule: Rule, fresh: Outcome) -> None:
    """Make the earlier calls, then repeat the input until its result is not the fresh one."""
    first = (*example.history, example.call)[0]
    where = line_that_changes(
        rule.source, lambda: rule.call(first), lambda: kept_state(rule.source)
    )
    for call in example.history[1:]:
        _result(rule, call)
    end = time.monotonic() + _SECONDS_OF_REPEATS
    for _ in range(_MOST_REPEATS):
        if _result(rule, example.call) != (fresh,):
            fault = unstable(rule, example.call)
            fault.where = where
            raise fault
        if time.monotonic() > end:
            return


def _result(rule: Rule, call: Call) -> tuple[Outcome] | None:
    try:
        return (rule.call(call),)
    except Fault:
        return None
