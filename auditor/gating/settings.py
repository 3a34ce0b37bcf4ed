"""The checks in a settings file. Every key is vetted here, before anything is run."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from auditor.claims.settle import DEFAULT_SEEDS
from auditor.claims.truthful.decide import ENGINES
from auditor.evidence.store import blaming
from auditor.loading.project import read_settings
from auditor.model.errors import UsageError, one_of
from auditor.model.exact import exact
from auditor.model.params import read_params
from auditor.model.sizes import read_sizes, whole
from auditor.model.weights import Model

DEFAULT_OUT = "counterexamples"

_ANY = ("name", "claim", "expect", "problem", "n", "k", "params", "ties", "metric", "timeout")
_OF_RULES = (*_ANY, "mechanism", "engine", "seeds", "jobs", "scheduler", "checkpoint", "out")
_KEYS = {
    "truthful": (*_OF_RULES, "notion", "others", "sketch", "count"),
    "ratio": (*_OF_RULES, "ratio", "value"),
    "bound": (*_ANY, "file", "truthful", "value"),
}


@dataclass(frozen=True, kw_only=True)
class Check:
    """One entry. Its paths already start from `folder`; its mechanism is read from there."""

    #: Its place in the file, from 1.
    number: int
    settings: Path
    #: Where its stored counterexamples are, unless the command names another folder.
    store: Path
    #: Why the entry is not valid. The fields below then say only enough to recognise it.
    error: str | None = None
    name: str | None = None
    mechanism: str | None = None
    claim: str = "truthful"
    expect: str = "proved"
    problem: str | None = None
    n: tuple[int, ...] | None = None
    k: int | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    model: Model = field(default_factory=Model)
    engine: str = "search"
    seeds: int = DEFAULT_SEEDS
    sketch: Path | None = None
    count: bool = False
    #: The claimed ratio: a number, "declared", or `None` if there is only a `value`.
    ratio: Fraction | str | None = None
    #: The exact worst ratio or bound. The only float is infinity.
    value: Fraction | float | None = None
    file: Path | None = None
    truthful: bool = False
    timeout: float | None = None
    jobs: int | None = None
    scheduler: str | None = None
    checkpoint: Path | None = None
    out: Path | None = None

    @property
    def folder(self) -> Path:
        return self.settings.parent


def read_checks(path: Path) -> list[Check]:
    """A bad file raises `UsageError`. A bad entry does not: it becomes a check with an `error`."""
    settings = read_settings(path)
    with blaming(path):
        for key in settings:
            one_of("key", key, ("check", "out"))
        store = path.parent / _path(settings.get("out", DEFAULT_OUT), "out")
        entries = settings.get("check", [])
        table = "[[tool.auditor.check]]" if path.name == "pyproject.toml" else "[[check]]"
        if not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
            raise UsageError(f"each check must be a table that starts with {table}")
        if not entries:
            raise UsageError(f"there are no checks; add one under {table}")
    return [_check(entry, number, path, store) for number, entry in enumerate(entries, 1)]


def _check(entry: dict[str, Any], number: int, path: Path, store: Path) -> Check:
    try:
        return Check(number=number, settings=path, store=store, **_fields(entry, path.parent))
    except UsageError as error:
        labels: dict[str, Any] = {
            key: entry[key]
            for key in ("name", "mechanism", "claim", "expect")
            if isinstance(entry.get(key), str)
        }
        return Check(number=number, settings=path, store=store, error=str(error), **labels)


def _fields(entry: dict[str, Any], folder: Path) -> dict[str, Any]:
    for key in entry:
        one_of("key", key, _READERS)
    fields: dict[str, Any] = {key: _READERS[key](value, key) for key, value in entry.items()}
    fields |= {key: folder / value for key, value in fields.items() if isinstance(value, Path)}
    claim = fields.setdefault("claim", "ratio" if {"ratio", "value"} & set(entry) else "truthful")
    for key in entry:
        if key not in _KEYS[claim]:
            raise UsageError(f'{key} does not apply to claim = "{claim}"')
    if (needed := "problem" if claim == "bound" else "mechanism") not in entry:
        raise UsageError(f"{needed} is missing")
    if claim == "bound" and ("n" in entry) == ("file" in entry):
        raise UsageError("a bound needs either n or file")
    if claim == "ratio" and "value" not in entry:
        fields.setdefault("ratio", "declared")
    if fields.get("expect") == "refuted" and claim != "truthful" and "ratio" not in fields:
        raise UsageError('expect = "refuted" needs a claim to refute; a value is only measured')
    assumed = {
        key: fields.pop(key) for key in ("notion", "others", "ties", "metric") if key in entry
    }
    return fields | {"model": Model(**assumed)}


def _text(value: object, key: str) -> str:
    if not isinstance(value, str) or not value or "\0" in value:
        raise UsageError(f"{key} must be text, not {value!r:.40}")
    return value


def _path(value: object, key: str) -> Path:
    return Path(_text(value, key))


def _flag(value: object, key: str) -> bool:
    if not isinstance(value, bool):
        raise UsageError(f"{key} must be true or false, not {value!r:.40}")
    return value


def _seconds(value: object, key: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
        raise UsageError(f"{key} must be a positive number of seconds, not {value!r:.40}")
    return min(value, 1e18)


def _ratio(value: object, key: str) -> Fraction:
    if (number := exact(value, key)) <= 0:
        raise UsageError(f"{key} must be positive, not {number}")
    return number


def _choice(*known: str) -> Callable[[object, str], object]:
    def read(value: object, key: str) -> object:
        one_of(f"value for {key}", value, known)
        return value

    return read


_READERS: dict[str, Callable[[Any, str], object]] = {
    **dict.fromkeys(("name", "mechanism", "problem", "notion", "others", "scheduler"), _text),
    **dict.fromkeys(("sketch", "file", "checkpoint", "out"), _path),
    **dict.fromkeys(("ties", "metric", "count", "truthful"), _flag),
    **dict.fromkeys(("k", "seeds", "jobs"), whole),
    "claim": _choice(*_KEYS),
    "expect": _choice("proved", "refuted", "unrefuted"),
    "engine": _choice(*ENGINES),
    "n": lambda value, _: tuple(read_sizes(value)),
    "params": lambda value, _: read_params(value),
    "ratio": lambda value, key: value if value == "declared" else _ratio(value, key),
    "value": lambda value, key: math.inf if value in ("inf", math.inf) else _ratio(value, key),
    "timeout": _seconds,
}
