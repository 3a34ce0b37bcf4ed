"""A problem at one size, as a graph. This is all that an engine knows of a problem."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.errors import UsageError
from auditor.model.problem import MOST_AGENTS, Problem, Size

Edge = tuple[int, int]  # two nodes, the lower first. Agents are 0..n-1, and items follow them.


class Market:
    def __init__(self, problem: Problem, size: Size) -> None:
        if size.n > MOST_AGENTS:
            raise UsageError(f"{size.n:,} agents are more than the limit of {MOST_AGENTS:,}")
        if not problem.allows(size):
            given = f"n={size.n}" + ("" if size.k is None else f", k={size.k}")
            raise UsageError(f"{given} is not possible: {problem.name} needs {problem.needs}")
        self.problem = problem
        self.size = size
        self.n = size.n
        self.items = problem.items(size)
        self.nodes = self.n + self.items
        #: Options are numbered below this.
        self.width = self.items or self.n
        #: The node of option 0.
        self.offset = self.n if self.items else 0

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

    def outcomes(self) -> Iterator[Outcome]:
        """The outcomes that compete for the best welfare."""
        for outcome in self.problem.outcomes(self.size):
            yield self.problem.outcome(outcome, self.size)
