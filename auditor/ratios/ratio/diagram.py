"""A mechanism's whole tree of runs, with equal parts stored once."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from auditor.model.orders import Orders
from auditor.search.nodes import DRAW

Arc = tuple[int, int]  # the edges that are sure to be chosen, and the node that chooses the rest
Arm = tuple[int, int, int]  # an answer or, in a draw, a weight; then its arc

END = 0


class DiagramNode(NamedTuple):
    """A question, or a draw whose weights sum to `question`. No draw leads straight to another."""

    agent: int
    question: int
    branches: tuple[Arm, ...]


class Diagram:
    """Nodes by number, each after those that it leads to. Equal nodes have equal numbers."""

    def __init__(self, nodes: Sequence[DiagramNode] = (DiagramNode(DRAW, 1, ()),)) -> None:
        self.nodes = list(nodes)
        self._number = {node: number for number, node in enumerate(nodes)}

    def __reduce__(self) -> tuple[object, ...]:
        return Diagram, (self.nodes,)

    def fork(self, agent: int, question: int, branches: Iterable[Arm]) -> Arc:
        """The arc to a question or, if `agent` is `DRAW`, to a draw."""
        listed = self._merged(branches) if agent == DRAW else sorted(branches)
        _, sure, first = listed[0]
        if all(branch[1:] == (sure, first) for branch in listed):
            return sure, first
        for _, mask, _ in listed:
            sure &= mask
        if agent == DRAW:
            question = sum(weight for weight, _, _ in listed)
        node = DiagramNode(agent, question, tuple([(x, mask ^ sure, to) for x, mask, to in listed]))
        number = self._number.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return sure, number

    def _merged(self, branches: Iterable[Arm]) -> list[Arm]:
        inner = [(weight, *self.spread((mask, to))) for weight, mask, to in branches]
        scale = math.lcm(*(total for _, total, _ in inner))
        weights: dict[Arc, int] = {}
        for weight, total, parts in inner:
            for part, mask, to in parts:
                weights[mask, to] = weights.get((mask, to), 0) + weight * part * (scale // total)
        common = math.gcd(*weights.values())
        return [(weight // common, mask, to) for (mask, to), weight in sorted(weights.items())]

    def spread(self, arc: Arc) -> tuple[int, list[Arm]]:
        """The arc as one draw between questions and ends: the total weight, and the branches."""
        sure, number = arc
        agent, total, branches = self.nodes[number]
        if number == END or agent != DRAW:
            return 1, [(1, sure, number)]
        return total, [(weight, sure | mask, to) for weight, mask, to in branches]

    def advanced(self, arc: Arc, orders: Orders) -> Arc:
        """The arc past every next question that `orders` already answers."""
        sure, number = arc
        while number != END:
            agent, question, branches = self.nodes[number]
            if agent == DRAW:
                after = [(w, *self.advanced((mask, to), orders)) for w, mask, to in branches]
                mask, number = (
                    (0, number) if tuple(after) == branches else self.fork(DRAW, 0, after)
                )
                return sure | mask, number
            answers = orders[agent].branches(question)
            if len(answers) > 1:
                break
            mask, number = next(branch[1:] for branch in branches if branch[0] in answers)
            sure |= mask
        return sure, number

    def below(self, number: int) -> list[int]:
        """The nodes that can be reached from this one, itself too, in rising order."""
        found, stack = {number}, [number]
        while stack:
            new = {to for _, _, to in self.nodes[stack.pop()].branches} - found
            found |= new
            stack += new
        return sorted(found)

    def absorb(self, other: "Diagram") -> list[int]:
        """Add the nodes of `other`, and return the number that each has here."""
        numbers = [END]
        for agent, question, branches in other.nodes[1:]:
            moved = [(x, mask, numbers[to]) for x, mask, to in branches]
            numbers.append(self.fork(agent, question, moved)[1])
        return numbers
