"""A shortcut past most profiles: a lottery that did well on others is often good enough."""

from dataclasses import dataclass
from fractions import Fraction

from auditor.model.calls import Rankings
from auditor.model.orders import Orders, mask_of, whole_orders
from auditor.ratios.bound.adversary import Arena
from auditor.ratios.bound.game import Mix
from auditor.ratios.worst_weights import WorstWeights

_MOST_KEPT = 12


@dataclass(eq=False)
class _Candidate:
    #: The chance of each edge, times `scale`.
    chances: list[int]
    scale: int
    #: Those that beat it last come first, so that a miss is cheap.
    rivals: list[int]


class Screen:
    def __init__(self, arena: Arena) -> None:
        self._arena = arena
        self._programs = WorstWeights(arena.edges)
        self._kept: list[_Candidate] = []

    def keep(self, mix: Mix) -> None:
        edges = self._arena.edges
        parts = [(p.numerator, p.denominator, mask_of(chosen)) for chosen, p in mix.items()]
        chances, scale = edges.summed(parts)
        candidate = _Candidate(chances, scale, list(map(mask_of, self._arena.rivals)))
        self._kept = [candidate, *self._kept[: _MOST_KEPT - 1]]

    def passes(self, profile: Rankings, ratio: Fraction | float) -> bool:
        """Whether one of the lotteries that were kept is proved to reach `ratio` on `profile`."""
        orders = whole_orders(profile, self._arena.market.width)
        for candidate in self._kept:
            if self._reaches(candidate, orders, 1 / Fraction(ratio)):
                self._kept.sort(key=lambda other: other is not candidate)
                return True
        return False

    def _reaches(self, candidate: _Candidate, orders: Orders, share: Fraction) -> bool:
        for rival in candidate.rivals:
            if self._programs.below(share, orders, candidate.chances, candidate.scale, rival):
                candidate.rivals.sort(key=lambda other: other != rival)
                return False
        return True
