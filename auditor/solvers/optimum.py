"""The best welfare under known weights: exactly, or between exact bounds if time runs out."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from auditor.model.calls import Outcome
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.metric import WholeWeights
from auditor.model.traits import Optimiser

_FEW_OUTCOMES = 2000


@dataclass(frozen=True)
class Optimum:
    """`outcome` has the welfare `at_least`, and no outcome has more than `at_most`."""

    outcome: Outcome
    at_least: Fraction
    at_most: Fraction


def optima(market: Market, whole: WholeWeights, scale: int, seconds: float) -> Iterator[Optimum]:
    """Ever tighter answers, at least one, until the bounds meet or time is up."""
    deadline = time.monotonic() + seconds
    best, low, high = None, -1, _ceiling(market, whole)
    for outcome, bound in _candidates(market, whole, deadline):
        before = low, high
        if (value := sum(whole[edge] for edge in market.chosen(outcome))) > low:
            best, low = market.problem.outcome(outcome, market.size), value
        high = high if bound is None else max(low, min(high, bound))
        if (low, high) != before:
            yield Optimum(best, Fraction(low, scale), Fraction(high, scale))
        if low == high or time.monotonic() > deadline:
            return


def good_outcome(market: Market, whole: WholeWeights) -> Outcome:
    """The heaviest of the outcomes that are quick to find. It does not depend on the clock."""
    few = 2 if _optimiser(market) else _FEW_OUTCOMES
    found = (step[0] for _, step in zip(range(few), _candidates(market, whole, 0), strict=False))
    best = max(found, key=lambda outcome: sum(whole[edge] for edge in market.chosen(outcome)))
    return market.problem.outcome(best, market.size)


def _optimiser(market: Market) -> Optimiser | None:
    return market.traits.optimiser(market.size) if market.is_as_built else None


def is_hard(market: Market) -> bool:
    """Whether the optimum takes a search by branch and cut."""
    return _optimiser(market) not in (None, "pairs")


def _ceiling(market: Market, whole: WholeWeights) -> int:
    """No agent gets more than its heaviest edges, and an edge between agents counts twice."""
    mine: list[list[int]] = [[] for _ in range(market.nodes)]
    for (a, b), weight in whole.items():
        mine[a].append(weight)
        mine[b].append(weight)
    traits, most, served = market.traits, market.width, market.n
    if traits.is_exact:
        size = market.size_of_optimum
        most, served = traits.limits(size)[0] or most, traits.most_served(size)
    tops = sorted((sum(sorted(row)[-most:]) for row in mine[: market.n]), reverse=True)
    return sum(tops[:served]) // (1 if market.items else 2)


def _candidates(
    market: Market, whole: WholeWeights, deadline: float
) -> Iterator[tuple[Outcome, int | None]]:
    """Valid outcomes. A number with one bounds all the outcomes that beat those given so far."""
    if (optimiser := _optimiser(market)) == "pairs":
        from auditor.solvers.pairings import pairings

        yield from pairings(market, whole)
    elif optimiser:
        from auditor.solvers.branching import branch_and_cut
        from auditor.solvers.groupings import PROGRAMS

        yield from branch_and_cut(PROGRAMS[optimiser](market, whole), deadline)
    else:
        listed = []
        for outcome in market.outcomes():
            listed = [outcome]
            yield outcome, None
        if not listed:
            raise UsageError(f"{market.problem.name} lists no outcome at n={market.n}")
        yield listed[0], None if market.why_outcomes_may_be_missed else 0
