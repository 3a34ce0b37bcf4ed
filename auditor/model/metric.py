"""Whether weights extend to a metric on all the nodes."""

import math
from collections.abc import Mapping
from fractions import Fraction

from auditor.model.market import Edge, Market

_WORTH_NUMPY = 30


def shortcut(market: Market, weights: Mapping[Edge, Fraction]) -> Edge | None:
    """An edge that weighs more than some path between its ends, if there is one.

    If there is none, the lengths of shortest paths are a metric that agrees with every edge.
    """
    scale = math.lcm(*{weight.denominator for weight in weights.values()})
    whole = {edge: w.numerator * (scale // w.denominator) for edge, w in weights.items()}
    far = max(whole.values(), default=0)
    length = [[far] * market.nodes for _ in range(market.nodes)]
    for (a, b), weight in whole.items():
        length[a][b] = length[b][a] = weight
    length = _shortest(length, far)
    return next(((a, b) for (a, b), weight in whole.items() if length[a][b] < weight), None)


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
