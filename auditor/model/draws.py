"""The `rng` that a mechanism receives: each draw is read off one uniform number in [0, 1)."""

import math
import random
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from operator import index
from typing import Any, NoReturn

from auditor.model.calls import Call
from auditor.model.exact import exact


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
        if not isinstance(population, Sequence):
            raise TypeError("the population must be a sequence; use sorted() on a set or dict")
        places = list(range(len(population)))
        if counts is not None:
            places = [p for p, times in zip(places, counts, strict=True) for _ in range(times)]
        if not 0 <= k <= len(places):
            raise ValueError("the sample is larger than the population, or negative")
        return [population[places.pop(self._pick(len(places)))] for _ in range(k)]

    def shuffle(self, x: Any) -> None:
        # Swapping in place treats numpy arrays and other containers as `random.shuffle` does.
        held = list(range(len(x)))
        left = held.copy()
        for place in range(len(x)):
            source = held.index(left.pop(self._pick(len(left))), place)
            x[place], x[source] = x[source], x[place]
            held[place], held[source] = held[source], held[place]

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise RuntimeError("a mechanism may not seed, copy or rewind its rng")

    seed = getstate = setstate = _refuse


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

    def _next(self) -> Fraction | float:
        self._used += 1
        if self._used <= len(self._listed):
            return self._listed[self._used - 1]
        if self._stream is None:
            self._stream = random.Random(self._seed)
        return self._stream.random()

    def _pick(self, count: int) -> int:
        top, bottom = self._next().as_integer_ratio()
        return top * count // bottom

    def _pick_between(self, cuts: tuple[int, ...]) -> int:
        return bisect_right(cuts, self._pick(cuts[-1])) - 1

    def random(self) -> float:
        return min(float(self._next()), 1 - 2**-53)


def draws_of(call: Call) -> FixedDraws:
    if call.draws or call.seed is None:
        return FixedDraws(call.draws)
    return FixedDraws(seed=call.seed)


def numbers_used(rng: FixedDraws) -> tuple[Fraction, ...]:
    """The exact numbers that `rng` has handed out so far."""
    again = FixedDraws(rng._listed, rng._seed)
    return tuple(Fraction(again._next()) for _ in range(rng._used))
