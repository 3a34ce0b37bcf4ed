"""Hypothesis strategies for profiles, and for instances: weights with rankings that fit them.

Each takes `n`, `k`, `problem` and `params` as `auditor.check` does. Of several sizes it draws one.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from random import Random

import numpy as np
from hypothesis import strategies as st
from numpy.typing import NDArray

from auditor.model.errors import UsageError, one_of
from auditor.model.market import Market
from auditor.model.params import read_params
from auditor.model.problem import Problem, Size
from auditor.model.problems import find_problem
from auditor.model.rankings import Profile, Ranking
from auditor.model.sizes import Sizes, read_sizes, whole
from auditor.model.weights import Model

__all__ = ["Instance", "instances", "profiles"]

_Table = NDArray[np.int64]

# Hypothesis mixes integers of 100 or more from the source of loaded modules into its draws. Below
# that, a seed gives the same examples whatever else has been imported.
_LARGEST = 99
# Its shrinker slows down quadratically with the number of choices.
_MOST_CHOICES = 28
_SIXTEENTHS = (0, 1, 2, 4, 8, 12, *[16] * 14)


@dataclass(frozen=True)
class Instance:
    """`weights[agent][option]` is a whole number, and `profile` ranks by it, heaviest first."""

    weights: list[dict[int, int]]
    profile: Profile
    k: int | None


def profiles(
    n: Sizes,
    k: int | None = None,
    *,
    problem: str | Problem = "matching",
    params: Mapping[str, object] | None = None,
) -> st.SearchStrategy[Profile]:
    """Any profile, whether or not weights fit it. It shrinks towards rankings by number."""
    return st.sampled_from(_markets(n, k, problem, params)).flatmap(_profiles)


def instances(
    n: Sizes,
    k: int | None = None,
    *,
    problem: str | Problem = "matching",
    params: Mapping[str, object] | None = None,
    ties: bool = True,
    metric: bool = True,
    family: str | None = None,
) -> st.SearchStrategy[Instance]:
    """Weights with a true profile. They shrink towards small weights, and ties broken by number.

    `family` is `points`, `shortest_paths`, `ones_and_twos` or, without the metric, `arbitrary`.
    By default it is any of them.
    """
    Model(ties=ties, metric=metric)  # refuses a value that is not a boolean
    families = {name: make for name, make in _FAMILIES.items() if name != "arbitrary" or not metric}
    if family is not None:
        one_of("family", family, families)
        families = {family: families[family]}
    markets = st.sampled_from(_markets(n, k, problem, params))
    return _instances(markets, st.sampled_from(list(families.values())), ties)


def _markets(
    n: Sizes, k: int | None, problem: str | Problem, params: Mapping[str, object] | None
) -> list[Market]:
    solved, values = find_problem(problem), read_params(params)
    sizes = [
        Size(agents, each, values)
        for agents in read_sizes(n)
        for each in (solved.ks(agents) if k is None else [whole(k, "k")])
    ]
    if not (allowed := list(filter(solved.allows, sizes))):
        raise UsageError(f"no size that was asked for is valid: {solved.name} needs {solved.needs}")
    return [Market(solved, size) for size in allowed]


def _numbers(draw: st.DrawFn, tops: Sequence[int]) -> list[int]:
    """A number from 0 to each of `tops`. Too many for Hypothesis come from a seed."""
    if len(tops) <= _MOST_CHOICES:
        return [draw(st.integers(0, top)) for top in tops]
    # A seed cannot be made simpler, so the list shrinks by turning more of its numbers to 0.
    share = draw(st.sampled_from(_SIXTEENTHS)) / 16
    stream = Random(str([draw(st.integers(0, _LARGEST)) for _ in range(3)]))
    numbers = [(stream.random(), int(stream.random() * (top + 1))) for top in tops]
    return [number if lot < share else 0 for lot, number in numbers]


def _shuffled(draw: st.DrawFn, lists: Sequence[Sequence[int]]) -> list[list[int]]:
    picks = iter(_numbers(draw, [top for row in lists for top in range(len(row) - 1, 0, -1)]))
    return [
        [left.pop(next(picks) if len(left) > 1 else 0) for _ in range(len(left))]
        for left in map(list, lists)
    ]


@st.composite
def _profiles(draw: st.DrawFn, market: Market) -> Profile:
    return [Ranking(ranking) for ranking in _shuffled(draw, market.options)]


def _points(draw: st.DrawFn, nodes: int) -> _Table:
    """Distances on a grid. Rounding them up keeps the triangle inequality."""
    side, axes = draw(st.sampled_from([1, 3, 9, _LARGEST])), draw(st.integers(1, 3))
    points = np.array(_numbers(draw, [side] * (nodes * axes))).reshape(nodes, axes)
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    return np.asarray(np.ceil(np.sqrt(squares)), dtype=np.int64)


def _shortest_paths(draw: st.DrawFn, nodes: int) -> _Table:
    """Distances in a tree with a few more edges, cut off at some length."""
    longest = draw(st.sampled_from([1, 2, 5, 20]))
    cap = longest * draw(st.sampled_from([1, 2, nodes]))
    # Each node hangs from one of a few further nodes, or from any node before it.
    hubs = draw(st.sampled_from([1, 2, 4, 0]))
    ends = _numbers(draw, [hubs - 1 if hubs else max(node - 1, 0) for node in range(hubs + nodes)])
    edges = list(enumerate(ends))
    others = _numbers(draw, [hubs + nodes - 1] * (2 * (draw(st.integers(0, 2)) * nodes // 2)))
    edges += zip(others[::2], others[1::2], strict=True)
    table = np.full((hubs + nodes, hubs + nodes), cap, dtype=np.int64)
    for (a, b), length in zip(edges, _numbers(draw, [longest] * len(edges)), strict=True):
        table[a, b] = table[b, a] = length
    np.fill_diagonal(table, 0)
    for via in range(len(table)):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return table[hubs:, hubs:]


def _symmetric(draw: st.DrawFn, nodes: int, values: Sequence[int]) -> _Table:
    table = np.zeros((nodes, nodes), dtype=np.int64)
    picks = _numbers(draw, [len(values) - 1] * (nodes * (nodes - 1) // 2))
    table[np.triu_indices(nodes, 1)] = np.array(values)[picks]
    return table + table.T


def _ones_and_twos(draw: st.DrawFn, nodes: int) -> _Table:
    """Always a metric, as no side can exceed two others."""
    return _symmetric(draw, nodes, draw(st.sampled_from([(1, 2), (1, 1, 1, 2), (1, 2, 2, 2)])))


def _arbitrary(draw: st.DrawFn, nodes: int) -> _Table:
    sparse = (0,) * min(nodes, _LARGEST) + (1,)
    spreads = [(0, 1), sparse, range(_LARGEST + 1), [4**power for power in range(8)]]
    return _symmetric(draw, nodes, draw(st.sampled_from(spreads)))


_FAMILIES = {
    "points": _points,
    "shortest_paths": _shortest_paths,
    "ones_and_twos": _ones_and_twos,
    "arbitrary": _arbitrary,
}


def _untied(draw: st.DrawFn, table: _Table) -> _Table:
    """Add numbers from `nodes` to twice that, which are a metric too, all different in each row."""
    nodes = len(table)
    places = np.array(_shuffled(draw, [range(nodes)])[0])
    stretch = nodes * draw(st.sampled_from([1, 10, 100]))
    return np.asarray(table * stretch + nodes + (places[:, None] + places) % nodes)


def _tie_break(draw: st.DrawFn, market: Market, table: _Table) -> Sequence[Sequence[int]]:
    """The order in which each agent ranks options that it values equally."""
    way = draw(st.sampled_from(["by number", "heaviest", "lightest", "any", "any"]))
    if way == "any":
        return _shuffled(draw, market.options)
    sign = {"by number": 0, "heaviest": -1, "lightest": 1}[way]
    totals = (sign * table.sum(axis=0)[market.offset :]).tolist()
    return [sorted(options, key=totals.__getitem__) for options in market.options]


@st.composite
def _instances(
    draw: st.DrawFn,
    markets: st.SearchStrategy[Market],
    families: st.SearchStrategy[Callable[[st.DrawFn, int], _Table]],
    ties: bool,
) -> Instance:
    market = draw(markets)
    table = draw(families)(draw, market.nodes)
    if not ties:
        table = _untied(draw, table)
    rows = table[: market.n, market.offset :].tolist()
    weights = [
        {o: row[o] for o in ranked} for row, ranked in zip(rows, market.options, strict=True)
    ]
    orders = _tie_break(draw, market, table) if ties else market.options
    profile = [
        Ranking(sorted(order, key=row.__getitem__, reverse=True))
        for row, order in zip(rows, orders, strict=True)
    ]
    return Instance(weights, profile, market.size.k)
