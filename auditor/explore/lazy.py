"""Rankings that are decided only as far as they are read.

They must not subclass `list`: compiled code would read the empty storage directly.
"""

import sys
from collections.abc import Iterable, Iterator, MutableSequence
from copy import deepcopy
from numbers import Integral
from typing import Any, Self

from auditor.explore.loops import filter_at, starts_loop
from auditor.explore.nodes import Run
from auditor.explore.orders import mask_of, members
from auditor.explore.places import LazyPlace
from auditor.model.problem import MOST_AGENTS
from auditor.model.rankings import NONE_RANKED, Ranking
from auditor.model.standins import forward

# Looking a value up here matches it as membership of a set would: 1.0 and numpy's 1 are 1.
_BIT = {option: 1 << option for option in range(MOST_AGENTS)}


class LazyList:
    """Some of an agent's options in its order: the known `_head`, then the set `_rest`.

    Once `_rest` is empty, `_head` is the list itself, and may come to hold anything.
    """

    __slots__ = ("_agent", "_head", "_rest", "_run")
    __hash__ = None  # type: ignore[assignment]
    _real: type[list[int]] = list

    def __init__(self, run: Run, agent: int, rest: int) -> None:
        self._run = run
        self._agent = agent
        self._rest = rest
        self._head: list[Any] = []

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return self._real

    def _reveal(self) -> None:
        option = self._run.ask(self._agent, self._rest)
        self._head.append(option)
        self._rest ^= 1 << option

    def _force(self) -> list[Any]:
        while self._rest:
            self._reveal()
        return self._head

    def _is_open(self, value: Any) -> bool:
        """Whether `value` is in the undecided part. If not, `_head` can answer for it."""
        if type(value) is int or isinstance(value, Integral):
            return bool(self._rest & _BIT.get(int(value), 0))
        if value is not None:
            self._force()
        return False

    def _clone(self, kind: "type[LazyList]", skip: int = 0) -> Any:
        clone = kind(self._run, self._agent, self._rest)
        clone._head = self._head[skip:]
        return clone

    def __len__(self) -> int:
        return len(self._head) + self._rest.bit_count()

    def __contains__(self, value: Any) -> bool:
        return self._is_open(value) or value in self._head

    def _members(self) -> int:
        return self._rest | mask_of(self._head)

    def __iter__(self) -> Iterator[Any]:
        if self._rest and starts_loop(sys._getframe(1)):
            return self._filtered()
        return self._from(0)

    def _filtered(self) -> Iterator[Any]:
        """Leave out the options that the loop would pass over without any effect."""
        rule = filter_at(sys._getframe(1))
        if rule is None or not self._rest:
            yield from self._from(0)
            return
        ask, agent = self._run.ask, self._agent
        among = left = self._members()
        last = None
        while self._rest and self._members() == among:
            passing = rule.passing(sys._getframe(1), members(left))
            if passing is None:
                break
            # An option that failed the test before may pass now, and may already be behind us.
            for option in members(passing):
                if last is not None and ask(agent, 1 << option | 1 << last) == option:
                    passing ^= 1 << option
                    left ^= 1 << option
            if not passing:
                if rule.outlives:
                    break
                return
            last = ask(agent, passing)
            left ^= 1 << last
            yield last
        done = 0 if last is None else LazyPlace(self._run, agent, among, last)._force() + 1
        yield from self._from(done)

    def _from(self, place: int) -> Iterator[Any]:
        # By position, as a list does, so that changing it inside the loop has the same effect.
        head = self._head
        while place < len(head) or self._rest:
            if place < len(head):
                yield head[place]
                place += 1
            else:
                self._reveal()

    def __reversed__(self) -> Iterator[Any]:
        return self._backwards(len(self) - 1)

    def _backwards(self, place: int) -> Iterator[Any]:
        while 0 <= place < len(self):
            yield self[place]
            place -= 1

    def __getitem__(self, key: Any) -> Any:
        if not self._rest:
            return self._head[key]
        if type(key) is LazyPlace and key._is_in(self._run, self._agent, self._members()):
            return key._option
        size = len(self)
        if isinstance(key, slice):
            places = range(size)[key]
            if places.step == 1 and places.stop == size and 2 * places.start < size:
                while len(self._head) < places.start:
                    self._reveal()
                return self._clone(LazyList, places.start)
            return [self[place] for place in places]
        place = list(range(size))[key]
        if size - 1 - place < place - len(self._head):
            rest = self._rest
            for _ in range(size - place):
                option = self._run.ask(self._agent, ~rest)
                rest ^= 1 << option
            return option
        while len(self._head) <= place:
            self._reveal()
        return self._head[place]

    def __eq__(self, other: Any) -> Any:
        if other is self:
            return True
        if not isinstance(other, list):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __ne__(self, other: Any) -> Any:
        same = self.__eq__(other)
        return same if same is NotImplemented else not same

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

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self._real, (self._force(),)

    def index(self, value: Any, /, *bounds: Any) -> Any:
        place = self._place(value, *bounds)
        if self._run.wary and type(place) is LazyPlace:
            return place._given_to(sys._getframe(1))
        return place

    def _place(self, value: Any, /, *bounds: Any) -> Any:
        if bounds or not (self._is_open(value) or (self._rest and value in self._head)):
            return (self._force() if bounds else self._head).index(value, *bounds)
        return LazyPlace(self._run, self._agent, self._members(), int(value))

    def count(self, value: Any, /) -> int:
        return 1 if self._is_open(value) else self._head.count(value)

    def remove(self, value: Any, /) -> None:
        if self._is_open(value):
            self._rest ^= 1 << int(value)
        else:
            self._head.remove(value)

    def pop(self, place: Any = -1, /) -> Any:
        if not self._rest:
            return self._head.pop(place)
        option = self[list(range(len(self))).pop(place)]
        self.remove(option)
        return option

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

    def top(self, among: Iterable[int]) -> Any:
        if not self._rest:
            return Ranking.top(self._head, among)  # type: ignore[arg-type]
        mask = 0
        bit = _BIT.get
        for option in among:
            mask |= bit(option, 0)
        for option in self._head:
            if mask & bit(option, 0):
                return option
        mask &= self._rest
        if not mask:
            raise ValueError(NONE_RANKED)
        return self._run.ask(self._agent, mask)

    def prefers(self, a: int, b: int) -> bool:
        return bool(self._place(a) < self._place(b))
