"""What a rewritten function calls in place of a few common idioms. See `rewriting`.

Each means exactly what the idiom does, and asks a lazy ranking less. On any other value it just
does what was written. The lazy places that are made here never reach the user's code.
"""

import operator
from collections.abc import Callable, Iterator
from functools import partial
from types import MethodType
from typing import Any, NamedTuple, NoReturn

from auditor.model.orders import mask_of, members
from auditor.search.iterators import Forwards
from auditor.search.lazy import LazyList, is_lazy, place_among, real
from auditor.search.nodes import Run

_SCALARS = frozenset({int, bool, float, str, type(None), range})
_CONTAINERS = frozenset({set, frozenset, list, tuple, dict})


class _Place(NamedTuple):
    """The place of `option` in a list that then held the options `among`."""

    run: Run
    agent: int
    among: int
    option: int

    def shares_list(self, other: Any) -> bool:
        return type(other) is _Place and self[:3] == other[:3]


def _number(value: Any) -> Any:
    return place_among(*value) if type(value) is _Place else value


def _against(value: Any, other: Any) -> Any:
    """`value` as a number that compares with `other` as it does. Any place is below infinity."""
    is_bound = type(value) is _Place and type(other) in (int, float)
    return 0 if is_bound and not 0 <= other < value.among.bit_count() else _number(value)


class _Opaque:
    """Stands for a value that a loop's test may not be tried on, as that could have an effect."""

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError

    __eq__ = __ne__ = __bool__ = __hash__ = __repr__ = _refuse


def _if_plain(value: Any) -> Any:
    return value if _is_plain(value, 2) else _Opaque()


def _is_plain(value: Any, depth: int) -> bool:
    kind = type(value)
    if kind not in _CONTAINERS or not depth:
        return kind in _SCALARS
    held = [*value, *value.values()] if kind is dict else value
    return _SCALARS.issuperset(map(type, held)) or all(_is_plain(x, depth - 1) for x in held)


def _reaching(options: int, read: Callable[[], Any], test: Callable[..., Any]) -> int:
    """Those of the options for which a pass of the loop might do something, as things stand."""
    try:
        values = list(map(_if_plain, read()))
    except NameError:
        return options
    for option in members(options):
        try:
            if not test(option, *values):
                options ^= 1 << option
        except Exception:  # the loop's own test will show what comes of that
            continue
    return options


def _filtered(
    items: LazyList, read: Callable[[], Any], test: Callable[..., Any], outlives: bool
) -> Iterator[Any]:
    run, agent, last = items._run, items._agent, None
    among = left = items._members() if items._rest else 0
    while items._rest and items._members() == among:
        passing = _reaching(left, read, test)
        if last is not None:
            # An option that failed the test before may pass now, and may already be behind us.
            for option in members(passing):
                if run.ask(agent, 1 << option | 1 << last) == option:
                    passing ^= 1 << option
                    left ^= 1 << option
        if (following := items._best_of(passing) if passing else None) is None:
            # The passes that are left do nothing but set the loop's variable.
            if outlives and items and items[-1] != last:
                yield items[-1]
            return
        last = following
        left ^= 1 << last
        yield last
    yield from Forwards(items, 0 if last is None else place_among(run, agent, among, last) + 1)


class Idioms:
    """A rewritten function holds this class as a constant, so no name of the user's is taken."""

    @staticmethod
    def loop(items: Any, read: Callable[[], Any], test: Callable[..., Any], outlives: bool) -> Any:
        """`for x in items`, without the passes that would do nothing.

        `test(x, *read())` is false only for those. `outlives` says that x may be read afterwards.
        """
        return _filtered(items, read, test, outlives) if is_lazy(items) else items

    @staticmethod
    def place(index: Any, value: Any) -> Any:
        """`index(value)`, for `compare`, `by_place` and `number` alone."""
        if type(index) is MethodType and index.__func__ is LazyList.index:
            items: Any = index.__self__
            if items._is_open(value) or (items._rest and value in items._head):
                return _Place(items._run, items._agent, items._members(), int(value))
        return index(value)

    number = staticmethod(_number)

    @staticmethod
    def placing(index: Any) -> Any:
        return partial(Idioms.place, index)

    @staticmethod
    def compare(name: str, a: Any, b: Any) -> Any:
        """`a < b` or the like, as one question if both are places in one list."""
        test = getattr(operator, name)
        if type(a) is not _Place or not a.shares_list(b):
            return test(_against(a, b), _against(b, a))
        if a.option == b.option or name in ("eq", "ne"):
            return test(a.option, b.option)
        is_first = a.run.ask(a.agent, 1 << a.option | 1 << b.option) == a.option
        return test(0, 1) if is_first else test(1, 0)

    @staticmethod
    def by_place(function: Any, items: Any, /, *, key: Any, **rest: Any) -> Any:
        """`min`, `max` or `sorted`, which would compare pair by pair, with a question a result."""
        if function is not min and function is not max and function is not sorted:
            return function(items, key=lambda item: _number(key(item)), **rest)
        pairs = [(key(item), item) for item in (list(items) if function is sorted else items)]
        first, keys = pairs[0][0] if pairs else None, [place for place, _ in pairs]
        if type(first) is _Place and all(map(first.shares_list, keys)):
            left, rank = mask_of(place.option for place in keys), dict[int, int]()
            while left and (function is sorted or not rank):
                option = first.run.ask(first.agent, ~left if function is max else left)
                rank[option], left = len(rank) + 2 * (function is max), left ^ 1 << option
            keys = [rank.get(place.option, 1) for place in keys]
        # The built-in sees the same items in the same order, and asks for each key once.
        numbers = map(_number, keys)
        return function([item for _, item in pairs], key=lambda _: next(numbers), **rest)

    @staticmethod
    def add(a: Any, b: Any) -> Any:
        """`a + b`, which a real list cannot do with a lazy one."""
        return a + (real(b) if type(a) is list else b)
