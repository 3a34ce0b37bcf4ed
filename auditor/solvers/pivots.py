"""The exact optimum of a linear program, from a basis that floats have suggested.

The program minimises a cost over non-negative variables, each row being at least its side. Row i
has the slack variable `count + i`.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import heapify, heappop, heappush

from auditor.model.errors import Undecided

WholeForm = Mapping[int, int]  # a whole coefficient, not 0, for each variable that has one

_RIGHT = -1  # the key under which an equation keeps its right side


@dataclass(frozen=True)
class Vertex:
    """An optimum with its proof: the price of each row. What is 0 is left out of both."""

    values: dict[int, Fraction]
    prices: dict[int, Fraction]


class _Basis:
    def __init__(self, count: int, forms: Sequence[WholeForm], basic: set[int]) -> None:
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

    def slopes(self, cost: WholeForm) -> tuple[dict[int, int], int]:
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


def _solved(forms: Sequence[WholeForm], sides: Sequence[int]) -> tuple[dict[int, int], int]:
    if (found := solution(forms, sides)) is None:
        raise Undecided("HiGHS gave a basis that is singular in exact numbers")
    return found


def optimum(
    count: int,
    forms: Sequence[WholeForm],
    sides: Sequence[int],
    cost: WholeForm,
    start: Iterable[int],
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


def solution(
    forms: Sequence[Mapping[int, int]], sides: Sequence[int]
) -> tuple[dict[int, int], int] | None:
    """The unknowns that are not 0, as numerators and one positive denominator; None if singular.

    The shortest equation is always eliminated next, which keeps the others short.
    """
    open_ = {i: {**form, _RIGHT: sides[i]} for i, form in enumerate(forms)}
    holders: dict[int, set[int]] = defaultdict(set)
    for i, form in enumerate(forms):
        for unknown in form:
            holders[unknown].add(i)
    queue = [(len(equation), i) for i, equation in open_.items()]
    heapify(queue)
    pivots = []
    while queue:
        length, i = heappop(queue)
        if i not in open_ or len(open_[i]) != length:
            continue
        equation = open_.pop(i)
        unknowns = [unknown for unknown in equation if unknown != _RIGHT]
        if not unknowns:
            return None
        for unknown in unknowns:
            holders[unknown].discard(i)
        pivot = min(unknowns, key=lambda unknown: len(holders[unknown]))
        pivots.append((pivot, equation))
        for j in list(holders[pivot]):
            open_[j] = reduced = _without(pivot, open_[j], equation)
            for unknown in unknowns:
                (holders[unknown].add if unknown in reduced else holders[unknown].discard)(j)
            heappush(queue, (len(reduced), j))
    return _substituted(pivots)


def _without(pivot: int, equation: dict[int, int], other: dict[int, int]) -> dict[int, int]:
    keep, drop = other[pivot], equation[pivot]
    terms = {key: keep * term for key, term in equation.items()}
    for key, term in other.items():
        terms[key] = terms.get(key, 0) - drop * term
    common = math.gcd(*terms.values()) or 1
    return {key: term // common for key, term in terms.items() if term or key == _RIGHT}


def _substituted(pivots: list[tuple[int, dict[int, int]]]) -> tuple[dict[int, int], int]:
    values: dict[int, int | Fraction] = {}
    for pivot, equation in reversed(pivots):
        rest = equation[_RIGHT] - sum(c * values[v] for v, c in equation.items() if v in values)
        if rest:
            whole, left = divmod(rest, equation[pivot])
            values[pivot] = Fraction(rest, equation[pivot]) if left else whole
    scale = math.lcm(*(value.denominator for value in values.values()))
    return {v: value.numerator * (scale // value.denominator) for v, value in values.items()}, scale
