"""Holding the methods that describe a user's problem to what they must return."""

import functools
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from auditor.model.errors import UsageError, described


def _count(value: Any) -> int:
    if (count := operator.index(value)) < 0:
        raise ValueError
    return count


def _ks(values: Iterable[Any]) -> list[int | None]:
    return [None if k is None else _count(k) for k in values]


def _options(values: Iterable[Any]) -> list[int]:
    return list(map(operator.index, values))


def _inputs(inputs: Mapping[str, Iterable[Iterable[Any]]]) -> dict[str, list[list[int]]]:
    return {name: list(map(_options, entries)) for name, entries in dict(inputs).items()}


#: For each method, how its result is read and what that must be.
METHODS: dict[str, tuple[Callable[[Any], object], str]] = {
    "ks": (_ks, "a list of whole numbers, or [None]"),
    "allows": (bool, "True or False"),
    "items": (_count, "a whole number"),
    "options": (_options, "a list of whole numbers"),
    "priority_inputs": (_inputs, "a dict from each name to a list of lists of agents"),
    "number_inputs": (_inputs, "a dict from each name to a list of lists of whole numbers"),
}


def guarded(owner: str, name: str, method: Callable[..., Any]) -> Callable[..., Any]:
    """`method`, with whatever goes wrong in it turned into a `UsageError` that names it."""
    read, wanted = METHODS[name]

    @functools.wraps(method)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            value = method(*arguments, **keywords)
            value = list(value) if hasattr(value, "__next__") else value
        except UsageError:
            raise
        except Exception as error:
            raise UsageError(f"{owner}.{name} failed: {described(error)}") from error
        try:
            return read(value)
        except (TypeError, ValueError):
            raise UsageError(f"{owner}.{name} must return {wanted}, not {value!r:.40}") from None

    return call
