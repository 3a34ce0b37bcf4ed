"""The ways a question can end without an answer. All of them survive pickling."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from auditor.model.calls import Call

Cause = Literal["crash", "invalid", "hang", "died", "entropy", "state"]


class UsageError(ValueError):
    """A bad option, name or input file. The message names the cause."""


class LoadError(UsageError):
    """A mechanism's file exists, but running it failed."""


@dataclass(eq=False)
class Fault(Exception):
    """The mechanism misbehaved on `call`. `where` is the user's own file and line, if known."""

    cause: Cause
    message: str
    mechanism: str
    call: Call
    where: str | None = None

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message

    def __reduce__(self) -> tuple[object, ...]:
        return Fault, (self.cause, self.message, self.mechanism, self.call, self.where)


class NeedsPlainLists(Exception):
    """The function can tell lazy rankings from lists, so it must be given lists."""


#: The two reasons for real lists that say nothing about the function.
FEW, ASKED = "the size has few profiles", "the question needs them"


class NeedsSeeds(Exception):
    """The function's draws cannot be enumerated, so they can only be sampled."""


class FewDraws(NeedsSeeds):
    """A failure needs so narrow a range of draws that rounding may have made the range."""


class ReadsFloats(Exception):
    """The function used floats where none were expected yet. The argument is their `Floats`."""


class Undecided(Exception):
    """The question cannot be settled, for the reason given."""


class NotSearched(Undecided):
    """No search was made that could have refuted the claim."""


class LeftOut(Undecided):
    """The rule's `requires` refuses this input. A search that does not skip it decides nothing."""


class NotDeterministic(Undecided):
    """The outcome depends on more than the arguments, so no question about it can be decided."""


class Unclear(Undecided):
    """A failure was found, but the rounding of floats may be all that there is to it."""


class Stopped(Undecided):
    """Time ran out, or the user pressed Ctrl-C."""

    def advised(self, advice: str = "raise --timeout") -> list[str]:
        """What the user can do about it, if anything."""
        return [advice]


class Interrupted(Stopped):
    """The user pressed Ctrl-C."""

    def __str__(self) -> str:
        return "interrupted"

    def advised(self, advice: str = "") -> list[str]:
        return []


def text_of(error: BaseException) -> str:
    """Its message on one line. A user's own exception may fail to give one."""
    try:
        return " ".join(str(error).split())
    except BaseException:
        return "(its __str__ fails)"


def described(error: BaseException) -> str:
    return f"{type(error).__name__}: {text_of(error)}".removesuffix(": ")


def unknown(what: str, name: object, known: Iterable[str]) -> UsageError:
    """The error for a misspelt name, with the nearest valid one or else all of them."""
    names = list(known)
    close = get_close_matches(str(name), names, n=1, cutoff=0.7)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from: {', '.join(names) or 'none'}"
    return UsageError(f"unknown {what} {name!r}; {hint}")


def one_of(what: str, value: object, known: Iterable[str]) -> None:
    names = list(known)
    if value not in names:
        raise unknown(what, value, names)
