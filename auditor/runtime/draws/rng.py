"""The `rng` that a mechanism receives: each draw is read off one uniform number in [0, 1)."""

import math
import random
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from operator import index
from typing import Any, NoReturn

from auditor.model.calls import Call
from auditor.model.exact import exact

_BITS = 53  # in each number that `random.Random.random` gives


class Draws(random.Random):
    """Reduces the methods of `random.Random` to `_pick`, `_pick_between` and `random`."""

    def __init__(self) -> None:
        self.gauss_next = None

    def _pick(self, count: int) -> int:
        """One of `count` equally likely options."""
        raise NotImplementedError

    def _pick_between(self, cuts: tuple[int, ...]) -> int:
        """The j for which u lies in [cuts[j], cuts[j + 1]) / cuts[-1]. The cuts rise strictly."""
        raise NotImplementedError

    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> int:
        if stop is None:
            if step == 1 and type(start) is int and start > 0:
                return self._pick(start)
            if step != 1:
                raise TypeError("randrange() needs a stop when it is given a step")
            start, stop = 0, start
        start, step = index(start), index(step)
        if not step:
            raise ValueError("zero step for randrange()")
        count = -((start - index(stop)) // step)
        if count <= 0:
            raise ValueError("empty range for randrange()")
        return start + step * self._pick(count)

    def randint(self, a: int, b: int) -> int:
        return self.randrange(a, b + 1)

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
        if weights is not None and cum_weights is not None:
            raise TypeError("give weights or cumulative weights, not both")
        given = [_chance(weight) for weight in (cum_weights if weights is None else weights)]
        if weights is None:
            given = [high - low for low, high in zip([Fraction(0), *given], given, strict=False)]
        if len(given) != len(population):
            raise ValueError("the number of weights does not match the population")
        if min(given, default=0) < 0 or not any(given):
            raise ValueError("weights must not be negative, and one must be positive")
        scale = math.lcm(*(weight.denominator for weight in given))
        possible = [place for place, weight in enumerate(given) if weight]
        cuts = [0]
        for place in possible:
            cuts.append(cuts[-1] + int(given[place] * scale))
        return [population[possible[self._pick_between(tuple(cuts))]] for _ in range(k)]

    def sample(self, population: Any, k: int, *, counts: Any = None) -> list[Any]:
        if type(population) not in (range, list) and not isinstance(population, Sequence):
            raise TypeError("the population must be a sequence; use sorted() on a set or dict")
        if counts is None:
            return [*map(population.__getitem__, self._distinct(len(population), k))]
        ends = _running_totals(counts, len(population))
        return [population[bisect_right(ends, p)] for p in self._distinct(max(ends, default=0), k)]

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
        # Swapping in place treats numpy arrays and other containers as `random.shuffle` does.
        held, place_of = list(range(len(x))), list(range(len(x)))
        for place, item in enumerate(self._distinct(len(x), len(x))):
            source, displaced = place_of[item], held[place]
            x[place], x[source] = x[source], x[place]
            held[source], place_of[displaced] = displaced, source

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise RuntimeError("a mechanism may not seed, copy or rewind its rng")

    seed = getstate = setstate = _refuse


def _running_totals(counts: Iterable[int], expected: int) -> list[int]:
    totals = [0]
    for times in counts:
        totals.append(totals[-1] + max(index(times), 0))
    if len(totals) - 1 != expected:
        raise ValueError("the number of counts does not match the population")
    return totals[1:]


def _chance(weight: Any) -> Fraction:
    if isinstance(weight, str):
        raise TypeError("weights must be numbers")
    return Fraction(1 if weight else 0) if weight in (0, 1) else exact(weight, "a weight")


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
