"""Z3's answers about one lottery under fixed comparisons. None depends on how Z3 finds it."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from auditor.model.orders import members
from auditor.ratios.edges import NumberedEdges
from auditor.solvers.cones import whole_numbers
from auditor.solvers.reals import Reals
from auditor.solvers.rows import Form, Pair, Row


def ordered(pairs: Iterable[Pair], gap: int = 0) -> list[Row]:
    """All that is asked here survives scaling, so a gap of 1 means the same as any gap."""
    return [({high: 1, low: -1}, gap) for high, low in sorted(pairs)]


class Sums(NamedTuple):
    """The bottom and the top of a ratio, as forms in the weights."""

    bottom: Form
    top: Form

    @staticmethod
    def of(edges: NumberedEdges, chances: Sequence[int], scale: int, optimum: int) -> "Sums":
        own: Form = {v: Fraction(chance, scale) for v, chance in enumerate(chances) if chance}
        return Sums(*edges.measure.oriented(own, dict.fromkeys(members(optimum), 1)))

    def within(self, share: Fraction, gap: int = 0) -> list[Row]:
        """The top is positive, and the bottom is at most `share` of it; less, with a gap."""
        form = {v: -term for v, term in self.bottom.items()}
        form |= {v: form.get(v, 0) + share * term for v, term in self.top.items()}
        return [(self.top, 1), (form, gap)]


class Weigher:
    def __init__(self, edges: NumberedEdges) -> None:
        self._edges = edges
        self._spare = edges.variables
        self.reals = Reals(self._spare + 1, [(form, 0) for form in edges.rows])

    def least_share(self, rows: list[Row], sums: Sums) -> Fraction:
        paid = {v: -term for v, term in sums.bottom.items()} | {self._spare: 1}
        found = self.reals.least([*rows, (sums.top, 1), (paid, 0)], [self._spare])
        assert found is not None
        return found[0]

    def weights(self, rows: list[Row]) -> tuple[int, ...]:
        found = self.reals.least(rows, range(self._edges.count))
        assert found is not None
        return whole_numbers(found)

    def untied(self, pairs: Iterable[Pair], rows: list[Row]) -> tuple[int, ...] | None:
        """Weights without ties that obey `rows` and `pairs`, if there are any.

        No choice below needs to be undone. A strict comparison leaves an open part of a convex
        set, and two weights that are equal all over that part were equal all over the set.
        """
        rows = rows + ordered(pairs, 1)
        if not self.reals.feasible(rows):
            return None
        for number in self._edges.number:
            own = list(number.values())
            for e, f in ((e, f) for place, e in enumerate(own) for f in own[place + 1 :]):
                ways = (rows + ordered([pair], 1) for pair in ((e, f), (f, e)))
                if not (rows := next(filter(self.reals.feasible, ways), [])):
                    return None
        return self.weights(rows)
