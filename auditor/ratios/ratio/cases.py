"""Splitting a diagram into cases, and keeping one of all those that differ only in their names."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from auditor.model.calls import Outcome
from auditor.model.errors import Undecided
from auditor.model.orders import Orders, members
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.diagram import END, Arc, Arm, Diagram
from auditor.ratios.symmetry import (
    Classes,
    Renaming,
    one_per_orbit,
    problem_classes,
    refined,
    swap,
)
from auditor.search.nodes import DRAW, Step

_MOST_NODES = 40
_MOST_RENAMINGS = 50_000

#: Answers that were given, and what the rule does after them.
Shape = tuple[tuple[Step, ...], Arc]


class ProofCase(NamedTuple):
    steps: tuple[Step, ...]
    arc: Arc
    #: The name here of each of the rule's own agents and items.
    names: tuple[int, ...]
    #: The symmetries that were verified on the answers and on all that follows them.
    classes: Classes
    #: One from each orbit of those symmetries.
    optima: tuple[int, ...]


@dataclass(frozen=True)
class ProofPlan:
    """The worst share is the least over the cases, and over each one's optima."""

    diagram: Diagram
    cases: list[ProofCase]
    #: An outcome for each optimum.
    outcomes: dict[int, Outcome]


class Planner:
    def __init__(self, edges: NumberedEdges, diagram: Diagram) -> None:
        self._edges = edges
        self._market = edges.market
        self._diagram = diagram
        if self._market.nodes > _MOST_NODES:
            raise Undecided(f"a proof takes at most {_MOST_NODES} agents and items; lower -n")
        self._outcomes = edges.optima()
        self._classes = problem_classes(self._market, self._outcomes)
        self._renamings: dict[tuple[int, ...], Renaming] = {}
        self._orbits: dict[Classes, tuple[int, ...]] = {}

    def exact(self, root: Arc) -> ProofPlan:
        shapes: dict[Shape, tuple[int, ...]] = {}
        for opened in self.opened((), self._edges.orders(()), root):
            shapes.setdefault(*self._renamed(opened))
        return self._plan(shapes)

    def loose(self, cases: list[ProofCase], most: int) -> ProofPlan | None:
        """Cases with no question left, whose worst share is at most that of `cases`.

        Where draws lead to different questions, each question is taken alone, as if all of those
        draws led to it. A mean of such welfares is the true one, and so is no less than the least.
        `None` if that would take more than `most` shapes.
        """
        shapes = {(case.steps, case.arc): case.names for case in cases}
        queue = list(shapes)
        for steps, arc in queue:
            for alone in self._alone(arc):
                for opened in self.opened(steps, self._edges.orders(steps), alone):
                    shape, names = self._renamed(opened)
                    if shape not in shapes:
                        if len(shapes) >= most:
                            return None
                        shapes[shape] = names
                        queue.append(shape)
        return self._plan({s: names for s, names in shapes.items() if not self._asked(s[1])})

    def _asked(self, arc: Arc) -> dict[tuple[int, int], list[Arm]]:
        """The questions that come next, each with the branches that lead to it."""
        found: dict[tuple[int, int], list[Arm]] = {}
        for branch in self._diagram.spread(arc)[1]:
            if branch[2] != END:
                found.setdefault(self._diagram.nodes[branch[2]][:2], []).append(branch)
        return found

    def _alone(self, arc: Arc) -> Iterator[Arc]:
        total, branches = self._diagram.spread(arc)
        ended = [branch for branch in branches if branch[2] == END]
        rest = total - sum(weight for weight, _, _ in ended)
        for group in self._asked(arc).values():
            own = sum(weight for weight, _, _ in group)
            scaled = [(weight * own, mask, to) for weight, mask, to in ended]
            scaled += [(weight * rest, mask, to) for weight, mask, to in group]
            yield self._diagram.fork(DRAW, 0, scaled)

    def opened(self, steps: tuple[Step, ...], orders: Orders, arc: Arc) -> Iterator[Shape]:
        """Take every answer for as long as there is just one question to ask."""
        stack = [(steps, orders, arc)]
        while stack:
            steps, orders, arc = stack.pop()
            asked = self._asked(arc := self._diagram.advanced(arc, orders))
            if len(asked) != 1:
                yield steps, arc
                continue
            [(agent, question)] = asked
            for answer, order in reversed(orders[agent].branches(question).items()):
                after = (*orders[:agent], order, *orders[agent + 1 :])
                stack.append(((*steps, (agent, question, answer)), after, arc))

    def _renamed(self, shape: Shape) -> tuple[Shape, tuple[int, ...]]:
        """Name the nodes in order of first appearance. Any order would be sound."""
        (steps, arc), market = shape, self._market
        seen = [node for agent, _, answer in steps for node in (agent, market.offset + answer)]
        seen += [node for edge in members(arc[0]) for node in market.edges[edge]]
        order = dict.fromkeys([*seen, *range(market.nodes)])
        to = list(range(market.nodes))
        for part in self._classes:
            for node, name in zip([node for node in order if node in part], part, strict=True):
                to[node] = name
        renaming = self._renaming(names := tuple(to))
        return (renaming.steps(steps), renaming.arc(self._diagram, arc)), names

    def _renaming(self, to: tuple[int, ...]) -> Renaming:
        if to not in self._renamings:
            if len(self._renamings) == _MOST_RENAMINGS:
                self._renamings.clear()
            self._renamings[to] = Renaming(self._market, to)
        return self._renamings[to]

    def _plan(self, shapes: dict[Shape, tuple[int, ...]]) -> ProofPlan:
        cases = [self._case(*shape, names) for shape, names in shapes.items() if self._fits(shape)]
        return ProofPlan(self._diagram, cases, self._outcomes)

    def _fits(self, shape: Shape) -> bool:
        edges = self._edges
        return edges.model.ties or edges.levels(edges.pairs(edges.orders(shape[0]))) is not None

    def _case(self, steps: tuple[Step, ...], arc: Arc, names: tuple[int, ...]) -> ProofCase:
        def alike(u: int, v: int) -> bool:
            renaming = self._renaming(swap(self._market, u, v))
            if set(renaming.steps(steps)) != set(steps):
                return False
            return renaming.arc(self._diagram, arc) == arc

        classes = refined(self._classes, alike)
        if classes not in self._orbits:
            self._orbits[classes] = one_per_orbit(self._market, classes, self._outcomes)
        return ProofCase(steps, arc, names, classes, self._orbits[classes])
