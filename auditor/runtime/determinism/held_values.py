"""The data that a mechanism's functions hold between calls."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from types import FunctionType, ModuleType
from typing import Any

from auditor.runtime.generators import is_generator, state_of
from auditor.runtime.source import Source

_COLLECTIONS = (list, tuple, set, frozenset, deque)
_DEPTH = 4
_MOST_COMPARED = 50  # of one collection's members


def within(
    values: Iterable[Any], most: int | None = None, closed: Callable[[Any], bool] = lambda _: False
) -> Iterator[Any]:
    """The values and what they hold, to a small depth.

    It takes up to `most` members of each, and none of one that is `closed`.
    """
    level, seen = list(values), dict[int, Any]()
    for _ in range(_DEPTH):
        yield from level
        new = {id(value): value for value in level if id(value) not in seen and not closed(value)}
        seen |= new
        level = [member for value in new.values() for member in _members(value, most)]
    yield from level


def _members(value: Any, most: int | None) -> list[Any]:
    kind = type(value)
    if issubclass(kind, dict):
        return [*list(value)[:most], *list(value.values())[:most]]
    if issubclass(kind, _COLLECTIONS):
        return list(value)[:most]
    if issubclass(kind, ModuleType | FunctionType) or str(kind.__module__).startswith("auditor."):
        return []
    attributes = getattr(value, "__dict__", {})
    return [held for name, held in attributes.items() if not str(name).startswith("__")][:most]


def named_by(source: Source) -> list[Any]:
    return [value for function in source.functions for value in source.referents(function)]


def kept_state(source: Source) -> list[object]:
    """A rough picture of what the functions hold, which changes if they keep state."""
    return list(map(_mark, within(named_by(source), _MOST_COMPARED)))


def _mark(value: Any) -> object:
    kind = type(value)
    if issubclass(kind, int | float | str):
        return value
    if is_generator(value):
        return state_of(value)
    if issubclass(kind, (dict, *_COLLECTIONS)):
        return len(value)
    return repr(value) if kind.__name__ == "count" else id(value)
