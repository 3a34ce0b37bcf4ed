"""Every way in which a function's draws can fall.

Each draw is read off a uniform number of its own in [0, 1). So a run holds on a box, which has
an interval for each draw, and the boxes of a function's runs fill the unit cube.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeVar

T = TypeVar("T")
Box = tuple[tuple[Fraction | int, Fraction | int], ...]


def volume(box: Box) -> Fraction | int:
    return math.prod(high - low for low, high in box)


def overlap(one: Box, other: Box) -> bool:
    """Whether the same draws can give both runs. A draw that a run does not make is free."""
    return all(max(a[0], b[0]) < min(a[1], b[1]) for a, b in zip(one, other, strict=False))


def all_runs(call: Callable[["Rng"], T]) -> Iterator[tuple[Box, T]]:
    pending: list[Box] = [()]
    while pending:
        rng = Rng(pending.pop(), pending)
        returned = call(rng)
        yield tuple(rng.box), returned


class Rng:
    """Draws at the low corner of a box. The part that would draw otherwise is left for later."""

    def __init__(self, box: Box, pending: list[Box]) -> None:
        self.box = list(box)
        self._pending = pending
        self._made = 0

    def below(self, draw: int, cut: Fraction | int) -> bool:
        low, high = self.box[draw]
        if low < cut < high:
            self._pending.append((*self.box[:draw], (cut, high), *self.box[draw + 1 :]))
            self.box[draw] = (low, cut)
        return low < cut

    def random(self) -> "Uniform":
        if self._made == len(self.box):
            self.box.append((0, 1))
        self._made += 1
        return Uniform(self, self._made - 1)

    def choices(self, population: Sequence[T], weights: Any = None, *, k: int = 1) -> list[T]:
        parts = [_fraction(weight) for weight in weights or [1] * len(population)]
        cuts = [Fraction(sum(parts[: at + 1]), sum(parts)) for at in range(len(parts))]
        numbers = [self.random() for _ in range(k)]
        return [population[next(at for at, cut in enumerate(cuts) if u < cut)] for u in numbers]

    def choice(self, population: Sequence[T]) -> T:
        return self.choices(population)[0]

    def randrange(self, *bounds: int) -> int:
        return self.choice(range(*bounds))

    def randint(self, low: int, high: int) -> int:
        return self.randrange(low, high + 1)

    def getrandbits(self, bits: int) -> int:
        return self.randrange(2**bits)

    def sample(self, population: Sequence[T], k: int) -> list[T]:
        left = list(population)
        return [left.pop(self.randrange(len(left))) for _ in range(k)]

    def shuffle(self, elements: list[Any]) -> None:
        elements[:] = self.sample(elements, len(elements))


class Uniform:
    """What `random()` gives. It can only be compared with numbers, and equals none of them."""

    def __init__(self, rng: Rng, draw: int) -> None:
        self._rng, self._draw = rng, draw

    def __lt__(self, cut: float | Fraction) -> bool:
        return self._rng.below(self._draw, _fraction(cut))

    def __gt__(self, cut: float | Fraction) -> bool:
        return not self < cut

    __le__, __ge__ = __lt__, __gt__


def _fraction(number: float | Fraction) -> Fraction | int:
    return Fraction(number).limit_denominator(10**6) if isinstance(number, float) else number
