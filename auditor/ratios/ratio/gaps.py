"""Choosing the question to branch on. This is all in floats, since any choice is sound."""

from collections import defaultdict
from typing import Any

import numpy as np

from auditor.model.orders import members
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.diagram import END, Diagram
from auditor.ratios.ratio.floors import Asked, Floors, State
from auditor.search.nodes import DRAW

_TIED = 1e-7
# Of tied answers the one with the least welfare counts most, as it is the one that will survive.
_OTHERS = 0.3


class Gaps:
    """Weighs every node at once, layer by layer, at the point where the floor is least."""

    def __init__(self, edges: NumberedEdges, diagram: Diagram, floors: Floors) -> None:
        self._nodes = nodes = diagram.nodes
        self._scale = floors.scale
        self._place = place = {number: at for at, number in enumerate(floors.numbers)}
        self._floors = _Sums([floors.terms(number) for number in floors.numbers])
        height, masks = {END: 0}, dict[int, int]()
        layers: dict[tuple[int, bool], list[int]] = defaultdict(list)
        for number in floors.numbers[1:]:
            height[number] = 1 + max(height[to] for _, _, to in nodes[number].branches)
            layers[height[number], nodes[number].agent == DRAW].append(number)
        self._layers: list[tuple[Any, ...]] = []
        for (_, draws), numbers in sorted(layers.items()):
            arcs, factors = [], []
            for row, (agent, question, branches) in enumerate(nodes[n] for n in numbers):
                for x, mask, to in branches:
                    edge = 0 if draws else edges.number[agent][x]
                    arcs.append((row, masks.setdefault(mask, len(masks)), place[to], edge))
                    factors.append(x / question if draws else 1 if question > 0 else -1)
            rows, *columns = np.array(arcs).T.copy()
            starts = np.searchsorted(rows, np.arange(len(numbers)))
            places = np.array([place[number] for number in numbers])
            self._layers.append((draws, places, starts, rows, *columns, np.array(factors)))
        self._masks = _Sums([dict.fromkeys(members(mask), 1.0) for mask in masks])

    def widest(self, state: State, point: list[float]) -> Asked:
        """The waiting question whose answer would raise the floor most at `point`."""
        weights = np.array(point)
        sure = self._masks.at(weights)
        low, high = np.zeros(len(self._place)), np.zeros(len(self._place))
        for draws, places, starts, rows, masks, targets, edges, factors in self._layers:
            values = sure[masks] + low[targets]
            if draws:
                low[places] = np.add.reduceat(values * factors, starts)
                continue
            liked = weights[edges] * factors
            possible = liked >= np.maximum.reduceat(liked, starts)[rows] - _TIED
            low[places] = np.minimum.reduceat(np.where(possible, values, np.inf), starts)
            high[places] = np.maximum.reduceat(values * possible, starts)
        gaps = low + _OTHERS * (high - low) - self._floors.at(weights) + _TIED
        found = gaps[[self._place[number] for number in state.waiting]].tolist()
        scores: dict[Asked, float] = defaultdict(float)
        for (number, chance), gap in zip(state.waiting.items(), found, strict=True):
            scores[self._nodes[number][:2]] += gap * (chance / self._scale)
        return max(scores, key=scores.__getitem__)


class _Sums:
    """Many short linear forms."""

    def __init__(self, forms: list[dict[int, float]]) -> None:
        self._count = len(forms)
        self._rows = np.array([row for row, form in enumerate(forms) for _ in form], int)
        self._variables = np.array([v for form in forms for v in form], int)
        self._terms = np.array([term for form in forms for term in form.values()])

    def at(self, point: Any) -> Any:
        return np.bincount(self._rows, self._terms * point[self._variables], self._count)
