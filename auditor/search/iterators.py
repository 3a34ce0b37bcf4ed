"""The iterators of a lazy ranking, which behave as those of a list do.

They go by position, so a change to the list inside a loop has its usual effect. They are not
generators, which end when a generator that delegates to them is closed, and cannot be copied.
"""

from typing import Any, Self


class Forwards:
    __slots__ = ("_items", "_place")

    def __init__(self, items: Any, place: int) -> None:
        #: `None` once the end is reached. It stays there, even if the list then grows.
        self._items = items
        self._place = place

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        items, place = self._items, self._place
        if items is not None and place < len(head := items._reveal(place + 1)):
            self._place = place + 1
            return head[place]
        self._items = None
        raise StopIteration

    def __repr__(self) -> str:
        return repr(iter(() if self._items is None else self._items._exposed()))

    def __length_hint__(self) -> int:
        return 0 if self._items is None else max(len(self._items) - self._place, 0)

    def __reduce__(self) -> tuple[Any, ...]:
        return (iter, ([],)) if self._items is None else (iter, (self._items,), self._place)

    def __setstate__(self, place: int) -> None:
        if self._items is not None:
            self._place = min(max(place, 0), len(self._items))


class Backwards(Forwards):
    __slots__ = ()

    def __next__(self) -> Any:
        if self.__length_hint__():
            self._place -= 1
            return self._items[self._place + 1]
        self._items = None
        raise StopIteration

    def __length_hint__(self) -> int:
        return 0 if self._items is None or self._place >= len(self._items) else self._place + 1

    def __reduce__(self) -> tuple[Any, ...]:
        return (reversed, ([],)) if self._items is None else (reversed, (self._items,), self._place)

    def __setstate__(self, place: int) -> None:
        if self._items is not None:
            self._place = min(max(place, -1), len(self._items) - 1)
