"""When one allotment is better than another, and values under which it is."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.market import Market
from auditor.model.reports.space import Preferences, Reported
from auditor.model.returns.kind import shares_of
from auditor.model.shares import Number, Share, Values
from auditor.solvers.reals import Reals

#: A share or, where sets of tied outcomes are compared as sets, the shares of those outcomes.
Allotment = Any
#: Changes that must all be gains under the same values.
Condition = tuple[Share, ...]


def tied_shares(market: Market, tied: Iterable[Outcome]) -> list[tuple[Share, ...]]:
    """For each agent, the shares that it has in these outcomes."""
    rows = zip(*(shares_of(outcome, market.problem, market.size) for outcome in tied), strict=True)
    return [tuple(sorted(set(row))) for row in rows]


def conditions(
    space: Preferences, report: Reported, old: Allotment, new: Allotment, how: str
) -> list[Condition]:
    """The lie pays under given values exactly if one of these conditions holds for them.

    `how` is "weak" or a value of `--sets`. Two of them also ask that no values make it a loss.
    """
    if how == "optimist":
        return [tuple(best.less(each) for each in old) for best in new]
    if how == "pessimist":
        return [tuple(each.less(worst) for each in new) for worst in old]
    changes = [a.less(b) for a in new for b in old] if how == "kelly" else [new.less(old)]
    if how != "uniform" and any(space.signs(report, change)[1] for change in changes):
        return []
    return [(change,) for change in changes]


def holds(condition: Condition, values: Values) -> bool:
    return all(change.worth(values) > 0 for change in condition)


def gaining_values(steps: Sequence[Values], condition: Condition) -> Values | None:
    """A sum of the steps under which every change of `condition` is a gain, if there is one."""
    if found := next((step for step in steps if holds(condition, step)), None):
        return found
    worths = [[change.worth(step) for step in steps] for change in condition]
    if len(steps) < 2 or not all(max(row) > 0 for row in worths):
        return None
    # Each change gains under some step, but no step serves all. A mixture of them still may.
    rows = [(dict(enumerate(row)), 1) for row in worths]
    factors = Reals(len(steps)).least(rows, range(len(steps)))
    return None if factors is None else _summed(steps, factors)


def telling_values(space: Preferences, report: Reported, choices: Sequence[Condition]) -> Values:
    """Small values that fit the report, tie no more than it does, and make one condition hold."""
    steps = space.steps(report)
    condition, gaining = next((w, found) for w in choices if (found := gaining_values(steps, w)))
    for factor in _factors():
        values = _summed([*steps, gaining], [*[1] * len(steps), factor])
        if holds(condition, values):
            break
    return {option: values.get(option, 0) for option in space.options}


def _factors() -> Iterator[int]:
    factor = 0
    while True:
        yield factor
        factor += 1 + factor // 4


def _summed(steps: Sequence[Values], factors: Sequence[Number]) -> dict[int, Number]:
    total: dict[int, Number] = {}
    for step, factor in zip(steps, factors, strict=True):
        for option, value in step.items():
            total[option] = total.get(option, 0) + factor * value
    return total


def worth(allotment: Allotment, values: Values, how: str) -> Fraction | None:
    """What the allotment is worth to the agent. Under `kelly` a set has no one worth."""
    shares = [allotment] if isinstance(allotment, Share) else allotment
    worths = [Fraction(share.total(values)) for share in shares]
    return None if how == "kelly" else min(worths) if how == "pessimist" else max(worths)
