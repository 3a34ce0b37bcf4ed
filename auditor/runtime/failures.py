"""From an exception in a call to a fault that tells the user what to do."""

import contextlib
import re
from numbers import Number
from typing import Any

from auditor.model.calls import Call
from auditor.model.completeness import Incomplete
from auditor.model.errors import Fault, text_of
from auditor.model.market import Market
from auditor.model.problem import Size
from auditor.model.problems.outcomes import is_keyed
from auditor.model.purpose import BrokenCriterion, Infeasible
from auditor.model.returns import RETURNS
from auditor.runtime.draws.rng import Draws
from auditor.runtime.lines import raising_line
from auditor.runtime.subject import Subject

#: In place of the value, if the function did not return one.
NOT_RETURNED = object()
INCOMPLETE = "it returned an outcome that is not complete"
_PRICES = (
    "; it seems to hold prices, and payments are not covered: auditor judges only who gets what"
)
_MONEY = re.compile(r"price|pay|cost|rent|transfer|fee|charge|bid|money", re.IGNORECASE)


def fault_of(
    error: BaseException, value: Any, subject: Subject, market: Market, call: Call
) -> Exception:
    if isinstance(error, BrokenCriterion):
        return error
    if isinstance(error, Infeasible):
        message = f"it returned an outcome that is not feasible: {error}"
        return Fault("invalid", message, subject.reference, call, subject.source.definition)
    where = raising_line(subject.source, error)
    text = text_of(error)[:300]
    if isinstance(error, Incomplete):
        message = (
            f"{INCOMPLETE}: {text}; costs are only for complete ones, as serving nobody is free"
        )
        return Fault("invalid", message, subject.reference, call)
    if value is not NOT_RETURNED and (where is None or _raised_by_problem(error, market)):
        size = market.size_at(call.profile)
        text += _PRICES if _has_prices(value, market, size) else _other_reading(value, market, size)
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
        if subject.user_modules:
            text += subject.user_modules.where_it_looked(error)
        message = f"it raised {type(error).__name__}: {text}".removesuffix(": ")
    return Fault("crash", message, subject.reference, call, where)


def _raised_by_problem(error: BaseException, market: Market) -> bool:
    """Whether a user's own problem raised this, rather than a generator that it was reading."""
    step = error.__traceback__
    while step and step.tb_next:
        step = step.tb_next
    return step is not None and step.tb_frame.f_locals.get("self") is market.problem


def _has_prices(value: Any, market: Market, size: Size) -> bool:
    """Whether it is a valid outcome with numbers beside it, as a whole or agent by agent."""

    def is_outcome(part: Any) -> bool:
        with contextlib.suppress(Exception):
            market.returns.read(part, market.problem, size)
            return True
        return False

    def is_amount(part: Any) -> bool:
        return isinstance(part, Number) and not isinstance(part, bool)

    with contextlib.suppress(Exception):
        fields = getattr(value, "_asdict", lambda: getattr(value, "__dict__", value))()
        rows = dict(fields.items() if is_keyed(fields) else enumerate(fields))
        if any(isinstance(key, str) and _MONEY.search(key) for key in rows):
            return True
        if len(rows) == 2 and is_outcome(next(iter(rows.values()))):
            *_, last = rows.values()
            amounts = [last] if is_amount(last) else list(last.values() if is_keyed(last) else last)
            # A pair of winners is more likely a tie, and a second outcome a second choice.
            if (
                amounts
                and all(map(is_amount, amounts))
                and not (is_amount(last) and is_outcome(last))
            ):
                return True
        taken = {key: row[0] for key, row in rows.items() if len(row) == 2 and is_amount(row[1])}
        return market.items > 0 and len(taken) == len(rows) > 0 and is_outcome(taken)
    return False


def _other_reading(value: Any, market: Market, size: Size) -> str:
    """Advice for a value that would be valid as another kind, such as a set of tied winners."""
    for name, kind in RETURNS.items():
        with contextlib.suppress(Exception):
            if kind is not market.returns:
                kind.read(value, market.problem, size)
                return f'; if it is {kind.noun}, use --returns {name} or returns="{name}"'
    return ""
