"""The side of the game that chooses weights: what is the worst it can do to a given lottery?"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from auditor.model.calls import Rankings
from auditor.model.market import Market
from auditor.model.returns.floats import over_one_scale
from auditor.model.weights import Model
from auditor.ratios.bound.menus import EdgeSet, Menu
from auditor.ratios.edges import NumberedEdges
from auditor.solvers.cones import whole_numbers
from auditor.solvers.pivots import Vertex, WholeForm
from auditor.solvers.vertices import ExactProgram

WeightVector = tuple[int, ...]  # a weight for each edge, with no common factor

_Sum = tuple[WholeForm, int]  # a form in the weights, and its denominator

#: Floats cannot be trusted to see less than this.
TOLERANCE = 1e-8
_FINE = 2**40


class Arena:
    """What the games on all the profiles of one market share."""

    def __init__(self, market: Market, menu: Menu, model: Model) -> None:
        self.market, self.menu, self.edges = market, menu, NumberedEdges(market, model)
        self.measure = market.measure
        self.rivals = [edges for edges in menu if edges]
        self._chooses = np.zeros((len(menu), len(market.edges)), dtype=np.int64)
        for row, edges in zip(self._chooses, menu, strict=True):
            row[list(edges)] = 1

    def optimum(self, weighting: WeightVector) -> int:
        """The best welfare, or the least cost."""
        exact_type = np.int64 if sum(weighting) < 2**63 else object
        sums = self._chooses @ np.array(weighting, dtype=exact_type)
        return int(sums.min() if self.measure.is_cost else sums.max())

    def needs_ties(self, profile: Rankings) -> bool:
        """Whether the rankings put edges in a cycle. If not, distinct weights near 1 fit them."""
        return self.edges.levels(self.edges.profile_pairs(profile)) is None


class Adversary:
    """Chooses among the weightings that fit one profile.

    A lottery is given by the chance of each edge. Its least share against a rival outcome is
    a linear program: the least bottom of the ratio, among the weightings that make its top 1.
    """

    def __init__(self, arena: Arena, profile: Rankings) -> None:
        self._arena = arena
        orders = [{more: 1, less: -1} for more, less in arena.edges.profile_pairs(profile)]
        rows = [(form, 0) for form in (*orders, *arena.edges.rows)]
        self._program = ExactProgram(arena.edges.variables, [({}, 1), *rows])
        self._dangerous: dict[EdgeSet, None] = {}
        self._own: _Sum = {}, 1

    def objections(self, chances: Sequence[float], share: float) -> list[WeightVector]:
        """Weightings under which the lottery seems to get less than `share`.

        Rivals that have objected before are asked first, and the rest only if those are content.
        """
        self._face([round(chance * _FINE) for chance in chances], _FINE)
        rest = (rival for rival in self._arena.rivals if rival not in self._dangerous)
        return self._ask(list(self._dangerous), share) or self._ask(rest, share)

    def _ask(self, rivals: Iterable[EdgeSet], share: float) -> list[WeightVector]:
        found = []
        for rival in rivals:
            if self._estimate(rival) < share - TOLERANCE:
                self._dangerous[rival] = None
                found.append(self._weighting(self._program.exact({})))
                if len(found) > len(self._arena.market.edges):
                    break
        return found

    def least_share(self, chances: Sequence[Fraction]) -> tuple[Fraction, WeightVector | None]:
        """The exact share that the lottery is sure of, and what holds it there.

        The weighting is None if the share is 1.
        """
        scale, whole = over_one_scale(chances)
        self._face(whole, scale)
        least, worst = Fraction(1), None
        for rival in self._arena.rivals:
            self._estimate(rival)
            (bottom, unit), _ = self._arena.measure.oriented(self._own, _sum_of(rival))
            vertex = self._program.exact(bottom)
            share = Fraction(sum(bottom.get(e, 0) * w for e, w in vertex.values.items()), unit)
            if share < least:
                least, worst = share, self._weighting(vertex)
        return least, worst

    def _face(self, chances: Sequence[int], scale: int) -> None:
        self._own = {edge: chance for edge, chance in enumerate(chances) if chance}, scale
        self._state(self._own, is_top=self._arena.measure.is_cost)

    def _estimate(self, rival: EdgeSet) -> float:
        self._state(_sum_of(rival), is_top=not self._arena.measure.is_cost)
        return self._program.estimate()

    def _state(self, part: _Sum, is_top: bool) -> None:
        form, scale = part
        if is_top:
            self._program.put(0, form, scale)
        else:
            self._program.aim([form.get(e, 0) / scale for e in range(self._arena.edges.count)])

    def _weighting(self, vertex: Vertex) -> WeightVector:
        edges = range(len(self._arena.market.edges))
        return whole_numbers([vertex.values.get(edge, Fraction()) for edge in edges])


def _sum_of(edges: EdgeSet) -> _Sum:
    return dict.fromkeys(edges, 1), 1
