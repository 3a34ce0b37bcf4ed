"""Rankings that are decided only as far as they are read.

They must not subclass `list`: compiled code would read the empty storage directly. Every value
that they hand out is real, but for a copy, a long slice and an iterator.
"""

import sys
from collections.abc import Iterable, MutableSequence
from copy import deepcopy
from functools import lru_cache
from numbers import Integral
from traceback import walk_stack
from typing import Any, Self

from auditor.model.orders import mask_of, members
from auditor.model.rankings import RAISE, Ranking
from auditor.runtime.forwarding import forward
from auditor.search.iterators import Backwards, Forwards
from auditor.search.nodes import Run

# Looking a value up here matches it as membership of a set would: 1.0 and numpy's 1 are 1.
_BIT: dict[Any, int] = {}
# These lay out a real list themselves, and ask only other values for their text.
_LAY_OUT_LISTS = {"json.encoder", "pprint", "reprlib"}


def allow_options(width: int) -> None:
    """Must be called before a lazy ranking has options up to `width`."""
    if width > len(_BIT):
        _BIT.update({option: 1 << option for option in range(width)})
        _mask_among.cache_clear()


@lru_cache(maxsize=4096)
def _mask_among(values: tuple[Any, ...]) -> int:
    return sum({_BIT.get(value, 0) for value in values})


def place_among(run: Run, agent: int, among: int, option: int) -> int:
    """How many of `among` come before `option`. Their own order is left open."""
    others = members(among & ~(1 << option))
    return sum(run.ask(agent, 1 << option | 1 << other) == other for other in others)


class LazyList:
    """Some of an agent's options in its order: the known `_head`, then the set `_rest`.

    In a short list `_end` is the bit of "nothing", and only those of `_rest` that beat it are in
    the list. Each question about them includes it, so two unlisted options are never ordered.
    Once `_rest` is empty, `_head` is the list itself, and may come to hold anything.
    """

    __slots__ = ("_agent", "_end", "_head", "_rest", "_run")
    __hash__ = None  # type: ignore[assignment]
    _real: type[list[int]] = list

    def __init__(self, run: Run, agent: int, rest: int, end: int = 0) -> None:
        self._run = run
        self._agent = agent
        self._rest = rest
        self._end = end
        self._head: list[Any] = []

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return self._real

    def _best_of(self, among: int) -> int | None:
        """The first of these options in the list, if it holds any."""
        option = self._run.ask(self._agent, among | self._end)
        return option if among >> option & 1 else None

    def _reveal(self, count: int) -> list[Any]:
        """`_head`, grown to `count` entries if the list has as many."""
        while self._rest and len(self._head) < count:
            if (option := self._best_of(self._rest)) is None:
                self._rest = 0
            else:
                self._head.append(option)
                self._rest ^= 1 << option
        return self._head

    def _force(self) -> list[Any]:
        return self._reveal(len(self._head) + self._rest.bit_count())

    def _is_open(self, value: Any) -> bool:
        """Whether `value` is in the list's undecided part. If not, `_head` can answer for it."""
        if type(value) is int or (isinstance(value, Integral) and not isinstance(value, int)):
            bit = self._rest & _BIT.get(int(value), 0)
            return bool(bit) and (not self._end or self._best_of(bit) is not None)
        if value is not None:
            self._force()
        return False

    def _members(self) -> int:
        return self._rest | mask_of(self._head)

    def _clone(self, kind: "type[LazyList]", skip: int = 0) -> Any:
        clone = kind(self._run, self._agent, self._rest, self._end)
        clone._head = self._head[skip:]
        return clone

    def __len__(self) -> int:
        if self._end:
            self._rest, self._end = mask_of(filter(self._is_open, members(self._rest))), 0
        return len(self._head) + self._rest.bit_count()

    def __bool__(self) -> bool:
        return bool(self._reveal(1) if self._end else len(self))

    def __contains__(self, value: Any) -> bool:
        return self._is_open(value) or value in self._head

    def __iter__(self) -> Forwards:
        return Forwards(self, 0)

    def __reversed__(self) -> Backwards:
        return Backwards(self, len(self) - 1)

    def __getitem__(self, key: Any) -> Any:
        if not self._rest:
            return self._head[key]
        if isinstance(key, slice):
            return self._slice(key)
        if type(key) is int and key >= 0 and (self._end or key == 0):
            return self._reveal(key + 1)[key]
        size = len(self)
        place = list(range(size))[key]
        if size - 1 - place >= place - len(self._head):
            return self._reveal(place + 1)[place]
        rest = self._rest
        for _ in range(size - place):
            option = self._run.ask(self._agent, ~rest)
            rest ^= 1 << option
        return option

    def _slice(self, key: slice) -> Any:
        ends = [0 if end is None else end for end in (key.start, key.stop)]
        if self._end and key.step is None and all(type(end) is int and end >= 0 for end in ends):
            self._reveal(max(ends))  # a short list's length is not needed for these
            return self._clone(LazyList, ends[0]) if key.stop is None else self._head[key]
        size = len(self)
        places = range(size)[key]
        if places.step == 1 and places.stop == size and 2 * places.start < size:
            self._reveal(places.start)
            return self._clone(LazyList, places.start)
        return [self[place] for place in places]

    def __eq__(self, other: Any) -> Any:
        if other is self:
            return True
        if not isinstance(other, list):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __ne__(self, other: Any) -> Any:
        same = self.__eq__(other)
        return same if same is NotImplemented else not same

    def __add__(self, other: Any) -> Any:
        return self._force() + real(other)

    def __iadd__(self, other: Any) -> Self:
        self._force().extend(self._head if other is self else other)
        return self

    def __imul__(self, times: Any) -> Self:
        self._force().__imul__(times)
        return self

    def extend(self, other: Any, /) -> None:
        self.__iadd__(other)

    def copy(self) -> Any:
        return self._clone(LazyList)

    def __copy__(self) -> Any:
        return self._clone(type(self))

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        clone = memo[id(self)] = self._clone(type(self))
        clone._head = deepcopy(self._head, memo)
        return clone

    def _exposed(self) -> list[Any]:
        """For a use whose result is not that of a list. The run is then not trusted."""
        self._run.diverged = True
        return self._force()

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self._real, (self._exposed(),)

    def __sizeof__(self) -> int:
        return self._exposed().__sizeof__()

    def __dir__(self) -> list[str]:
        return dir(self._exposed())

    def __repr__(self) -> str:
        callers = (frame.f_globals.get("__name__") for frame, _ in walk_stack(sys._getframe()))
        return repr(self._force() if _LAY_OUT_LISTS.isdisjoint(callers) else self._exposed())

    __str__ = __repr__

    def index(self, value: Any, /, *bounds: Any) -> int:
        if bounds or not self._is_open(value):
            return (self._force() if bounds else self._head).index(value, *bounds)
        return len(self._head) + place_among(self._run, self._agent, self._rest, int(value))

    def count(self, value: Any, /) -> int:
        return 1 if self._is_open(value) else self._head.count(value)

    def remove(self, value: Any, /) -> None:
        if self._is_open(value):
            self._rest ^= 1 << int(value)
        else:
            self._head.remove(value)

    def pop(self, place: Any = -1, /) -> Any:
        if type(place) is int and place == 0:
            self._reveal(1)
        elif self._rest:
            place = list(range(len(self))).pop(place)
            self.remove(option := self[place])
            return option
        return self._head.pop(place)

    def __delitem__(self, key: Any) -> None:
        if isinstance(key, slice) or not self._rest:
            del self._force()[key]
        else:
            self.remove(self[key])


