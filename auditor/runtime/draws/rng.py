"""The `rng` that a mechanism receives: each draw is read off one uniform number in [0, 1)."""

import math
import random
from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from numbers import Rational
from operator import index
from types import SimpleNamespace
from typing import Any, NoReturn

from auditor.model.calls import Call
from auditor.model.exact import exact
from auditor.model.returns.floats import over_one_scale, read_drawn

_BITS = 53  # in each number that `random.Random.random` gives
_PYTHONS = random.Random(0)


class Draws(random.Random):
    """Reduces the methods of `random.Random` to `_pick`, `_pick_between` and `random`."""

    #: Whether a draw went by a float that is no simple fraction.
    _used_floats = False

    def __init__(self) -> None:
        self.gauss_next = None

    def _pick(self, count: int) -> int:
        """One of `count` equally likely options."""
        raise NotImplementedError

    def _pick_between(self, cuts: tuple[int, ...]) -> int:
        """The j for which u lies in [cuts[j], cuts[j + 1]) / cuts[-1]. The cuts rise strictly."""
        raise NotImplementedError

    def randrange(self, start: int, *rest: Any, **named: Any) -> int:
        if type(start) is int and start > 0 and not (rest or named):
            return self._pick(start)
        picker: Any = SimpleNamespace(_randbelow=self._pick)  # all that Python's method uses
        return random.Random.randrange(picker, start, *rest, **named)

    def randint(self, a: int, b: int) -> int:
        # Python's method uses one or the other, by its version.
        picker: Any = SimpleNamespace(_randbelow=self._pick, randrange=self.randrange)
        return random.Random.randint(picker, a, b)

    def getrandbits(self, k: int, /) -> int:
        return self._pick(1 << index(k))

    def choice(self, seq: Any) -> Any:
        if not len(seq):
            raise IndexError("cannot choose from an empty sequence")
        return seq[self._pick(len(seq))]

    def choices(
        self, population: Any, weights: Any = None, *, cum_weights: Any = None, k: int = 1
    ) -> list[Any]:
        if weights is None and cum_weights is None:
            return [self.choice(population) for _ in range(k)]
        weights = weights if isinstance(weights, int | None) else list(weights)
        _PYTHONS.choices(population, weights, cum_weights=cum_weights, k=0)  # for its errors
        totals = [Fraction(0)]
        for given in cum_weights if weights is None else weights:
            weight = self._exact(given)
            totals.append(weight if weights is None else totals[-1] + weight)
        _, ends = over_one_scale(totals[1:])
        # Python bisects the running totals even if a weight is negative, as rounding may leave one.
        cuts = tuple(sorted({0, *(end for end in ends if 0 < end <= ends[-1])}))
        drawn = (cuts[self._pick_between(cuts)] for _ in range(k))
        return [population[bisect_right(ends, low, 0, len(ends) - 1)] for low in drawn]

    def _exact(self, number: Any) -> Fraction:
        if number in (0, 1):
            return Fraction(1 if number else 0)
        if isinstance(number, Rational):
            return exact(number)
        read, may_be_rounded = read_drawn(float(number), False)
        self._used_floats = self._used_floats or may_be_rounded
        return read

    def sample(self, population: Any, k: int, *, counts: Any = None) -> list[Any]:
        if counts is not None:  # Python's own method samples a range, by this one
            return super().sample(population, k, counts=counts)
        if type(population) not in (range, list) and not isinstance(population, Sequence):
            raise TypeError("the population must be a sequence; use sorted() on a set or dict")
        return [*map(population.__getitem__, self._distinct(len(population), k))]

    def _distinct(self, total: int, k: int) -> list[int]:
        """`k` numbers below `total`. Each draw counts among those that are left, in order."""
        if not 0 <= k <= total:
            raise ValueError("the sample is larger than the population, or negative")
        if total <= 64 * k:
            left, drawn = [*range(total)], []
            for count in range(total, total - k, -1):
                drawn.append(left.pop(self._pick(count)))
            return drawn
        drawn, taken = [], list[int]()
        for _ in range(k):
            pick = self._pick(total - len(taken))
            # Below taken[i], exactly taken[i] - i numbers are left.
            skipped = bisect_right(range(len(taken)), pick, key=lambda i: taken[i] - i)
            taken.insert(skipped, pick + skipped)
            drawn.append(pick + skipped)
        return drawn

    def shuffle(self, x: Any) -> None:
        """Draw the new order, and bring it about by the very swaps that Python would make.

        Which swaps are made shows in an array of rows, which are views and overwrite each other.
        """
        order = self._distinct(len(x), len(x))
        held, place_of = list(range(len(x))), list(range(len(x)))
        for place in range(len(x) - 1, 0, -1):
            source, displaced = place_of[order[place]], held[place]
            x[place], x[source] = x[source], x[place]
            held[source], place_of[displaced] = displaced, source

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise RuntimeError("a mechanism may not seed, copy or rewind its rng")

    seed = getstate = setstate = _refuse


