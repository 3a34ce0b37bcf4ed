"""The checks in a settings file. Every key is vetted here, before anything is run."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from auditor.claims.registry import CLAIMS, built_in_name
from auditor.evidence.store import blaming
from auditor.model.errors import UsageError, one_of
from auditor.model.exact import exact
from auditor.options import text
from auditor.question import CALLING, OPTIONS, VERBS, WORKING, Question
from auditor.runtime.loading.project import read_settings

DEFAULT_OUT = "counterexamples"
#: The claim that stands for all that a mechanism's decorator claims.
DECLARED = "declared"

# The keys that only the gate has, and the options that it takes, for each kind of check.
_OWN = ("name", "claim", "expect")
_KEYS = {
    "check": (*_OWN, "mechanism", *VERBS["check"]),
    "ratio": (*_OWN, "mechanism", "ratio", "value", *VERBS["ratio"]),
    DECLARED: (
        *(*_OWN, "mechanism", "n", "k", *CALLING),
        *("ties", "metric", "assume", "engine", "seeds", *WORKING, "out"),
    ),
    "design": (*_OWN, "problem", *VERBS["design"]),
    "bound": (
        *_OWN,
        "file",
        "value",
        "problem",
        "n",
        "k",
        "params",
        "measure",
        "truthful",
        "deterministic",
        "ties",
        "metric",
        "timeout",
    ),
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
    question: Question = field(default_factory=Question)
    #: The options that the entry sets. Only those overrule the command's.
    given: frozenset[str] = frozenset()
    #: The claimed ratio: a number, "declared", or `None` if there is only a `value`.
    ratio: Fraction | str | None = None
    #: The exact worst ratio or bound. The only float is infinity.
    value: Fraction | float | None = None
    file: Path | None = None
    #: Whether it is one of the claims of a `DECLARED` check, and so only for the sizes claimed.
    is_part: bool = False

    @property
    def verb(self) -> str:
        """The command that decides it."""
        return self.claim if self.claim in _KEYS else "check"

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
        one_of("key", key, dict.fromkeys(key for keys in _KEYS.values() for key in keys))
    own: dict[str, Any] = {key: _READERS[key](entry[key], key) for key in _READERS if key in entry}
    usual = "ratio" if {"ratio", "value"} & set(entry) else own.pop("property", "truthful")
    claim = own.setdefault("claim", usual)
    verb = claim if claim in _KEYS else "check"
    for key in entry:
        if key not in _KEYS[verb] or (key == "property" and usual != claim):
            raise UsageError(f'{key} does not apply to claim = "{claim}"')
    if (needed := "problem" if claim in ("bound", "design") else "mechanism") not in entry:
        raise UsageError(f"{needed} is missing")
    if claim == "bound" and ("n" in entry) == ("file" in entry):
        raise UsageError("a bound needs either n or file")
    for key in ("n", "properties") if claim == "design" else ():
        if key not in entry:
            raise UsageError(f"{key} is missing")
    if claim == "ratio" and "value" not in entry:
        own.setdefault("ratio", "declared")
    if own.get("expect") == "refuted" and verb in ("ratio", "bound") and "ratio" not in own:
        raise UsageError('expect = "refuted" needs a claim to refute; a value is only measured')
    options = {
        key: _option(key, value, folder) for key, value in entry.items() if key not in _READERS
    }
    question = Question(**options, property=claim if verb == "check" else "truthful")
    files = {"file": folder / own["file"]} if "file" in own else {}
    return own | files | {"question": question, "given": frozenset(options)}


def _option(key: str, value: object, folder: Path) -> Any:
    """A file can hold only text where the library also takes objects."""
    if OPTIONS[key].kind is Path:
        return folder / _path(value, key)
    return text(value, key) if key in ("problem", "scheduler") else value


def _claim(value: object, key: str) -> str:
    named = text(value, key)
    if ":" not in named and not named.endswith(".py") and built_in_name(named) is None:
        one_of(f"value for {key}", named, [*CLAIMS, "ratio", "bound", "design", DECLARED])
    return built_in_name(named) or named


def _path(value: object, key: str) -> Path:
    return Path(text(value, key))


def _ratio(value: object, key: str) -> Fraction:
    if (number := exact(value, key)) <= 0:
        raise UsageError(f"{key} must be positive, not {number}")
    return number


def _expectation(value: object, key: str) -> object:
    one_of(f"value for {key}", value, ("proved", "refuted", "unrefuted"))
    return value


_READERS: dict[str, Callable[[Any, str], object]] = {
    "name": text,
    "mechanism": text,
    "claim": _claim,
    "property": _claim,
    "expect": _expectation,
    "file": _path,
    "ratio": lambda value, key: value if value == "declared" else _ratio(value, key),
    "value": lambda value, key: math.inf if value in ("inf", math.inf) else _ratio(value, key),
}
