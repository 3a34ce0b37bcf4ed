"""From an exception in a call to a fault that tells the user what to do."""

import contextlib
from typing import Any

from auditor.model.calls import Call
from auditor.model.completeness import Incomplete
from auditor.model.errors import Fault
from auditor.model.market import Market
from auditor.model.problem import Size
from auditor.model.returns import RETURNS
from auditor.runtime.draws.rng import Draws
from auditor.runtime.lines import raising_line
from auditor.runtime.subject import Subject

#: In place of the value, if the function did not return one.
NOT_RETURNED = object()
INCOMPLETE = "it returned an outcome that is not complete"


def fault_of(
    error: BaseException, value: Any, subject: Subject, market: Market, call: Call
) -> Fault:
    where = raising_line(subject.source, error)
    text = " ".join(str(error).split())[:300]
    if isinstance(error, Incomplete):
        message = (
            f"{INCOMPLETE}: {text}; costs are only for complete ones, as serving nobody is free"
        )
        return Fault("invalid", message, subject.reference, call)
    if value is not NOT_RETURNED and (where is None or _raised_by_problem(error, market)):
        text += _other_reading(value, market, market.size_at(call.profile))
        return Fault("invalid", f"it returned an invalid outcome: {text}", subject.reference, call)
    if isinstance(error, SystemExit):
        message = f"it called sys.exit({text})"
    elif isinstance(error, RecursionError):
        message = "it recursed too deeply (RecursionError)"
    elif isinstance(error, AttributeError) and isinstance(error.obj, Draws):
        message = f"it uses rng.{error.name}, but `rng` is a random.Random; numpy takes a `seed`"
    else:
        if "Fraction" in text:
            text += "; parameters are exact, so use float() on them"
        message = f"it raised {type(error).__name__}: {text}".removesuffix(": ")
    return Fault("crash", message, subject.reference, call, where)


def _raised_by_problem(error: BaseException, market: Market) -> bool:
    """Whether a user's own problem raised this, rather than a generator that it was reading."""
    step = error.__traceback__
    while step and step.tb_next:
        step = step.tb_next
    return step is not None and step.tb_frame.f_locals.get("self") is market.problem


def _other_reading(value: Any, market: Market, size: Size) -> str:
    """Advice for a value that would be valid as another kind, such as a set of tied winners."""
    for name, kind in RETURNS.items():
        with contextlib.suppress(Exception):
            if kind is not market.returns:
                kind.read(value, market.problem, size)
                return f'; if it is {kind.noun}, use --returns {name} or returns="{name}"'
    return ""
