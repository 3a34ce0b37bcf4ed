"""Z3's answers about one lottery under fixed comparisons. None depends on how Z3 finds it."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from auditor.ratios.edges import NumberedEdges
from auditor.solvers.cones import whole_numbers
from auditor.solvers.reals import Reals
from auditor.solvers.rows import Pair, Row


def ordered(pairs: Iterable[Pair], gap: int = 0) -> list[Row]:
    """All that is asked here survives scaling, so a gap of 1 means the same as any gap."""
    return [({high: 1, low: -1}, gap) for high, low in sorted(pairs)]


def within(
    chances: Sequence[int], scale: int, optimum: Sequence[int], share: Fraction, gap: int = 0
) -> list[Row]:
    """The optimum weighs something, and the rule gets at most `share` of it; less, with a gap."""
    form = {v: Fraction(-chance, scale) for v, chance in enumerate(chances) if chance}
    form |= {edge: form.get(edge, 0) + share for edge in optimum}
    return [(dict.fromkeys(optimum, 1), 1), (form, gap)]


class Weigher:
    def __init__(self, edges: NumberedEdges) -> None:
        self._edges = edges
        self._spare = edges.variables
        self.reals = Reals(self._spare + 1, [(form, 0) for form in edges.triangles])

    def least_share(
        self, rows: list[Row], chances: Sequence[int], scale: int, optimum: Sequence[int]
    ) -> Fraction:
        paid = {v: -chance for v, chance in enumerate(chances)} | {self._spare: scale}
        found = self.reals.least([*rows, (dict.fromkeys(optimum, 1), 1), (paid, 0)], [self._spare])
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
