"""What is known of one agent's ranking: a partial order on its options.

Sets of options are bit masks. A question is such a mask, "which of these is best?", or its
complement `~mask`, "which of these is worst?". The answers to a question split the rankings that
fit an order into disjoint parts, each of which is again all that fits some order.
"""

import random
from collections.abc import Iterable, Sequence

_MOST_CACHED = 3_000_000  # entries of `above`, over all orders


def mask_of(options: Iterable[int]) -> int:
    mask = 0
    for option in options:
        mask |= 1 << option
    return mask


def members(mask: int) -> list[int]:
    found = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return found


class Order:
    """`above[x]` is the set of options known to beat x. Get orders from `order_of`."""

    __slots__ = ("_completions", "above", "asked", "blank")

    def __init__(self, above: tuple[int, ...]) -> None:
        self.above = above
        self.blank = not any(above)
        #: The cache behind `branches`, which the hottest loops read directly.
        self.asked: dict[int, dict[int, Order]] = {}
        self._completions: dict[tuple[int, int], tuple[int, ...]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return order_of, (self.above,)

    def branches(self, question: int) -> dict[int, "Order"]:
        """Each answer that is still possible, with the order that it leaves."""
        found = self.asked.get(question)
        if found is None:
            found = self._best(question) if question > 0 else self._worst(~question)
            self.asked[question] = found
        return found

    def _best(self, among: int) -> dict[int, "Order"]:
        above = self.above
        answers = [x for x in members(among) if not above[x] & among]
        if len(answers) == 1:
            return {answers[0]: self}
        return {x: self._with(above[x] | 1 << x, among ^ 1 << x) for x in answers}

    def _worst(self, among: int) -> dict[int, "Order"]:
        higher = self._above_any(among)
        answers = members(among & ~higher)
        rests = {x: among ^ 1 << x for x in answers}
        return {x: self._with(rest | self._above_any(rest), 1 << x) for x, rest in rests.items()}

    def _above_any(self, among: int) -> int:
        higher = 0
        for x in members(among):
            higher |= self.above[x]
        return higher

    def _with(self, winners: int, losers: int) -> "Order":
        """Put `winners` above `losers`, and above all that is below one of those."""
        return order_of(
            tuple([a | winners if (a | 1 << x) & losers else a for x, a in enumerate(self.above)])
        )

    def covers(self) -> list[tuple[int, int]]:
        """The pairs (better, worse) from which the rest of the order follows."""
        return [
            (better, worse)
            for worse, higher in enumerate(self.above)
            for better in members(higher & ~self._above_any(higher))
        ]

    def nearest(self, wish: Sequence[int]) -> tuple[int, ...]:
        """The ranking that fits, and at each place takes the first option of `wish` that it can."""
        left, unplaced, ranking = list(wish), mask_of(wish), []
        while left:
            ranking.append(next(x for x in left if not self.above[x] & unplaced))
            left.remove(ranking[-1])
            unplaced ^= 1 << ranking[-1]
        return tuple(ranking)

    def completion(self, options: int, variant: int = 0) -> tuple[int, ...]:
        """A ranking of `options` that fits. Variants differ in how they settle what is open."""
        found = self._completions.get((options, variant))
        if found is None:
            wish = members(options)
            if variant == 1:
                wish.reverse()
            elif variant:
                stream = random.Random(variant)
                wish.sort(key=lambda _: stream.random())
            found = self._completions[options, variant] = self.nearest(wish)
        return found


_ORDERS: dict[tuple[int, ...], Order] = {}


def order_of(above: tuple[int, ...]) -> Order:
    """Equal orders are usually one object, so they share caches. Nothing relies on that."""
    order = _ORDERS.get(above)
    if order is None:
        if len(_ORDERS) * (len(above) + 12) > _MOST_CACHED:
            for old in _ORDERS.values():
                old.asked.clear()
            _ORDERS.clear()
        order = _ORDERS[above] = Order(above)
    return order


def blank_order(width: int) -> Order:
    return order_of((0,) * width)


def starting_with(start: Sequence[int], options: Iterable[int], width: int) -> Order:
    """The order of the rankings of `options` that begin with `start`, which may be all of one."""
    above, placed = [0] * width, 0
    for option in start:
        above[option], placed = placed, placed | 1 << option
    for option in options:
        if not placed >> option & 1:
            above[option] = placed
    return order_of(tuple(above))
