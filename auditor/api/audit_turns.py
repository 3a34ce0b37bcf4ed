"""Sharing the time of an audit: the questions take turns, size by size."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from auditor.api.audit_plan import Plan, Step
from auditor.api.reports import is_quick
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import CountResult, Result, Verdict

#: Without -n, a size with more than this many is left out of a row if it is not finished.
_REQUIRED_PROFILES = 20_000
_SHARE_FOR_GLANCES = 1 / 3
_FAILURES = (Verdict.REFUTED, Verdict.FAULT)


@dataclass
class Standing:
    """How far one question has come."""

    plan: Plan
    results: dict[Step, Result] = field(default_factory=dict)
    #: The steps at which a short search found nothing.
    searched: list[Step] = field(default_factory=list)
    #: The seconds spent on sizes that may be left out, and whether one has been.
    spent: float = 0.0
    gave_up: bool = False

    def fails_before(self, step: Step) -> bool:
        """A failure makes later sizes needless, unless only those are claimed."""
        return any(
            self.results[each].verdict in _FAILURES and each.is_claimed >= step.is_claimed
            for each in self.plan.steps[: self.plan.steps.index(step)]
            if each in self.results
        )

    @property
    def has_failed(self) -> bool:
        return any(result.verdict in _FAILURES for result in self.results.values())


def take_turns(plans: Sequence[Plan], supervisor: Supervisor, all_sizes: bool) -> list[Standing]:
    """Decide the small sizes, look for failures at the others, and then prove what time allows.

    With `all_sizes`, a size that is not finished stays in its row, as undecided.
    """
    standings = [Standing(plan) for plan in plans]

    def is_required(standing: Standing, step: Step) -> bool:
        is_first = step is standing.plan.steps[0] and not all_sizes
        return is_first or step.rule.market.has_at_most(_REQUIRED_PROFILES)

    for standing, step in _turns(standings, lambda _, s: is_quick(s.rule.market)):
        _decide(standing, step, supervisor, supervisor.remaining / 2, is_required=True)
    _glance(standings, supervisor)
    for standing, step in _turns(standings, is_required):
        _decide(standing, step, supervisor, supervisor.remaining / 2, is_required=True)
    for standing in standings:
        _count(standing, supervisor, supervisor.remaining / len(standings))
    rest = list(_turns(standings, lambda *_: True))
    # A claimed question gets a double share. What one leaves unused is not handed on, so that an
    # audit does not always take all of its time, unless the sizes were asked for.
    weights = {id(s): 1 + any(step.is_claimed for step in s.plan.steps) for s, _ in rest}
    share = supervisor.remaining / max(sum(weights.values()), 1 if all_sizes else 6)
    for standing, step in _turns(standings, lambda *_: True):
        seconds = share * weights[id(standing)] - standing.spent
        is_wanted = not standing.gave_up and (step.is_claimed or not standing.has_failed)
        if all_sizes or (seconds > 0 and is_wanted):
            started = time.monotonic()
            _decide(standing, step, supervisor, seconds, is_required=all_sizes)
            standing.spent += time.monotonic() - started
    return standings


def _turns(
    standings: Sequence[Standing], fits: Callable[[Standing, Step], bool], glances: bool = False
) -> Iterator[tuple[Standing, Step]]:
    """Each question's first size, then each one's second, and so on, until the rule has a fault."""
    turns = [(at, s, step) for s in standings for at, step in enumerate(s.plan.steps)]
    for _, standing, step in sorted(turns, key=lambda turn: turn[0]):
        if any(r.verdict is Verdict.FAULT for each in standings for r in each.results.values()):
            return
        is_open = step not in standing.results and not standing.fails_before(step)
        if is_open and (step.glance if glances else step.decide) and fits(standing, step):
            yield standing, step


def _decide(
    standing: Standing, step: Step, supervisor: Supervisor, seconds: float, is_required: bool
) -> None:
    assert step.decide is not None
    with supervisor.asking(standing.plan.title, seconds):
        result = step.decide()
    if is_required or result.verdict is not Verdict.UNDECIDED:
        standing.results[step] = result
    standing.gave_up = standing.gave_up or result.verdict is Verdict.UNDECIDED


def _count(standing: Standing, supervisor: Supervisor, seconds: float) -> None:
    """Add to a refutation how many profiles fail, where that is cheap."""
    for step, result in list(standing.results.items()):
        if step.count and result.verdict is Verdict.REFUTED and not standing.fails_before(step):
            is_small = step.rule.market.has_at_most(_REQUIRED_PROFILES)
            with supervisor.asking(standing.plan.title, seconds):
                counted = step.count() if is_small else None
            if isinstance(counted, CountResult) and counted.failing is not None:
                standing.results[step] = replace(counted, runs=result.runs + counted.runs)


def _glance(standings: Sequence[Standing], supervisor: Supervisor) -> None:
    end = supervisor.remaining * (1 - _SHARE_FOR_GLANCES)
    left = len(list(_turns(standings, lambda *_: True, glances=True)))
    for done, (standing, step) in enumerate(_turns(standings, lambda *_: True, glances=True)):
        assert step.glance is not None
        if (seconds := (supervisor.remaining - end) / (left - done)) > 0:
            with supervisor.asking(standing.plan.title, supervisor.remaining):
                found = step.glance(seconds)
            if found is None:
                standing.searched.append(step)
            else:
                standing.results[step] = found
