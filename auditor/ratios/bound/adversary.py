"""The side of the game that chooses weights: what is the worst it can do to a given lottery?"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from auditor.model.calls import Rankings
from auditor.model.market import Market
from auditor.model.weights import Model
from auditor.ratios.bound.menus import EdgeSet, Menu
from auditor.ratios.edges import NumberedEdges
from auditor.solvers.cones import whole_numbers
from auditor.solvers.pivots import Vertex
from auditor.solvers.vertices import ExactProgram

WeightVector = tuple[int, ...]  # a weight for each edge, with no common factor

#: Floats cannot be trusted to see less than this.
TOLERANCE = 1e-8


class Arena:
    """What the games on all the profiles of one market share."""

    def __init__(self, market: Market, menu: Menu, model: Model) -> None:
        self.market, self.menu, self.edges = market, menu, NumberedEdges(market, model)
        self.rivals = [edges for edges in menu if edges]
        self._chooses = np.zeros((len(menu), len(market.edges)), dtype=np.int64)
        for row, edges in zip(self._chooses, menu, strict=True):
            row[list(edges)] = 1

    def best_welfare(self, weighting: WeightVector) -> int:
        exact_type = np.int64 if sum(weighting) < 2**63 else object
        return int((self._chooses @ np.array(weighting, dtype=exact_type)).max())

    def needs_ties(self, profile: Rankings) -> bool:
        """Whether the rankings put edges in a cycle. If not, distinct weights near 1 fit them."""
        return self.edges.levels(self.edges.profile_pairs(profile)) is None


class Adversary:
    """Chooses among the weightings that fit one profile.

    A lottery is given by the chance of each edge. Its least share of a rival outcome's welfare is
    a linear program: the least expected welfare among the weightings that give the rival 1.
    """

    def __init__(self, arena: Arena, profile: Rankings) -> None:
        self._arena = arena
        orders = [{more: 1, less: -1} for more, less in arena.edges.profile_pairs(profile)]
        rows = [(form, 0) for form in (*orders, *arena.edges.triangles)]
        self._program = ExactProgram(arena.edges.variables, [({}, 1), *rows])
        self._dangerous: dict[EdgeSet, None] = {}

    def objections(self, chances: Sequence[float], share: float) -> list[WeightVector]:
        """Weightings under which the lottery seems to get less than `share` of the best welfare.

        Rivals that have objected before are asked first, and the rest only if those are content.
        """
        self._program.aim(chances)
        rest = (rival for rival in self._arena.rivals if rival not in self._dangerous)
        return self._ask(list(self._dangerous), share) or self._ask(rest, share)

    def _ask(self, rivals: Iterable[EdgeSet], share: float) -> list[WeightVector]:
        found = []
        for rival in rivals:
            self._program.sum_in(0, rival)
            if self._program.estimate() < share - TOLERANCE:
                self._dangerous[rival] = None
                found.append(self._weighting(self._program.exact({})))
                if len(found) > len(self._arena.market.edges):
                    break
        return found

    def least_share(self, chances: Sequence[Fraction]) -> tuple[Fraction, WeightVector | None]:
        """The exact share of the best welfare that the lottery is sure of, and what holds it there.

        The weighting is None if the share is 1.
        """
        self._program.aim([float(chance) for chance in chances])
        cost = {edge: term for edge, term in enumerate(whole_numbers(chances)) if term}
        least, worst = Fraction(1), None
        for rival in self._arena.rivals:
            self._program.sum_in(0, rival)
            self._program.estimate()
            vertex = self._program.exact(cost)
            share = sum((chances[e] * w for e, w in vertex.values.items() if e in cost), Fraction())
            if share < least:
                least, worst = share, self._weighting(vertex)
        return least, worst

    def _weighting(self, vertex: Vertex) -> WeightVector:
        edges = range(len(self._arena.market.edges))
        return whole_numbers([vertex.values.get(edge, Fraction()) for edge in edges])
