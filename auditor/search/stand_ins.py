"""A profile as a run sees it, and the real profiles that fit what a run has learnt of it."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from operator import getitem
from random import Random
from typing import Any

from auditor.model.calls import Rankings
from auditor.model.market import Market
from auditor.model.orders import Order, Orders, blank_order, mask_of
from auditor.model.reports.space import Reported, ReportSpace, below
from auditor.search.lazy import allow_options, lazy_rankings
from auditor.search.nodes import Run

# For speed each order is completed in only a few ways, which are kept, and mixed among the agents.
_WAYS, _MIXTURES = 6, 97
_MOST_KEPT = 5_000


class _Completions(dict[Order, Reported]):
    """For one entry of a profile, the report that each order is completed to in one way."""

    def __init__(self, complete: Callable[[Order], Reported]) -> None:
        self._complete = complete

    def __missing__(self, order: Order) -> Reported:
        if len(self) > _MOST_KEPT:
            self.clear()
        return self.setdefault(order, self._complete(order))


class StandIns:
    """The entries in `fixed` always have that report, and nothing is asked about them."""

    def __init__(self, market: Market, fixed: Mapping[int, Reported] | None = None) -> None:
        self._fixed = fixed = fixed or {}
        self._spaces = spaces = market.spaces
        widths = [1 if slot in fixed else _width(space) for slot, space in enumerate(spaces)]
        #: For each entry of a profile, the order in which nothing is known.
        self.blank: Orders = tuple(map(blank_order, widths))
        allow_options(max(widths))
        self._lazy = [
            (slot, mask_of(space.options), 0 if space.nothing is None else 1 << space.nothing)
            for slot, space in enumerate(spaces)
            if space.lazy and slot not in fixed
        ]
        self._symbols = {
            s: mask_of(space.symbols) for s, space in enumerate(spaces) if s not in fixed
        }
        self._kept = [
            [_Completions(partial(self._completed, slot, way)) for way in range(_WAYS)]
            for slot in range(len(spaces))
        ]
        stream = Random(0)
        self._mixtures = cache(lambda _: [kept[below(stream, _WAYS)] for kept in self._kept])

    def entries(self, run: Run, makers: Sequence[Callable[[Any], Any]], plain: bool) -> list[Any]:
        """The arguments for one run. If `plain`, all is decided first, and they are real."""
        found: list[Any] = lazy_rankings(run, self._lazy)
        if len(found) == len(makers) and not plain:
            return found
        lazy = {ranking._agent: ranking for ranking in found}
        entries = []
        for slot, (space, make) in enumerate(zip(self._spaces, makers, strict=True)):
            if slot in self._fixed:
                entries.append(make(self._fixed[slot]))
            elif slot not in lazy:
                entries.append(make(space.listed[run.ask(slot, self._symbols[slot])]))
            else:
                entries.append(make(lazy[slot]._force()) if plain else lazy[slot])
        return entries

    def _completed(self, slot: int, way: int, order: Order) -> Reported:
        if slot in self._fixed:
            return self._fixed[slot]
        return self._spaces[slot].from_symbols(order.completion(self._symbols[slot], way))

    def report(self, slot: int, order: Order) -> Reported:
        """The simplest report that fits the order."""
        return self._kept[slot][0][order]

    def profile(self, orders: Orders, variant: int | None = None) -> Rankings:
        """A profile that fits: the simplest, or one that differs from variant to variant."""
        if variant is None:
            return tuple([self.report(slot, order) for slot, order in enumerate(orders)])
        ways = range(variant * len(orders), (variant + 1) * len(orders))
        return tuple(map(self._completed, range(len(orders)), ways, orders))

    def mixed_profile(self, orders: Orders, variant: int) -> Rankings:
        """As `profile`, but much more quickly, and with less variety."""
        return tuple(map(getitem, self._mixtures(variant % _MIXTURES), orders))

    def rankings(self, profile: Rankings) -> Rankings:
        """The profile as the rankings of symbols from which a run's answers can be read."""
        pairs = enumerate(zip(self._spaces, profile, strict=True))
        return tuple(() if s in self._fixed else space.to_symbols(r) for s, (space, r) in pairs)


def _width(space: ReportSpace) -> int:
    return max(space.width if space.lazy else 0, max(space.symbols, default=0) + 1)
