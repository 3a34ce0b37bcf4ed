"""Preferences where more is known than one report tells: the data's weights, or all the reports."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from auditor.model.calls import Rankings
from auditor.model.market import Market
from auditor.model.reports.space import Preferences, Reported, ReportSpace, sign
from auditor.model.returns.floats import unrounded
from auditor.model.shares import Share, Values
from auditor.model.weights import Weights, tied_agent, upwards, values_under

# Values that differ by more than one over this differ also once their rounding is undone.
_LEAST_PLAIN = 10**6


class Valued(Preferences):
    """An agent whose values are known. Options that have none share one, which is at most 0."""

    def __init__(self, space: ReportSpace, values: Values) -> None:
        self._space, self.values, self.options = space, values, space.options

    def read(self, argument: Any) -> Reported:
        return self._space.read(argument)

    def lists(self, argument: Any, option: int) -> bool:
        return self._space.lists(argument, option)

    def _steps_among(self, options: Sequence[int]) -> list[Values]:
        listed = {o: unrounded(self.values[o]) for o in options if o in self.values}
        unlisted = {option: -1 for option in options if option not in listed}
        return [listed, unlisted] if unlisted else [listed]

    @cached_property
    def _steps(self) -> list[Values]:
        return self._steps_among(self.options)

    def steps(self, report: Reported) -> list[Values]:
        return self._steps

    def signs(self, report: Reported, change: Share) -> tuple[bool, bool]:
        return change.signs(self._steps_among(change.options))

    def compare(self, argument: Any, a: int | None, b: int | None) -> int:
        first, second = (0 if x is None else self.values.get(x, -1) for x in (a, b))
        difference = first - second
        is_tiny = abs(difference.numerator) * _LEAST_PLAIN < difference.denominator
        return sign(unrounded(first) - unrounded(second) if is_tiny else difference)

    def compare_shares(self, argument: Any, new: Share, old: Share) -> tuple[bool, bool]:
        return self.signs((), new.less(old))


class Ordered(Valued):
    """Only the order of its values counts, with the ties that its report had to break."""

    def _steps_among(self, options: Sequence[int]) -> list[Values]:
        signed = {option: unrounded(self.values.get(option, -1)) for option in options}
        return [
            {o: sign(level) for o, value in signed.items() if value * level >= level * level}
            for level in sorted(set(signed.values()) - {0}, reverse=True)
        ]


class _AmongTruthful(Valued):
    """It loses what its report says that it may, and gains only what the others' reports allow."""

    def steps(self, report: Reported) -> list[Values]:
        return self._space.steps(report)

    def signs(self, report: Reported, change: Share) -> tuple[bool, bool]:
        return self._space.signs(report, change)

    def typical(self, report: Reported) -> Values:
        return self.values

    def compare_shares(self, argument: Any, new: Share, old: Share) -> tuple[bool, bool]:
        _, may_lose = self._space.compare_shares(argument, new, old)
        return new.less(old).worth(self.values) > 0, may_lose


@dataclass(frozen=True)
class Known:
    """All the agents' values: as weights that they share, or else as a row for each."""

    market: Market
    weights: Weights | None
    rows: Sequence[Values] | None = None

    def values_of(self, agent: int) -> Values:
        if self.weights is None:
            assert self.rows is not None
            return self.rows[agent]
        return values_under(self.market, self.weights, agent)

    def preferences(self, kind: type[Valued] = Valued) -> list[Valued]:
        return [kind(self.market.spaces[a], self.values_of(a)) for a in range(self.market.n)]


def among_truthful(market: Market, weights: Weights) -> list[Valued]:
    return Known(market, weights).preferences(_AmongTruthful)


def fitting_weights(market: Market, profile: Rankings, ties: bool) -> Weights | None:
    """A metric that fits every ranking, and has only the ties that all such weights have.

    The rankings force a tie where they put edges in a cycle. An edge has more edges above it than
    a heavier one has, unless the two lie on a cycle. No weight is twice another, as in a metric.
    """
    number = {edge: at for at, edge in enumerate(market.edges)}
    heavier: dict[int, list[int]] = {at: [] for at in number.values()}
    for agent, ranking in enumerate(profile[: market.n]):
        edges = [number[market.edge(agent, option)] for option in ranking]
        for better, worse in zip(edges, edges[1:], strict=False):
            heavier[worse].append(better)
    above = {edge: len(upwards(at, heavier)) for edge, at in number.items()}
    counts = sorted(set(above.values()))
    weights = {edge: Fraction(2 * len(counts) - counts.index(above[edge])) for edge in above}
    return weights if ties or tied_agent(market, weights) is None else None