class FixedDraws(Draws):
    """Draws that are known in advance: the listed numbers, then those that `seed` gives."""

    def __init__(self, listed: Sequence[Fraction] = (), seed: Any = 0) -> None:
        self.gauss_next = None
        self._listed = listed
        self._seed = seed
        self._stream: random.Random | None = None
        self._used = 0
        #: The seeded numbers that needed more than a float's bits, by their place.
        self._extended: dict[int, Fraction] = {}

    def _next(self) -> Fraction | float:
        self._used += 1
        if self._used <= len(self._listed):
            return self._listed[self._used - 1]
        if self._stream is None:
            self._stream = random.Random(self._seed)
        return self._stream.random()

    def _pick(self, count: int) -> int:
        number = self._next()
        top, bottom = number.as_integer_ratio()
        cell, rest = divmod(top * count, bottom)
        if self._used <= len(self._listed) or (bottom - rest) << _BITS >= count * bottom:
            return cell
        return self._extend(number, count, lambda cell: cell)

    def _pick_between(self, cuts: tuple[int, ...]) -> int:
        def option(cell: int) -> int:
            return bisect_right(cuts, cell) - 1

        number = self._next()
        if self._used > len(self._listed):
            return self._extend(number, cuts[-1], option)
        return option(math.floor(number * cuts[-1]))

    def _extend(self, number: Fraction | float, count: int, option: Callable[[int], int]) -> int:
        """The option of floor(u * count), where `number` is only the first bits of u.

        More bits are drawn for as long as they could matter, so the draw is exactly fair. They come
        from a stream of their own, which leaves the later draws as they are.
        """
        top, bits, more = int(number * 2**_BITS), _BITS, None
        while (first := option(top * count >> bits)) != option((top + 1) * count - 1 >> bits):
            more = more or random.Random(f"{self._seed} {self._used} {number}")
            top, bits = top << _BITS | int(more.random() * 2**_BITS), bits + _BITS
        if more:
            self._extended[self._used - 1] = Fraction(top, 1 << bits)
        return first

    def random(self) -> float:
        return min(float(self._next()), 1 - 2**-53)


def draws_of(call: Call) -> FixedDraws:
    if call.draws or call.seed is None:
        return FixedDraws(call.draws)
    return FixedDraws(seed=call.seed)


def numbers_used(*runs: FixedDraws) -> tuple[Fraction, ...]:
    """Exact numbers that give the draws made so far by each of these, which began alike."""
    again = FixedDraws(runs[0]._listed, runs[0]._seed)
    numbers = [Fraction(again._next()) for _ in range(max(run._used for run in runs))]
    for run in runs:
        for place, number in run._extended.items():
            numbers[place] = max(numbers[place], number)  # further bits only add to it
    return tuple(numbers)
