"""Draws as branchings: each one splits the range of its uniform number into intervals."""

import math
import numbers
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from auditor.model.exact import simplest_between
from auditor.model.returns.floats import read_drawn
from auditor.runtime.draws.rng import Draws, FixedDraws
from auditor.runtime.forwarding import forward

MOST_BRANCHINGS = 200
MOST_OPTIONS = 10**7

Span = tuple[int, int, int]  # low, high and their denominator: the interval [low, high)
Spans = Mapping[int, Span]  # by the number of the draw; a missing one may be anything
WHOLE: Span = (0, 1, 1)


class Draw:
    """A branching on draw `number`: option j stands for [cuts[j], cuts[j + 1]) / scale."""

    __slots__ = ("count", "cuts", "number", "scale")

    def __init__(self, number: int, cuts: Sequence[int], scale: int) -> None:
        self.number = number
        self.cuts = cuts
        self.scale = scale
        self.count = len(cuts) - 1

    def __hash__(self) -> int:
        return hash((self.number, self.count))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Draw) and (
            (self.number, self.cuts, self.scale) == (other.number, other.cuts, other.scale)
        )

    def span(self, option: int) -> Span:
        return self.cuts[option], self.cuts[option + 1], self.scale

    def chance(self, option: int) -> Fraction:
        """The chance of `option`, given that this branching is reached."""
        return Fraction(self.cuts[option + 1] - self.cuts[option], self.cuts[-1] - self.cuts[0])

    def within(self, span: Span) -> range:
        """The options whose interval overlaps `span`."""
        low, high, scale = span
        first = bisect_right(self.cuts, low * self.scale // scale) - 1
        last = bisect_left(self.cuts, -(-high * self.scale // scale))
        return range(max(first, 0), min(last, self.count))


@lru_cache(maxsize=4096)
def uniform_draw(number: int, count: int) -> Draw:
    return Draw(number, range(count + 1), count)


@lru_cache(maxsize=4096, typed=True)
def _threshold(number: int, span: Span, limit: float | Fraction) -> tuple[Draw | bool, bool]:
    """The branching on whether u < limit, or the answer if `span` already settles it.

    With it comes whether the limit may be rounded.
    """
    low, high, scale = span
    cut, is_rounded = read_drawn(limit, True) if isinstance(limit, float) else (limit, False)
    if not Fraction(low, scale) < cut < Fraction(high, scale):
        return cut >= Fraction(high, scale), is_rounded
    common = math.lcm(scale, cut.denominator)
    cuts = low * common // scale, int(cut * common), high * common // scale
    return Draw(number, cuts, common), is_rounded


def overlap(a: Span, b: Span) -> Span | None:
    if a == b:
        return a
    scale = math.lcm(a[2], b[2])
    low = max(a[0] * (scale // a[2]), b[0] * (scale // b[2]))
    high = min(a[1] * (scale // a[2]), b[1] * (scale // b[2]))
    return (low, high, scale) if low < high else None


def spans_of(steps: Iterable[tuple[Draw, int]]) -> dict[int, Span]:
    # A later branching on the same number always lies inside the earlier one.
    return {draw.number: draw.span(option) for draw, option in steps}


@lru_cache(maxsize=4096)
def _inside(span: Span) -> Fraction:
    # The middle half keeps clear of the ends, where rounding to a float could tip a comparison.
    low, high, scale = span
    return simplest_between(
        Fraction(3 * low + high, 4 * scale), Fraction(low + 3 * high, 4 * scale)
    )


def numbers_in(spans: Spans, count: int) -> tuple[Fraction, ...]:
    """Simple values for the first `count` draws, each inside its span."""
    return tuple(_inside(spans.get(number, WHOLE)) for number in range(count))


class OpenDraws(Draws):
    """An rng that hands each branching to `choose`, which returns the option to take.

    When a draw cannot be enumerated it sets `_trouble` and goes on with pseudo-random numbers.
    It never raises to stop a run, because a bare `except:` would swallow that.
    """

    _trouble: str | None = None
    _spare: FixedDraws

    def __init__(self, choose: Callable[[int, Draw], int]) -> None:
        self.gauss_next = None
        self._choose = choose
        self._used = 0
        self._room = MOST_BRANCHINGS

    def _give_up(self, reason: str) -> FixedDraws:
        if self._trouble is None:
            self._trouble = reason
            self._spare = FixedDraws()
            self._room = 0
        return self._spare

    def _overrun(self) -> FixedDraws:
        return self._give_up(
            f"one run makes more than {MOST_BRANCHINGS} draws, as a loop that redraws does; "
            "draw once from the options that are left"
        )

    def _pick(self, count: int) -> int:
        if self._room <= 0:
            return self._overrun()._pick(count)
        if count > MOST_OPTIONS:
            return self._give_up(f"one draw has more than {MOST_OPTIONS:,} options")._pick(count)
        number = self._used
        self._used = number + 1
        if count == 1:
            return 0
        self._room -= 1
        return self._choose(-1, uniform_draw(number, count))

    def _pick_between(self, cuts: tuple[int, ...]) -> int:
        if self._room <= 0:
            return self._overrun()._pick_between(cuts)
        self._used += 1
        if len(cuts) == 2:
            return 0
        self._room -= 1
        return self._choose(-1, Draw(self._used - 1, cuts, cuts[-1]))

    def random(self) -> Any:
        if self._room <= 0:
            return self._overrun().random()
        self._used += 1
        return LazyUniform(self, self._used - 1)


class LazyUniform:
    """The result of `rng.random()`: exact while it is only compared with numbers."""

    __slots__ = ("_number", "_rng", "_span", "_value")
    __array_ufunc__ = None

    def __init__(self, rng: OpenDraws, number: int) -> None:
        self._rng = rng
        self._number = number
        self._span = WHOLE
        self._value: float | None = None

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return float

    def _force(self) -> float:
        if self._value is None:
            reason = "it uses a continuous draw for more than a test like `rng.random() < p`"
            low, high, scale = self._span
            self._value = (low + (high - low) * self._rng._give_up(reason).random()) / scale
        return self._value

    def _below(self, limit: Any) -> bool | None:
        if type(limit) is not float:
            if type(limit) is LazyUniform or not isinstance(limit, numbers.Real):
                return None
            limit = limit if isinstance(limit, Fraction) else float(limit)
        if self._rng._room <= 0:
            self._rng._overrun()
            return None
        if not math.isfinite(limit):
            return None
        draw, is_rounded = _threshold(self._number, self._span, limit)
        if is_rounded:
            self._rng._used_floats = True
        if isinstance(draw, bool):
            return draw
        self._rng._room -= 1
        option = self._rng._choose(-1, draw)
        self._span = draw.span(option)
        return option == 0

    # Hitting the limit exactly has chance 0, so `<=` is read as `<`.
    def __lt__(self, limit: Any) -> Any:
        below = self._below(limit)
        return self._force() < limit if below is None else below

    def __gt__(self, limit: Any) -> Any:
        below = self._below(limit)
        return self._force() > limit if below is None else not below

    __le__ = __lt__
    __ge__ = __gt__

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        import numpy

        return numpy.array(self._force(), dtype=dtype)


forward(LazyUniform, float)
