"""Weights on edges, which the agents share, and the complete rankings that fit them."""

from collections.abc import Callable, Sequence

import numpy as np
from hypothesis import strategies as st
from numpy.typing import NDArray

from auditor.model.market import Market
from auditor.model.reports.space import Reported
from auditor.strategies.choices import LARGEST, numbers, shuffled

WeightMatrix = NDArray[np.int64]
Family = Callable[[st.DrawFn, int], WeightMatrix]


def _points(draw: st.DrawFn, nodes: int) -> WeightMatrix:
    """Distances on a grid. Rounding them up keeps the triangle inequality."""
    side, axes = draw(st.sampled_from([1, 3, 9, LARGEST])), draw(st.integers(1, 3))
    points = np.array(numbers(draw, [side] * (nodes * axes))).reshape(nodes, axes)
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    return np.asarray(np.ceil(np.sqrt(squares)), dtype=np.int64)


def _shortest_paths(draw: st.DrawFn, nodes: int) -> WeightMatrix:
    """Distances in a tree with a few more edges, cut off at some length."""
    longest = draw(st.sampled_from([1, 2, 5, 20]))
    cap = longest * draw(st.sampled_from([1, 2, nodes]))
    # Each node hangs from one of a few further nodes, or from any node before it.
    hubs = draw(st.sampled_from([1, 2, 4, 0]))
    ends = numbers(draw, [hubs - 1 if hubs else max(node - 1, 0) for node in range(hubs + nodes)])
    edges = list(enumerate(ends))
    others = numbers(draw, [hubs + nodes - 1] * (2 * (draw(st.integers(0, 2)) * nodes // 2)))
    edges += zip(others[::2], others[1::2], strict=True)
    table = np.full((hubs + nodes, hubs + nodes), cap, dtype=np.int64)
    for (a, b), length in zip(edges, numbers(draw, [longest] * len(edges)), strict=True):
        table[a, b] = table[b, a] = length
    np.fill_diagonal(table, 0)
    for via in range(len(table)):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return table[hubs:, hubs:]


def _symmetric(draw: st.DrawFn, nodes: int, values: Sequence[int]) -> WeightMatrix:
    table = np.zeros((nodes, nodes), dtype=np.int64)
    picks = numbers(draw, [len(values) - 1] * (nodes * (nodes - 1) // 2))
    table[np.triu_indices(nodes, 1)] = np.array(values)[picks]
    return table + table.T


def _ones_and_twos(draw: st.DrawFn, nodes: int) -> WeightMatrix:
    """Always a metric, as no side can exceed two others."""
    return _symmetric(draw, nodes, draw(st.sampled_from([(1, 2), (1, 1, 1, 2), (1, 2, 2, 2)])))


def _arbitrary(draw: st.DrawFn, nodes: int) -> WeightMatrix:
    sparse = (0,) * min(nodes, LARGEST) + (1,)
    spreads = [(0, 1), sparse, range(LARGEST + 1), [4**power for power in range(8)]]
    return _symmetric(draw, nodes, draw(st.sampled_from(spreads)))


FAMILIES = {
    "points": _points,
    "shortest_paths": _shortest_paths,
    "ones_and_twos": _ones_and_twos,
    "arbitrary": _arbitrary,
}


def _untied(draw: st.DrawFn, table: WeightMatrix) -> WeightMatrix:
    """Add numbers from `nodes` to twice that, which are a metric too, all different in each row."""
    nodes = len(table)
    places = np.array(shuffled(draw, [range(nodes)])[0])
    stretch = nodes * draw(st.sampled_from([1, 10, 100]))
    return np.asarray(table * stretch + nodes + (places[:, None] + places) % nodes)


def _tie_break(draw: st.DrawFn, market: Market, table: WeightMatrix) -> Sequence[Sequence[int]]:
    """The order in which each agent ranks options that it values equally."""
    way = draw(st.sampled_from(["by number", "heaviest", "lightest", "any", "any"]))
    if way == "any":
        return shuffled(draw, market.options)
    sign = {"by number": 0, "heaviest": -1, "lightest": 1}[way]
    totals = (sign * table.sum(axis=0)[market.offset :]).tolist()
    return [sorted(options, key=totals.__getitem__) for options in market.options]


def weighted(
    draw: st.DrawFn, market: Market, family: Family, ties: bool
) -> tuple[list[dict[int, int]], list[Reported]]:
    table = family(draw, market.nodes)
    if not ties:
        table = _untied(draw, table)
    rows = table[: market.n, market.offset :].tolist()
    weights = [
        {o: row[o] for o in ranked} for row, ranked in zip(rows, market.options, strict=True)
    ]
    orders = _tie_break(draw, market, table) if ties else market.options
    pairs = zip(rows, orders, strict=True)
    return weights, [tuple(sorted(o, key=row.__getitem__, reverse=True)) for row, o in pairs]
