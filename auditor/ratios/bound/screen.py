"""A shortcut past most profiles: a lottery that did well on others is often good enough."""

from dataclasses import dataclass
from fractions import Fraction

from auditor.model.calls import Rankings
from auditor.model.orders import mask_of
from auditor.ratios.bound.adversary import Arena
from auditor.ratios.bound.game import Mix
from auditor.ratios.bound.menus import EdgeSet
from auditor.solvers.cones import Cone

_MOST_KEPT = 12


@dataclass(eq=False)
class _Candidate:
    #: The chance of each edge, times `scale`.
    chances: list[int]
    scale: int
    #: Those that beat it last come first, so that a miss is cheap.
    rivals: list[EdgeSet]


class Screen:
    def __init__(self, arena: Arena) -> None:
        self._arena = arena
        self._cone = Cone(arena.edges.variables, arena.edges.triangles)
        self._kept: list[_Candidate] = []

    def keep(self, mix: Mix) -> None:
        edges = self._arena.edges
        parts = [(p.numerator, p.denominator, mask_of(chosen)) for chosen, p in mix.items()]
        chances, scale = edges.summed(parts)
        chances += [0] * (edges.variables - edges.count)
        candidate = _Candidate(chances, scale, list(self._arena.rivals))
        self._kept = [candidate, *self._kept[: _MOST_KEPT - 1]]

    def passes(self, profile: Rankings, ratio: Fraction) -> bool:
        """Whether one of the lotteries that were kept is proved to reach `ratio` on `profile`."""
        self._cone.order(set(self._arena.edges.profile_pairs(profile)))
        for candidate in self._kept:
            if self._reaches(candidate, 1 / ratio):
                self._kept.sort(key=lambda other: other is not candidate)
                return True
        return False

    def _reaches(self, candidate: _Candidate, share: Fraction) -> bool:
        # The cone caps weights at the rival's welfare. Where the rival is the best outcome, that
        # changes no outcome's welfare, and capped weights still fit the rankings and the metric.
        for rival in candidate.rivals:
            self._cone.normalise(rival)
            self._cone.solve(candidate.chances, candidate.scale)
            if self._cone.at_least(share) < share:
                candidate.rivals.sort(key=lambda other: other != rival)
                return False
        return True
