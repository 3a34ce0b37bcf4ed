"""A linear floor under the expected welfare, given the answers so far.

Below a question, the floor counts each edge as far as every answer leads to it. As far as every
answer leads to its own edge, it counts the agent's best edge among those asked about. That is a
further variable, which is at least each of them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from auditor.model.orders import Orders, members
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.diagram import END, Arc, Diagram
from auditor.search.nodes import DRAW

Asked = tuple[int, int]  # an agent, and what it is asked


class State(NamedTuple):
    """Chances are whole numbers over `Floors.scale`. With nothing waiting, the floor is exact."""

    orders: Orders
    floor: Any
    #: The chance of reaching each node whose question is not yet answered.
    waiting: dict[int, int]


class Floors:
    def __init__(self, edges: NumberedEdges, diagram: Diagram, arc: Arc) -> None:
        self._edges = edges
        self._diagram = diagram
        self._arc = arc
        self.numbers = diagram.below(arc[1])
        #: Every chance below a node is a multiple of one over its unit.
        self._unit = {END: 1}
        #: The variable of the best edge, for each question whose floor has it.
        self.best: dict[Asked, int] = {}
        self._sparse: dict[int, dict[int, int]] = {END: {}}
        for number in self.numbers[1:]:
            self._sparse[number] = self._floor_of(number)
        self.scale = self._unit[arc[1]]
        self.width = edges.variables + len(self.best)
        self._type = np.int64 if self.scale * edges.count < 2**62 else object
        self._steps: dict[tuple[int, int], tuple[Any, list[tuple[int, int]]]] = {}

    def rows(self) -> list[dict[int, int]]:
        return [
            {variable: 1, self._edges.number[agent][option]: -1}
            for (agent, question), variable in self.best.items()
            for option in members(question)
        ]

    def terms(self, number: int) -> dict[int, float]:
        """The floor below a node, roughly."""
        return {v: term / self._unit[number] for v, term in self._sparse[number].items()}

    def _along(self, arc: Arc, unit: int) -> dict[int, int]:
        times = unit // self._unit[arc[1]]
        terms = {v: term * times for v, term in self._sparse[arc[1]].items()}
        return terms | dict.fromkeys(members(arc[0]), unit)

    def _floor_of(self, number: int) -> dict[int, int]:
        agent, question, branches = self._diagram.nodes[number]
        unit = math.lcm(*(self._unit[to] for _, _, to in branches))
        forms = [self._along((mask, to), unit) for _, mask, to in branches]
        floor: dict[int, int] = {}
        if agent == DRAW:
            self._unit[number] = unit * question
            for (weight, _, _), form in zip(branches, forms, strict=True):
                for v, term in form.items():
                    floor[v] = floor.get(v, 0) + weight * term
            return floor
        self._unit[number] = unit
        own = [self._edges.number[agent][answer] for answer, _, _ in branches]
        taken = min(form.get(edge, 0) for form, edge in zip(forms, own, strict=True))
        if taken and question > 0:
            best = self.best.setdefault((agent, question), self._edges.variables + len(self.best))
            for form, edge in zip(forms, own, strict=True):
                form[edge] -= taken
                form[best] = form.get(best, 0) + taken
        return {v: term for v in forms[0] if (term := min(form.get(v, 0) for form in forms))}

    def _dense(self, terms: dict[int, int]) -> Any:
        dense = np.zeros(self.width, self._type)
        dense[list(terms)] = list(terms.values())
        return dense

    def _next(self, arc: Arc, unit: int) -> list[tuple[int, int]]:
        total, branches = self._diagram.spread(arc)
        return [(to, weight * unit // total) for weight, _, to in branches if to != END]

    def start(self, orders: Orders) -> State:
        waiting: dict[int, int] = {}
        for number, chance in self._next(self._arc, self.scale):
            waiting[number] = waiting.get(number, 0) + chance
        floor = self._dense(self._along(self._arc, self.scale))
        return self.advanced(State(orders, floor, waiting), orders)

    def advanced(self, state: State, orders: Orders) -> State:
        """The state past every question that `orders`, which say no less than its own, answer."""
        floor, waiting, nodes = state.floor, dict[int, int](), self._diagram.nodes
        stack = list(state.waiting.items())
        while stack:
            number, chance = stack.pop()
            agent, question, _ = nodes[number]
            answers = orders[agent].asked.get(question) or orders[agent].branches(question)
            if len(answers) > 1:
                waiting[number] = waiting.get(number, 0) + chance
                continue
            [answer] = answers
            rise, following = self._steps.get((number, answer)) or self._step(number, answer)
            times = chance // self._unit[number]
            floor = floor + times * rise
            stack += [(to, times * part) for to, part in following]
        return State(orders, floor, waiting)

    def _step(self, number: int, answer: int) -> tuple[Any, list[tuple[int, int]]]:
        [arc] = [(mask, to) for x, mask, to in self._diagram.nodes[number].branches if x == answer]
        unit = self._unit[number]
        rise = self._dense(self._along(arc, unit)) - self._dense(self._sparse[number])
        self._steps[number, answer] = rise, self._next(arc, unit)
        return self._steps[number, answer]
