"""A problem at one size, as a graph. This is all that an engine knows of a problem."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.errors import UsageError
from auditor.model.problem import MOST_AGENTS, Problem, Size
from auditor.model.tickets import redeem, ticket_for

Edge = tuple[int, int]  # two nodes, the lower first. Agents are 0..n-1, and items follow them.


class Market:
    def __init__(self, problem: Problem, size: Size) -> None:
        if size.n > MOST_AGENTS:
            raise UsageError(f"{size.n:,} agents are more than the limit of {MOST_AGENTS:,}")
        if not problem.allows(size):
            given = f"n={size.n}" + ("" if size.k is None else f", k={size.k}")
            raise UsageError(f"{given} is not possible: {problem._why_not(size)}")
        self.problem = problem
        self._ticket = ticket_for(problem)
        self.size = size
        self.n = size.n
        self.items = problem.items(size)
        self.nodes = self.n + self.items
        #: Options are numbered below this.
        self.width = self.items or self.n
        #: The node of option 0.
        self.offset = self.n if self.items else 0

    def __reduce__(self) -> tuple[object, ...]:
        return _arrive, (self._ticket, self.size)

    @property
    def params(self) -> dict[str, Any]:
        """The parameters as results and files state them, `k` first."""
        k = {} if self.size.k is None else {"k": self.size.k}
        return k | dict(sorted(self.size.params.items()))

    @cached_property
    def options(self) -> tuple[tuple[int, ...], ...]:
        """What each agent ranks, in rising order."""
        return tuple(tuple(sorted(self.problem.options(a, self.size))) for a in range(self.n))

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """Every edge that has a weight, in a fixed order."""
        ranked = {(a, self.offset + o) for a in range(self.n) for o in self.options[a]}
        for a, b in sorted(ranked):
            if a == b or not self.offset <= b < self.nodes:
                raise UsageError(f"in {self.problem.name}, agent {a} cannot rank {b - self.offset}")
            if b < self.n and (b, a) not in ranked:
                raise UsageError(f"in {self.problem.name}, {a} ranks {b} but {b} does not rank {a}")
        return tuple(sorted(edge for edge in ranked if edge[0] < edge[1]))

    @cached_property
    def edge_number(self) -> dict[Edge, int]:
        return {edge: place for place, edge in enumerate(self.edges)}

    @cached_property
    def profiles(self) -> int:
        return math.prod(math.factorial(len(options)) for options in self.options)

    def edge(self, agent: int, option: int) -> Edge:
        node = self.offset + option
        return (agent, node) if agent < node else (node, agent)

    def chosen(self, outcome: Outcome) -> frozenset[Edge]:
        return frozenset(self.edge(*pair) for pair in self.problem.edges(outcome, self.size))

    def partners(self, outcome: Outcome) -> list[list[int]]:
        """For each agent, the options that the outcome joins it to, in rising order."""
        found: list[list[int]] = [[] for _ in range(self.n)]
        for a, b in sorted(self.chosen(outcome)):
            found[a].append(b - self.offset)
            if b < self.n:
                found[b].append(a)
        return found

    def vet(self, outcome: Outcome) -> None:
        """Raise `UsageError` unless a user's problem has kept its contract for this outcome."""
        who = type(self.problem).__name__
        pending = [outcome]
        for part in pending:
            if type(part) is tuple:
                pending += part
            elif part is not None and not (type(part) is int and 0 <= part < self.width):
                raise UsageError(
                    f"{who}.outcome may hold only tuples, options and None: {part!r:.40}"
                )
        try:
            chosen = [(a, option) for a, option in self.problem.edges(outcome, self.size)]
            wrong = [(a, o) for a, o in chosen if not 0 <= a < self.n or o not in self.options[a]]
        except Exception as error:
            raise UsageError(f"{who}.edges failed on {outcome}: {error!r}") from None
        if wrong:
            raise UsageError(f"{who}.edges chose {wrong[0]}, which is not an agent and its option")

    def outcomes(self) -> Iterator[Outcome]:
        """The outcomes that compete for the best welfare."""
        for outcome in self.problem.outcomes(self.size):
            yield self.problem.outcome(outcome, self.size)


class _InTransit:
    """A market in a process that only passes it on, and does not hold its problem."""

    def __init__(self, ticket: str, size: Size) -> None:
        self._arguments = ticket, size

    def __reduce__(self) -> tuple[object, ...]:
        return _arrive, self._arguments


def _arrive(ticket: str, size: Size) -> Market | _InTransit:
    problem = redeem(ticket)
    return _InTransit(ticket, size) if problem is None else Market(problem, size)
