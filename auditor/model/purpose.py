"""What a program is for: the inputs that it takes, and the outcomes that it may give."""

import inspect
from collections.abc import Awaitable, Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from auditor.model.errors import UsageError, described
from auditor.model.exact import frozen
from auditor.model.signatures import parameters_of

#: The name under which a criterion gets the agents' reports.
PREFS = "prefs"
#: What a headline adds if its claim compares the rule with other outcomes.
AMONG_FEASIBLE = "among the feasible outcomes"


class BrokenCriterion(UsageError):
    """A criterion gave no answer. That is no fault of the rule."""


class Infeasible(ValueError):
    """The problem allows the outcome, and the program's `feasible` does not."""


class Pinned(list[Any]):
    """An input that a parameter fixes. Release 0.2 gave it to `requires` as a tuple."""

    def __eq__(self, other: object) -> bool:
        return bool(frozen(list(self)) == frozen(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozen(list(self)))


@dataclass(frozen=True, eq=False)
class Criterion:
    """A user's function that says yes or no. It is given whichever facts it names."""

    #: What messages call it, such as "`feasible` of rule". In a design, its `file.py:name`.
    name: str
    #: `None` where a stored file says only that there is one. All is then taken to pass.
    function: Callable[..., Any] | None = None
    #: The defaults of the mechanism's parameters.
    defaults: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def parameters(self) -> Mapping[str, inspect.Parameter]:
        try:
            return dict(parameters_of(self.function)) if self.function else {}
        except (TypeError, ValueError):
            raise UsageError(f"{self.name} must be a function written in Python") from None

    @property
    def needs(self) -> str:
        """The first line of its docstring, to follow "it requires that"."""
        doc = self.function.__doc__ if inspect.isfunction(self.function) else None
        line = (doc or "").strip().partition("\n")[0].rstrip(".")
        return line[:1].lower() + line[1:]

    def check_names(self, known: Collection[str], refused: Collection[str] = ()) -> None:
        """A name with a default of its own need not be `known`, but must not be `refused`."""
        known = dict.fromkeys(name for name in [*known, *self.defaults] if name not in refused)
        for name, each in self.parameters.items():
            is_named = each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
            if is_named and name not in known and (each.default is each.empty or name in refused):
                raise UsageError(f"{self.name} takes {name}; it may name {', '.join(known)}")

    def holds(self, facts: Mapping[str, Any]) -> bool:
        if self.function is None:
            return True
        given = {**self.defaults, **facts}
        if not any(each.kind is each.VAR_KEYWORD for each in self.parameters.values()):
            given = {name: given[name] for name in self.parameters if name in given}
        named = self.parameters.items()
        first = [given.pop(n) for n, each in named if each.kind is each.POSITIONAL_ONLY]
        try:
            if not is_no_answer(answer := self.function(*first, **given)):
                return bool(answer)
        except (Exception, SystemExit) as error:
            raise BrokenCriterion(f"{self.name} failed: {described(error)}") from None
        raise BrokenCriterion(f"{self.name} must return True or False, not {answer!r:.40}")


@dataclass(frozen=True, eq=False)
class Purpose:
    feasible: Criterion | None = None
    #: Only those that name the reports or another input. A mixture has one for each of its rules.
    requires: tuple[Criterion, ...] = ()


def why_not(requires: Collection[Criterion]) -> str:
    needs = " and that ".join(dict.fromkeys(each.needs for each in requires if each.needs))
    return f"it requires that {needs}" if needs else "its `requires` says no"


def is_no_answer(value: object) -> bool:
    """Python would take some slips for true, such as `False, "why"` or a missing `all`."""
    if isinstance(value, tuple | list):
        return any(isinstance(part, bool) for part in value)
    return value is None or isinstance(value, Iterator | Awaitable)
