"""Weights as whole numbers, and whether they extend to a metric on all the nodes."""

import math
from collections.abc import Mapping
from fractions import Fraction

from auditor.model.market import Edge, Market

WholeWeights = Mapping[Edge, int]  # the weights, all scaled to whole numbers

_WORTH_NUMPY = 30


def scaled(weights: Mapping[Edge, Fraction]) -> tuple[WholeWeights, int]:
    """The weights as whole numbers, and the denominator that they share."""
    scale = math.lcm(*{weight.denominator for weight in weights.values()})
    return {edge: w.numerator * (scale // w.denominator) for edge, w in weights.items()}, scale


def shortcut(market: Market, weights: Mapping[Edge, Fraction]) -> Edge | None:
    """An edge that weighs more than some path between its ends, if there is one.

    If there is none, the lengths of shortest paths are a metric that agrees with every edge.
    """
    whole, _ = scaled(weights)
    far = max(whole.values(), default=0)
    if market.items and market.n >= _WORTH_NUMPY:
        reach = _shortest_to_items(market, whole, far)
        return next(
            (e for e, weight in whole.items() if reach[e[0]][e[1] - market.n] < weight), None
        )
    length = [[far] * market.nodes for _ in range(market.nodes)]
    for (a, b), weight in whole.items():
        length[a][b] = length[b][a] = weight
    length = _shortest(length, far)
    return next(((a, b) for (a, b), weight in whole.items() if length[a][b] < weight), None)


def _shortest_to_items(market: Market, whole: WholeWeights, far: int) -> list[list[int]]:
    """From each agent to each item. Paths alternate, so no table of all the agents is needed."""
    import numpy

    direct = numpy.full((market.n, market.items), far, numpy.int64 if far < 2**62 else object)
    for (agent, node), weight in whole.items():
        direct[agent, node - market.n] = weight
    through_one_agent = [
        (column[:, None] + direct).min(axis=0).clip(max=far) for column in direct.T
    ]
    between, reach = _shortest([row.tolist() for row in through_one_agent], far), direct
    for column, onward in zip(direct.T, between, strict=True):
        reach = numpy.minimum(reach, column[:, None] + numpy.array(onward, direct.dtype))
    return reach.tolist()  # type: ignore[no-any-return]


def _shortest(length: list[list[int]], far: int) -> list[list[int]]:
    nodes = range(len(length))
    if len(length) < _WORTH_NUMPY:
        for via in nodes:
            onward = length[via]
            length = [[min(row[b], row[via] + onward[b]) for b in nodes] for row in length]
        return length
    import numpy

    table = numpy.array(length, dtype=numpy.int64 if far < 2**62 else object)
    for via in nodes:
        numpy.minimum(table, table[:, via, None] + table[via], out=table)
    return table.tolist()  # type: ignore[no-any-return]
