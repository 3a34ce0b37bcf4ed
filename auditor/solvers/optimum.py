"""The best welfare under known weights: exactly, or between exact bounds if time runs out."""

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from auditor.model.calls import Outcome
from auditor.model.errors import UsageError
from auditor.model.market import Edge, Market
from auditor.model.problems.assignment import Assignment
from auditor.model.problems.clustering import Clustering
from auditor.model.problems.matching import Matching
from auditor.model.problems.subgraph import Subgraph
from auditor.model.problems.tour import Tour
from auditor.model.problems.two_sided import TwoSided
from auditor.model.problems.voting import Voting
from auditor.model.weights import Weights

Whole = Mapping[Edge, int]  # the weights, all scaled to whole numbers

# These are compared with exact types, since a user's subclass may have other outcomes.
_PAIRINGS = (Matching, TwoSided, Assignment)
_GROUPINGS = (Subgraph, Clustering, Tour)
_FEW_OUTCOMES = 2000


@dataclass(frozen=True)
class Optimum:
    """`outcome` has the welfare `at_least`, and no outcome has more than `at_most`."""

    outcome: Outcome
    at_least: Fraction
    at_most: Fraction


def best_outcome(market: Market, weights: Weights, seconds: float) -> Optimum:
    """A matching solver cannot be interrupted, so call this in a worker if time is firm."""
    *_, last = optima(market, *scaled(weights), seconds)
    return last


def scaled(weights: Weights) -> tuple[Whole, int]:
    """The weights as whole numbers, and the denominator that they share."""
    scale = math.lcm(*{weight.denominator for weight in weights.values()})
    return {edge: w.numerator * (scale // w.denominator) for edge, w in weights.items()}, scale


def optima(market: Market, whole: Whole, scale: int, seconds: float) -> Iterator[Optimum]:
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


def good_outcome(market: Market, whole: Whole) -> Outcome:
    """The heaviest of the outcomes that are quick to find. It does not depend on the clock."""
    few = 2 if type(market.problem) in (*_PAIRINGS, *_GROUPINGS) else _FEW_OUTCOMES
    found = (step[0] for _, step in zip(range(few), _candidates(market, whole, 0), strict=False))
    best = max(found, key=lambda outcome: sum(whole[edge] for edge in market.chosen(outcome)))
    return market.problem.outcome(best, market.size)


def is_hard(market: Market) -> bool:
    """Whether the optimum takes a search by branch and cut. Clusters of two are a matching."""
    kind = type(market.problem)
    return kind in _GROUPINGS and not (kind is Clustering and most_partners(market) == 1)


def most_partners(market: Market, beta: int | Fraction = 1) -> int:
    """How many options one agent can be joined to. A team may have `beta * k` members."""
    kind, k = type(market.problem), market.size.k or 0
    if kind is Subgraph:
        return min(math.floor(beta * k), market.n) - 1
    if kind is Clustering:
        return market.n // k - 1
    if kind is Tour:
        return 2
    return 1 if kind in (*_PAIRINGS, Voting) else market.width


def _ceiling(market: Market, whole: Whole) -> int:
    """No agent gets more than its heaviest edges, and an edge between agents counts twice."""
    mine: list[list[int]] = [[] for _ in range(market.nodes)]
    for (a, b), weight in whole.items():
        mine[a].append(weight)
        mine[b].append(weight)
    most = most_partners(market)
    tops = sorted((sum(sorted(row)[-most:]) for row in mine[: market.n]), reverse=True)
    served = {Subgraph: market.size.k, Matching: 2 * (market.size.k or 0)}
    return sum(tops[: served.get(type(market.problem))]) // (1 if market.items else 2)


def _candidates(
    market: Market, whole: Whole, deadline: float
) -> Iterator[tuple[Outcome, int | None]]:
    """Valid outcomes. A number with one bounds all the outcomes that beat those given so far."""
    kind = type(market.problem)
    if is_hard(market):
        from auditor.solvers.branching import branch_and_cut
        from auditor.solvers.groupings import PROGRAMS

        yield from branch_and_cut(PROGRAMS[kind](market, whole), deadline)
    elif kind in (*_PAIRINGS, Clustering):
        from auditor.solvers.pairings import pairings

        yield from pairings(market, whole)
    else:
        listed = []
        for outcome in market.outcomes():
            listed = [outcome]
            yield outcome, None
        if not listed:
            raise UsageError(f"{market.problem.name} lists no outcome at n={market.n}")
        yield listed[0], 0
