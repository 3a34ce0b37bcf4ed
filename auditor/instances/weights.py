"""Weights that fit the liars' rankings and make a lie pay, for data that has none."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from auditor.model.calls import Group
from auditor.model.market import Edge, Market
from auditor.model.reports.space import Report
from auditor.model.shares import Share, Values


class _Computed(Mapping[Edge, Fraction]):
    """A market has too many edges to list them for each lie."""

    def __init__(self, market: Market) -> None:
        self._market = market

    def __iter__(self) -> Iterator[Edge]:
        return iter(self._market.edges)

    def __len__(self) -> int:
        return len(self._market.edges)


class Heights(_Computed):
    """A metric for one liar: an edge weighs as much as its higher end, which any path touches.

    Values that fit a ranking are a sum of steps, each constant on a top segment and 0 below it.
    The first step under which `change` is a gain is raised until the whole is one.
    """

    def __init__(self, market: Market, ranking: Report, change: Share) -> None:
        super().__init__(market)
        terms, step = dict(change.terms), 0
        total: Fraction | int = 0
        segment = next(
            at + 1 for at, o in enumerate(ranking) if (total := total + terms.get(o, 0)) > 0
        )

        def values() -> Values:
            return {o: len(ranking) - at + step * (at < segment) for at, o in enumerate(ranking)}

        while change.worth(values()) <= 0:
            step = 2 * step or 1
        self._heights = {market.offset + option: value for option, value in values().items()}

    def __getitem__(self, edge: Edge) -> Fraction:
        return Fraction(max(self._heights.get(edge[0], 1), self._heights.get(edge[1], 1)))


class Raised(_Computed):
    """A metric for a group: each weight is raised by the largest, so none is twice another."""

    def __init__(self, market: Market, weights: Mapping[Edge, Fraction]) -> None:
        super().__init__(market)
        self._weights, self._base = weights, max(weights.values())

    def __getitem__(self, edge: Edge) -> Fraction:
        return self._base + self._weights.get(edge, 0)


def joined(market: Market, group: Group, values: Sequence[Values]) -> Raised | None:
    """The members' positive values as one weighting, if scaling them makes shared edges agree."""
    weights: dict[Edge, Fraction] = {}
    for agent, own in zip(group, values, strict=True):
        edges = {market.edge(agent, option): Fraction(value) for option, value in own.items()}
        scales = {weights[edge] / value for edge, value in edges.items() if edge in weights}
        if len(scales) > 1:
            return None
        weights |= {edge: value * min(scales, default=1) for edge, value in edges.items()}
    whole = math.lcm(*(weight.denominator for weight in weights.values()))
    return Raised(market, {edge: weight * whole for edge, weight in weights.items()})
