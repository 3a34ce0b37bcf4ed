"""Reading the chances that a mechanism returns, which are often floats."""

import math
import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from typing import Any

from auditor.model.exact import exact, to_json

_LARGEST_DENOMINATOR = 10_000
_NEAR = 1e-12
#: How far a total of floats that are no fractions may be from what it should be.
SLACK = Fraction(1, 10**6)


class Floats(IntEnum):
    """How a returned value's numbers were read. A later member allows a weaker verdict."""

    NONE = 0
    #: Each float was next to a simple fraction, and was read as that.
    ROUNDED = 1
    #: Some float was not. It can refute by a clear margin, and never proves.
    INEXACT = 2


@lru_cache(maxsize=4096)
def _from_float(value: float) -> tuple[Fraction, Floats]:
    simple = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    if abs(simple - Fraction(value)) <= _NEAR:
        return simple, Floats.ROUNDED
    return Fraction(round(value / _NEAR), round(1 / _NEAR)), Floats.INEXACT


def _read(value: Any) -> tuple[Fraction, Floats]:
    if isinstance(value, numbers.Rational | Decimal) and not isinstance(value, bool):
        return exact(value, "a chance"), Floats.NONE
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{value!r:.40} is not a chance")
    return _from_float(float(value))


def read_chances(values: Iterable[Any]) -> tuple[list[Fraction], Floats]:
    read = [_read(value) for value in values]
    floats = max((floats for _, floats in read), default=Floats.NONE)
    for chance, _ in read:
        if not -slack(floats) <= chance <= 1 + slack(floats):
            raise ValueError(f"a chance must be from 0 to 1, not {chance_text(chance, floats)}")
    return [max(chance, Fraction(0)) for chance, _ in read], floats


def slack(floats: Floats) -> Fraction:
    return SLACK * (floats == Floats.INEXACT)


def over_one_scale(chances: Sequence[Fraction]) -> tuple[int, list[int]]:
    """The least common denominator, and each chance times that."""
    scale = math.lcm(*(chance.denominator for chance in chances))
    return scale, [chance.numerator * (scale // chance.denominator) for chance in chances]


def chance_to_json(chance: Fraction, floats: Floats) -> int | str | float:
    """A file keeps an inexact chance as a JSON float, so that it is read back as inexact."""
    return float(chance) if floats == Floats.INEXACT else to_json(chance)


def chance_from_json(value: Any) -> Fraction | float:
    return float(value) if isinstance(value, Decimal | float) else exact(value, "a chance")


def chance_text(chance: Fraction, floats: Floats) -> str:
    return f"{float(chance):.6g}" if floats == Floats.INEXACT else str(chance)
