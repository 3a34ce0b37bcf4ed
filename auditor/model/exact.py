"""Exact numbers: reading them from text and floats, and writing them for JSON."""

import math
import numbers
import re
from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from pathlib import PurePath
from typing import Any

from auditor.model.errors import UsageError

# The exponent is capped because `1e999999999` would take minutes to expand.
_NUMBER = re.compile(r"[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)")


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator in the closed interval."""
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest_between(-high, -low)
    if math.ceil(low) <= high:
        return Fraction(math.ceil(low))
    whole = math.floor(low)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))


@lru_cache(maxsize=4096)
def _from_float(value: float) -> Fraction:
    if value.is_integer():
        return Fraction(value)
    centre = Fraction(value)
    slack = min(2 * Fraction(math.ulp(value)), abs(centre) / 2)
    return simplest_between(centre - slack, centre + slack)


def exact(value: object, what: str = "the value") -> Fraction:
    """Read a number. A float means the simplest fraction within two ulps; text is literal."""
    if isinstance(value, bool):
        pass
    elif isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real):
        if math.isfinite(value):
            return _from_float(float(value))
    elif isinstance(value, str | numbers.Number) and _NUMBER.fullmatch(text := str(value).strip()):
        try:
            return Fraction(text)
        except (ValueError, ZeroDivisionError):
            pass
    raise UsageError(f"{what} must be a number such as 2, 1.75 or 7/4, not {value!r:.40}")


def narrow(value: Fraction) -> int | Fraction:
    return value.numerator if value.denominator == 1 else value


def to_json(value: Fraction | float) -> int | str:
    """An integer, or a string such as "42/29". The only float allowed is infinity."""
    if value == math.inf:
        return "inf"
    if isinstance(value, float):
        raise TypeError(f"{value} is not exact")
    return value.numerator if value.denominator == 1 else str(value)


def frozen(value: Any) -> Any:
    """JSON with its lists as tuples."""
    return tuple(map(frozen, value)) if isinstance(value, list) else value


def as_json(value: Any) -> Any:
    """A part of a result in JSON's own types. Its numbers stay exact."""
    if hasattr(value, "to_json"):
        return value.to_json()
    if isinstance(value, Mapping):
        return {key: as_json(part) for key, part in value.items()}
    if isinstance(value, tuple | list):
        return list(map(as_json, value))
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, PurePath):
        return value.as_posix()
    return to_json(value) if isinstance(value, Fraction) or value == math.inf else value


def json_of(result: object, names: str) -> dict[str, Any]:
    """The attributes that are named, with spaces between, in this order."""
    return {name: as_json(getattr(result, name)) for name in names.split()}