forward(LazyList, list)
MutableSequence.register(LazyList)


class LazyRanking(LazyList):
    __slots__ = ()
    _real = Ranking

    def top(self, among: Iterable[int], default: Any = RAISE) -> Any:
        if not self._rest:
            return Ranking.top(self._head, among, default)  # type: ignore[call-overload]
        mask = _mask_among(tuple(among))
        for option in self._head:
            if mask & _BIT.get(option, 0):
                return option
        if mask := mask & self._rest:
            option = self._run.ask(self._agent, mask | self._end)
            if mask >> option & 1:
                return option
        return Ranking().top((), default)

    def prefers(self, a: int, b: int) -> bool:
        is_open = self._is_open(a), self._is_open(b)
        if all(is_open):
            return bool(a != b and self._run.ask(self._agent, 1 << int(a) | 1 << int(b)) == a)
        last = len(self._head)
        first, second = (
            last if o and self._rest else self.index(x)
            for o, x in zip(is_open, (a, b), strict=True)
        )
        return first < second


def lazy_rankings(run: Run, entries: Iterable[tuple[int, int, int]]) -> list[LazyRanking]:
    """`LazyRanking(run, *entry)` for each. Every run pays for this, so `__init__` is not called."""
    found, new = [], object.__new__
    for entry in entries:
        found.append(ranking := new(LazyRanking))
        ranking._agent, ranking._rest, ranking._end = entry
        ranking._run, ranking._head = run, []
    return found


def is_lazy(value: Any) -> bool:
    return type(value) is LazyRanking or type(value) is LazyList


def real(value: Any) -> Any:
    """The list that a lazy one stands for. Any other value is returned as it is."""
    return value._force() if is_lazy(value) else value
