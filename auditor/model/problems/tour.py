"""Agents are put in a cycle."""

from collections.abc import Iterable, Iterator
from typing import Any

from auditor.model.enumeration import arrangements
from auditor.model.problem import Problem, Size
from auditor.model.problems.outcomes import Members, group
from auditor.model.traits import Limits, Optimiser, Traits, traits_of


class Tour(Problem):
    name = "tour"
    needs = "at least 3 agents, and has no k"

    def allows(self, size: Size) -> bool:
        return size.n >= 3 and size.k is None

    def outcome(self, returned: Any, size: Size) -> Members:
        if isinstance(returned, set | frozenset):
            raise ValueError("a tour needs an order, and a set has none")
        order = group(returned, size.n, set())
        if len(order) != size.n:
            raise ValueError(f"the tour visits {len(order)} of {size.n} agents")
        start = order.index(0)
        rest = order[start + 1 :] + order[:start]
        return (0, *(rest if rest[0] < rest[-1] else reversed(rest)))

    def edges(self, outcome: Members, size: Size) -> Iterable[tuple[int, int]]:
        return zip(outcome, (*outcome[1:], outcome[0]), strict=True)

    def outcomes(self, size: Size) -> Iterator[Members]:
        orders = arrangements(range(1, size.n), size.n - 1)
        return ((0, *rest) for rest in orders if rest[0] < rest[-1])


@traits_of.register(Tour)
class TourTraits(Traits):
    def limits(self, size: Size) -> Limits:
        return 2, None

    def every_outcome(self, size: Size) -> Iterable[Members]:
        return self.problem.outcomes(size)

    def optimiser(self, size: Size) -> Optimiser:
        return "cycle"

    def text(self, named: Any) -> str:
        return "-".join([*named, named[0]])

    def table(self, named: Any) -> list[list[str]]:
        return [["agent", "place"], *([agent, str(at)] for at, agent in enumerate(named, 1))]
