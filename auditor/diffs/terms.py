"""Comparing lotteries whose draws are coded differently.

The chance of an outcome is a sum with a term for each run that ends in it: the chance of the run's
draws, if every agent's ranking fits the run's order for it, and otherwise 0. Two rules agree if,
for each outcome, the new terms less the old ones sum to 0 on every profile.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

from auditor.model.calls import Outcome
from auditor.model.orders import Order, Orders, blank_order, order_of
from auditor.search.nodes import Leaf

Above = tuple[int, ...]  # an order as plain data, which is equal whenever the orders are
#: A coefficient, never 0, for each tuple with an order for each agent that is still open.
Sum = dict[tuple[Above, ...], Fraction]


def add(total: Sum, terms: Iterable[tuple[tuple[Above, ...], Fraction]]) -> Sum:
    for orders, coefficient in terms:
        if coefficient := coefficient + total.pop(orders, 0):
            total[orders] = coefficient
    return total


def sums_of(leaves: Iterable[Leaf], sign: int) -> dict[Outcome, Sum]:
    sums: dict[Outcome, Sum] = defaultdict(dict)
    for leaf in leaves:
        top, bottom = sign, 1
        for low, high, scale in leaf.spans().values():
            top, bottom = top * (high - low), bottom * scale
        orders = tuple([order.above for order in leaf.orders])
        add(sums[leaf.outcome], [(orders, Fraction(top, bottom))])
    return dict(sums)


def where_not_zero(total: Sum) -> Orders | None:
    """Orders under which the sum is not 0, or `None` if it is 0 on every profile.

    The agents' rankings are fixed one agent at a time, which leaves sums over the later agents.
    Fixing a ranking is linear, so a sum that is a combination of those already kept vanishes
    wherever they all do, and is dropped. No more are ever kept than there are terms.
    """
    kept: list[tuple[Orders, Sum]] = [((), total)] if total else []
    for _ in next(iter(total), ()):
        asked = sorted({orders[0] for _, terms in kept for orders in terms})
        cells: dict[frozenset[Above], Order] = {}
        for fitting, cell in _cells(asked):
            cells.setdefault(fitting, cell)
        basis, earlier, kept = _Basis(), kept, []
        for fixed, terms in earlier:
            by_order = defaultdict(list)
            for orders, coefficient in terms.items():
                by_order[orders[0]].append((orders[1:], coefficient))
            for fitting, cell in cells.items():
                rest = add({}, (term for above in fitting for term in by_order[above]))
                if basis.extend(rest):
                    kept.append(((*fixed, cell), rest))
    return kept[0][0] if kept else None


def _cells(asked: list[Above]) -> Iterator[tuple[frozenset[Above], Order]]:
    """Split all rankings into cells in which each of these orders always fits or never does."""
    covers = {above: order_of(above).covers() for above in asked}
    stack = [(blank_order(len(asked[0])), asked)] if asked else []
    while stack:
        cell, possible = stack.pop()
        known = cell.above
        possible = [o for o in possible if not any(known[a] >> b & 1 for a, b in covers[o])]
        unsettled = ((a, b) for o in possible for a, b in covers[o] if not known[b] >> a & 1)
        if pair := next(unsettled, None):
            halves = cell.branches(1 << pair[0] | 1 << pair[1]).values()
            stack += [(half, possible) for half in reversed(halves)]
        else:
            yield frozenset(possible), cell


class _Basis:
    """Sums in echelon form: each is 1 at its own pivot, and 0 at the pivots before it."""

    def __init__(self) -> None:
        self._rows: dict[tuple[Above, ...], Sum] = {}

    def extend(self, terms: Sum) -> bool:
        """Take in `terms`, and say whether it is more than a combination of the earlier ones."""
        left = dict(terms)
        for pivot, row in self._rows.items():
            if factor := left.get(pivot):
                add(left, ((orders, -factor * value) for orders, value in row.items()))
        if left:
            pivot = next(iter(left))
            self._rows[pivot] = {orders: value / left[pivot] for orders, value in left.items()}
        return bool(left)
