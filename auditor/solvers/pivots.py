"""The exact optimum of a linear program, from a basis that floats have suggested.

The program minimises a cost over non-negative variables, each row being at least its side. Row i
has the slack variable `count + i`.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from auditor.model.errors import Undecided
from auditor.solvers.elimination import solution

Whole = Mapping[int, int]  # a whole coefficient, not 0, for each variable that has one


@dataclass(frozen=True)
class Vertex:
    """An optimum with its proof: the price of each row. What is 0 is left out of both."""

    values: dict[int, Fraction]
    prices: dict[int, Fraction]


class _Basis:
    def __init__(self, count: int, forms: Sequence[Whole], basic: set[int]) -> None:
        self._count, self._forms, self._basic = count, forms, basic
        self._tight = [i for i in range(len(forms)) if count + i not in basic]
        self._square = [{v: c for v, c in forms[i].items() if v in basic} for i in self._tight]

    def values(self, sides: Sequence[int]) -> tuple[dict[int, int], int]:
        """Each variable and slack that is not 0, over one denominator."""
        values, scale = _solved(self._square, [sides[i] for i in self._tight])
        for i, form in enumerate(self._forms):
            slack = -sides[i] * scale
            for v, c in form.items():
                if v in values:
                    slack += c * values[v]
            if slack:
                values[self._count + i] = slack
        return values, scale

    def slopes(self, cost: Whole) -> tuple[dict[int, int], int]:
        """How fast `cost` grows with each variable outside the basis, over one denominator."""
        if not cost:
            return {}, 1
        columns: dict[int, dict[int, int]] = {v: {} for v in self._basic if v < self._count}
        for i, form in zip(self._tight, self._square, strict=True):
            for v, c in form.items():
                columns[v][i] = c
        prices, scale = _solved(list(columns.values()), [cost.get(v, 0) for v in columns])
        slopes = defaultdict(int, {v: c * scale for v, c in cost.items()})
        for i, price in prices.items():
            slopes[self._count + i] = price
            for v, c in self._forms[i].items():
                slopes[v] -= price * c
        return slopes, scale


def _solved(forms: Sequence[Whole], sides: Sequence[int]) -> tuple[dict[int, int], int]:
    if (found := solution(forms, sides)) is None:
        raise Undecided("HiGHS gave a basis that is singular in exact numbers")
    return found


def optimum(
    count: int, forms: Sequence[Whole], sides: Sequence[int], cost: Whole, start: Iterable[int]
) -> Vertex:
    """Pivot from the basic variables `start` until no value and no slope is negative.

    That test is the whole proof of optimality, and `start` nearly always passes it at once. If
    not, the least-index criss-cross rule ends from any basis, feasible or not.
    """
    basic = set(start)
    if len(basic) != len(forms):
        raise Undecided("HiGHS gave no basis")
    while True:
        basis = _Basis(count, forms, basic)
        (values, scale), (slopes, per) = basis.values(sides), basis.slopes(cost)
        wrong = [v for table in (values, slopes) for v, number in table.items() if number < 0]
        if not wrong:
            return Vertex(
                {v: Fraction(x, scale) for v, x in sorted(values.items()) if v < count},
                {v - count: Fraction(y, per) for v, y in sorted(slopes.items()) if v >= count},
            )
        first = min(wrong)
        if first in basic:
            rates, _ = basis.slopes({first: 1} if first < count else forms[first - count])
            partners = [v for v, rate in rates.items() if rate > 0 and v not in basic]
        else:
            push = [(first == count + i) - form.get(first, 0) for i, form in enumerate(forms)]
            partners = [v for v, rate in basis.values(push)[0].items() if rate < 0 and v in basic]
        if not partners:
            raise Undecided("a linear program has no optimum in exact numbers")
        basic ^= {first, min(partners)}
