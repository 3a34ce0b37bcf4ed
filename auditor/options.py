"""How an option is declared, and the readers that check its value."""

import inspect
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import Any

from auditor.model.errors import UsageError, one_of

#: From what a user gave, and the option's name, to the value to keep. Raises `UsageError`.
OptionReader = Callable[[Any, str], Any]

SIDES = ("first", "second")


@dataclass(frozen=True)
class Option:
    read: OptionReader
    help: str
    #: What the command line parses it as: `str`, `int`, `float`, `Path`, `bool` or `list`.
    kind: type
    metavar: str | None
    #: Its flag, if that is not its name.
    flag: str | None

    def flag_for(self, name: str) -> str:
        return self.flag or "--" + name.replace("_", "-")


def option(
    default: Any,
    read: OptionReader,
    help: str,
    kind: type = str,
    metavar: str | None = None,
    flag: str | None = None,
) -> Any:
    return field(default=default, metadata={"option": Option(read, help, kind, metavar, flag)})


def switch(default: bool, help: str, flag: str | None = None) -> Any:
    return option(default, boolean, help, bool, flag=flag)


def choice(default: str | None, names: str, help: str, what: str | None = None) -> Any:
    """One of `names`, which are joined by `|`."""

    def read(value: object, name: str) -> object:
        one_of(what or f"value for {name}", value, names.split("|"))
        return value

    return option(default, read, help, metavar=names)


def boolean(value: object, name: str) -> bool:
    if not isinstance(value, bool):
        raise UsageError(f"{name} must be true or false, not {value!r:.40}")
    return value


def text(value: object, name: str) -> str:
    if not isinstance(value, str) or not value or "\0" in value:
        raise UsageError(f"{name} must be text, not {value!r:.40}")
    return value


def as_given(value: object, name: str) -> object:
    """For a value that whoever uses it checks."""
    return value


def text_or_function(value: object, name: str) -> object:
    return value if callable(value) else text(value, name)


def texts_or_functions(value: object, name: str) -> tuple[object, ...]:
    """A list, or text with commas."""
    if isinstance(value, str):
        value = [part.strip() for part in value.split(",")]
    listed = value if isinstance(value, Iterable) else [value]
    return tuple(text_or_function(each, f"each of the {name}") for each in listed)


def path(value: object, name: str) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise UsageError(f"{name} must be the path of a file or folder, not {value!r:.40}")
    return Path(value)


def integer(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise UsageError(f"{name} must be a whole number, not {value!r:.40}")
    return int(value)


def seconds(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
        raise UsageError(f"{name} must be a positive number of seconds, not {value!r:.40}")
    return min(value, 1e18)


def agents(value: object, name: str) -> str | tuple[int, ...]:
    """A side, or agents' numbers: `1`, `[0, 2]`, `"0-2"` or `"0,2-3"`."""
    if isinstance(value, str) and value in SIDES:
        return value
    wrong = UsageError(f"{name} must be agents such as 0-2, or first or second, not {value!r:.40}")
    if isinstance(value, str):
        spans = [re.fullmatch(r"\s*(\d{1,6})\s*(?:-\s*(\d{1,6})\s*)?", s) for s in value.split(",")]
        ranges = [range(int(s[1]), int(s[2] or s[1]) + 1) if s else range(0) for s in spans]
        value = [agent for each in ranges for agent in each] if all(ranges) else []
    listed: list[Any] = list(value) if isinstance(value, Iterable) else [value]
    if not listed or any(
        isinstance(a, bool) or not isinstance(a, Integral) or a < 0 for a in listed
    ):
        raise wrong
    return tuple(sorted(set(map(int, listed))))


def keywords(function: Callable[..., Any], added: Iterable[inspect.Parameter]) -> inspect.Signature:
    """The function's signature, with these in place of its `**` parameter."""
    signature = inspect.signature(function)
    own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    new = [each for each in added if each.name not in signature.parameters]
    return signature.replace(parameters=[*own, *new])
