"""What is known of one agent's ranking: a partial order on its options.

Sets of options are bit masks. A question is such a mask, "which of these is best?", or its
complement `~mask`, "which of these is worst?". The answers to a question split the rankings that
fit an order into disjoint parts, each of which is again all that fits some order.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from operator import itemgetter, or_

_MOST_CACHED = 3_000_000  # entries of `above`, over all orders
_MOST_VARIANTS = 251


def mask_of(options: Iterable[int]) -> int:
    mask = 0
    for option in options:
        mask |= 1 << option
    return mask


def members(mask: int) -> list[int]:
    if mask.bit_count() > 32:
        return [place for place, digit in enumerate(bin(mask)[:1:-1]) if digit == "1"]
    found = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return found


class Order:
    """`above[x]` is the set of options known to beat x. Get orders from `order_of`."""

    __slots__ = ("above", "asked", "blank")

    def __init__(self, above: tuple[int, ...]) -> None:
        self.above = above
        self.blank = not any(above)
        #: The cache behind `branches`, which the hottest loops read directly.
        self.asked: dict[int, dict[int, Order]] = {}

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
        # An option falls below the answer if it is, or is below, any other of `among`.
        reached = [(a | 1 << x) & among for x, a in enumerate(above)]
        reaching = defaultdict(list)
        for x, each in enumerate(reached):
            reaching[each].append(x)
        # In a wide order most options stand alike, so each kind of them is worked out once.
        kinds: dict[tuple[int, bool], int] = {}
        pairs = zip(above, map(bool, reached), strict=True)
        for_each_option = itemgetter(*[kinds.setdefault(pair, len(kinds)) for pair in pairs])
        found = {}
        for answer in answers:
            won = above[answer] | 1 << answer
            after = list(for_each_option([a | won if falls else a for a, falls in kinds]))
            for x in reaching[1 << answer]:  # these reach no other, and stay where they are
                after[x] = above[x]
            found[answer] = order_of(tuple(after))
        return found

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

    def settled(self, options: Iterable[int], nothing: int | None = None) -> Iterator["Order"]:
        """What this order splits into when these options are ranked, as far as `nothing`."""
        end = 0 if nothing is None else 1 << nothing
        pending = [(self, mask_of(options))]
        while pending:
            order, left = pending.pop()
            if not left:
                yield order
                continue
            for best, after in reversed(order.branches(left | end).items()):
                pending.append((after, 0 if best == nothing else left ^ 1 << best))

    def ranks_all(self, options: Sequence[int]) -> bool:
        """Whether only one ranking of the options fits."""
        return 2 * sum(map(int.bit_count, self.above)) >= len(options) * (len(options) - 1)

    def covers(self) -> list[tuple[int, int]]:
        """The pairs (better, worse) from which the rest of the order follows."""
        return [
            (better, worse)
            for worse, higher in enumerate(self.above)
            for better in members(higher & ~self._above_any(higher))
        ]

    def nearest(self, wish: Sequence[int]) -> tuple[int, ...]:
        """The ranking that fits, and at each place takes the first option of `wish` that it can."""
        above, left, ranking = self.above, list(wish), list[int]()
        # Only placing an option that beats another can free one that was passed over.
        awaited = mask_of(filter(left.__contains__, members(reduce(or_, set(above)))))
        while awaited:
            passed, rest = list[int](), iter(left)
            for option in rest:
                if above[option] & awaited:
                    passed.append(option)
                    continue
                ranking.append(option)
                if awaited >> option & 1:
                    break
            awaited, left = awaited ^ 1 << option, [*passed, *rest]
        return (*ranking, *left)

    def completion(self, options: int, variant: int = 0) -> tuple[int, ...]:
        """A ranking of `options` that fits. Variants differ in how they settle what is open."""
        return self.nearest(_wish(options, variant % _MOST_VARIANTS, len(self.above)))


#: What is known of each entry of a profile.
Orders = tuple[Order, ...]


@lru_cache(maxsize=1024)
def _wish(options: int, variant: int, width: int) -> list[int]:
    return list(filter(_as_set(options).__contains__, _mixed(variant, width)))


@lru_cache(maxsize=64)
def _as_set(mask: int) -> frozenset[int]:
    return frozenset(members(mask))


@lru_cache(maxsize=1024)
def _mixed(variant: int, width: int) -> Sequence[int]:
    """All options: rising, falling, or from variant 2 on at random."""
    if variant < 2:
        return range(width)[:: -1 if variant else 1]
    stream = random.Random(variant)
    return sorted(range(width), key=lambda _: stream.random())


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


def whole_orders(rankings: Iterable[Sequence[int]], width: int) -> Orders:
    """The orders that only these rankings fit."""
    return tuple(starting_with(ranking, (), width) for ranking in rankings)
