"""Values as text that is the same in every process, and differs whenever the values do."""

import contextlib
import copyreg
import hashlib
import random
import sys
import warnings
from collections.abc import Iterator, Mapping, MappingView
from enum import Enum
from fractions import Fraction
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from auditor.model.errors import UsageError
from auditor.runtime.source import is_library

_PLAIN = (type(None), bool, int, float, complex, str, bytes, Fraction, range)


class ValueText:
    def __init__(self) -> None:
        # Each value is held, so that its id stays its own.
        self._known: dict[int, tuple[Any, str]] = {}

    def __call__(self, value: Any) -> str:
        try:
            return self._spell(value)
        except RecursionError:
            kind = type(value).__name__
            raise UsageError(f"the mechanism's {kind} is too deep to tie to a checkpoint") from None

    def _spell(self, value: Any) -> str:
        kind = type(value)
        if kind in _PLAIN:
            return hex(value) if kind is int else repr(value)
        if id(value) not in self._known:
            self._known[id(value)] = value, kind.__name__  # for a value that holds itself
            parts = list(map(self._spell, _parts(value)))
            text = ascii([kind.__name__, sorted(parts) if kind in (set, frozenset) else parts])
            self._known[id(value)] = value, hashlib.sha256(text.encode()).hexdigest()
        return self._known[id(value)][1]


def _parts(value: Any) -> list[Any]:
    kind = type(value)
    if kind in (list, tuple, set, frozenset) or isinstance(value, MappingView):
        return list(value)
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, FunctionType):
        return [value.__qualname__, value.__code__]
    if isinstance(value, MethodType | BuiltinMethodType):
        return [getattr(value, "__name__", ""), value.__self__]
    if isinstance(value, ModuleType):
        return [value.__name__, str(vars(value).get("__version__"))]
    if isinstance(value, type):
        return [value.__qualname__, _constants(value)]
    if isinstance(value, Enum):
        return [value.name, value.value]
    # A rule must seed a generator before it draws from it, so its state does not matter.
    if isinstance(value, random.Random) or kind.__module__.startswith("numpy.random"):
        return []
    if kind.__module__ == "numpy" and hasattr(value, "tolist"):
        return [str(value.dtype), value.tolist()]
    pickled = [] if kind is dict else _pickled(value)
    parts = [] if pickled is None else pickled
    if isinstance(value, Mapping):
        parts += [part for item in value.items() for part in item]
    if pickled is None or _own_bases(kind):  # a user's class may leave things out of a pickle
        parts += [getattr(value, "__dict__", None), _constants(kind)]
    return parts


def _pickled(value: Any) -> list[Any] | None:
    """What pickle would store of it. For compiled types, nothing else shows what they hold."""
    with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
        reducer = copyreg.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):  # only a name, as for a cached function
            return [reduced, getattr(value, "__wrapped__", None)]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]
    return None


def _own_bases(kind: type) -> list[type]:
    def is_own(base: type) -> bool:
        module = sys.modules.get(base.__module__)
        compiled = base.__module__ in sys.builtin_module_names
        return not compiled and not is_library(getattr(module, "__file__", None) or "")

    return list(filter(is_own, kind.__mro__))


def _constants(kind: type) -> dict[str, Any]:
    """The attributes of a user's class and its bases."""
    items = (item for base in _own_bases(kind)[::-1] for item in vars(base).items())
    return {name: value for name, value in items if not name.startswith(("__", "_abc"))}
