"""Reading the chances that a mechanism returns or draws by, which are often floats."""

import math
import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from typing import Any

from auditor.model.exact import exact, to_json
from auditor.model.shares import Number

_LARGEST_DENOMINATOR = 10_000
_NEAR = 1e-12
# Rounding leaves nothing this small in place of 0, so a smaller chance is meant.
_LEAST_REMAINDER = 1e-22
# The float of a draw may move only as far as a little arithmetic could have moved it.
_NEAR_IN_A_DRAW, _LARGEST_NUMERATOR = 2**-49, 10**6
#: How far a total of floats that are no fractions may be from what it should be.
SLACK = Fraction(1, 10**6)


class Floats(IntEnum):
    """How a mechanism's numbers were read. A later member allows a weaker verdict."""

    NONE = 0
    #: Each returned float was next to a simple fraction, and was read as that.
    ROUNDED = 1
    #: The same, but a positive one was read as 0, so the value cannot show that nothing is lost.
    FAINT = 2
    #: A draw used a float that is no simple fraction. It refutes only by a clear margin.
    DRAWN = 3
    #: Such a float was returned. It refutes only by a clear margin, and never proves.
    INEXACT = 4


def _nearest_simple(value: float) -> Fraction:
    return Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)


@lru_cache(maxsize=4096)
def _from_float(value: float) -> tuple[Fraction, Floats]:
    if abs((simple := _nearest_simple(value)) - Fraction(value)) > _NEAR:
        return Fraction(repr(value)), Floats.INEXACT
    if not simple and value > 0:
        return Fraction(repr(value)), Floats.FAINT if value > _LEAST_REMAINDER else Floats.INEXACT
    return simple, Floats.ROUNDED


def _read(value: Any) -> tuple[Fraction, Floats]:
    if isinstance(value, numbers.Rational | Decimal) and not isinstance(value, bool):
        return exact(value, "a chance"), Floats.NONE
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{value!r:.40} is not a chance")
    return _from_float(float(value))


def read_chances(values: Iterable[Any]) -> tuple[list[Fraction], Floats]:
    """Beside an inexact float, a very small one is kept, since it may be all that a lie loses."""
    read = [_read(value) for value in values]
    floats = max((floats for _, floats in read), default=Floats.NONE)
    for chance, _ in read:
        if not -slack(floats) <= chance <= 1 + slack(floats):
            raise ValueError(f"a chance must be from 0 to 1, not {chance_text(chance, floats)}")
    return [
        Fraction(0) if chance < 0 or own is floats is Floats.FAINT else chance
        for chance, own in read
    ], floats


def as_stored(chance: Fraction, floats: Floats) -> Fraction:
    """The chance as a file would give it back."""
    return _from_float(float(chance))[0] if floats == Floats.INEXACT else chance


@lru_cache(maxsize=4096)
def read_drawn(value: float, is_limit: bool) -> tuple[Fraction, bool]:
    """A draw's weight or the limit in `random() < limit`, and whether it may be rounded.

    However small a chance is, it is not read as none: the draw could fall there.
    """
    close, simple = exact(value), _nearest_simple(value)
    is_near = abs(simple - Fraction(value)) <= _NEAR_IN_A_DRAW * max(abs(value), 1)
    is_an_end = simple == 0 or (is_limit and simple == 1)
    if is_near and abs(simple.numerator) <= _LARGEST_NUMERATOR and not is_an_end:
        return simple, False
    is_as_written = float(f"{value:.10g}") == value
    return close, not (is_as_written or (is_an_end and close == simple))


def unrounded(value: Number) -> Number:
    """A number that was printed from a float, as the simple fraction next to it if there is one."""
    if value.denominator <= _LARGEST_DENOMINATOR or not 0 < value < _LARGEST_NUMERATOR:
        return value
    simple = _nearest_simple(printed := float(value))
    is_near = math.isclose(simple, printed, rel_tol=_NEAR_IN_A_DRAW)
    is_simple = simple.numerator <= _LARGEST_NUMERATOR
    return simple if is_near and is_simple and Fraction(repr(printed)) == value else value


def slack(floats: Floats) -> Fraction:
    return SLACK if floats == Floats.INEXACT else Fraction(0)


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
