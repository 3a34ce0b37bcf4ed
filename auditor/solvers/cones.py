"""The least cost of weights in [0, 1] that obey homogeneous rows. Some may have to sum to 1.

HiGHS suggests each answer in floats. It is then confirmed in whole numbers, or left to Z3.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from auditor.model.returns.floats import over_one_scale
from auditor.solvers.highs import TIGHT_SIMPLEX, least_cost, new_solver
from auditor.solvers.reals import Reals
from auditor.solvers.rows import Pair, Row

# Multipliers are rounded to multiples of 1/_GRID. That is exact if their denominators are small.
_GRID = 8 * math.lcm(*range(1, 17))
# Where a bound must be exactly 0, a coarser grid keeps large costs within a float's precision.
_COARSE_GRID = math.lcm(*range(1, 11))
_CLOSE, _ROUNDING = 1e-4, 1e-9
_OPTIONS = TIGHT_SIMPLEX | {"presolve": "off", "simplex_scale_strategy": 0}


def whole_numbers(values: Sequence[Fraction]) -> tuple[int, ...]:
    """The smallest whole numbers in the same proportions."""
    _, scaled = over_one_scale(values)
    common = math.gcd(*scaled) or 1
    return tuple(value // common for value in scaled)


class Cone:
    """`count` variables. Each row, whose coefficients are whole, is at least 0."""

    def __init__(self, count: int, rows: Iterable[Mapping[int, Any]]) -> None:
        self._highs = new_solver(**_OPTIONS)
        self._count = count
        self._all = np.arange(count, dtype=np.int32)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.addRow(0, 0, 0, [], [])
        #: The terms of each row. The first is the sum that is 1; the rows of pairs come last.
        self._terms: list[list[tuple[int, int]]] = [[]]
        self._add([list(row.items()) for row in rows])
        self._standing = len(self._terms)
        self._row_of: dict[Pair, int] = {}
        self._binding: set[int] = set()
        self._cost: list[int] = []
        self._scale = 1
        self._solution: Any = None
        self._estimate = 0.0

    def _add(self, rows: list[list[tuple[int, int]]]) -> None:
        starts = np.cumsum([0, *map(len, rows)])[:-1]
        variables, terms = ([term[side] for row in rows for term in row] for side in (0, 1))
        lows, tops = np.zeros(len(rows)), np.full(len(rows), np.inf)
        self._highs.addRows(len(rows), lows, tops, len(terms), starts, variables, terms)
        self._terms += rows

    def normalise(self, variables: Iterable[int]) -> None:
        """From now on, these sum to 1."""
        old, new = {v for v, _ in self._terms[0]}, set(variables)
        if not old:
            self._highs.changeRowBounds(0, 1, 1)
        for variable in old ^ new:
            self._highs.changeCoeff(0, variable, int(variable in new))
        self._terms[0] = [(variable, 1) for variable in sorted(new)]

    def order(self, pairs: set[Pair]) -> None:
        """From now on, just these pairs hold."""
        if new := sorted(pairs - self._row_of.keys()):
            self._row_of |= {pair: len(self._terms) + i for i, pair in enumerate(new)}
            self._binding |= {self._row_of[pair] for pair in new}
            self._add([[(high, 1), (low, -1)] for high, low in new])
        wanted = {self._row_of[pair] for pair in pairs}
        for row in wanted ^ self._binding:
            self._highs.changeRowBounds(row, 0 if row in wanted else -math.inf, math.inf)
        self._binding = wanted

    def solve(self, cost: list[int], scale: int) -> None:
        """Minimise `cost / scale`. The other methods read this."""
        self._cost, self._scale = cost, scale
        self._highs.changeColsCost(self._count, self._all, np.array([c / scale for c in cost]))
        self._estimate, self._solution = least_cost(self._highs), self._highs.getSolution()

    def below_zero(self, cost: list[int], surely: bool = True) -> tuple[int, ...] | None:
        """A point of the cone where the cost is negative. Nothing may have been normalised.

        Any point scales into [0, 1]. `None` is a proof that there is none only if `surely`.
        """
        if min(cost) >= 0:
            return None
        self.solve(cost + [0] * (self._count - len(cost)), max(map(abs, cost)))
        point = self.point() if self._estimate < -_ROUNDING else None
        if point and sum(term * x for term, x in zip(cost, point, strict=False)) < 0:
            return point
        if not surely or self._bound(_COARSE_GRID, 0) >= 0:
            return None
        rows: list[Row] = [(dict(self._terms[row]), 0) for row in self._rows()]
        found = Reals(self._count, rows).point([({v: -c for v, c in enumerate(cost)}, 1)])
        return None if found is None else whole_numbers(found)

    def rough_point(self) -> list[float]:
        """About where the cost is least."""
        return self._solution.col_value  # type: ignore[no-any-return]

    def at_least(self, goal: Fraction) -> Fraction:
        """A proved lower bound on the cost. It reaches `goal` if the least cost does."""
        bound = self.dual_bound()
        if bound < goal and self._estimate > goal - _CLOSE * (1 + goal):
            return self.least()[0]
        return bound

    def dual_bound(self) -> Fraction:
        """For a cost that has no negative term."""
        return max(self._bound(_GRID, 1), Fraction(0))

    def _bound(self, grid: int, total: int) -> Fraction:
        """Weak duality holds for any multipliers of the right sign, so rounding cannot break it.

        The cost is a multiple of the first row's `total`, plus multiples of rows that are at least
        0, plus a rest. As no variable is above 1, that is at least the sum of its negative terms.
        """
        unit = grid * self._scale
        left = [term * grid for term in self._cost]
        prices = self._solution.row_dual
        used = [0] + [
            row
            for row, price in enumerate(prices)
            if price > 0 and row and (row < self._standing or row in self._binding)
        ]
        multipliers = [_times(prices[row], unit) for row in used]
        for row, multiplier in zip(used, multipliers, strict=True):
            for variable, term in self._terms[row]:
                left[variable] -= multiplier * term
        return Fraction(multipliers[0] * total + sum(term for term in left if term < 0), unit)

    def point(self) -> tuple[int, ...] | None:
        """The rough point in whole numbers, if that obeys every row exactly."""
        near = {x: Fraction(max(x, 0)).limit_denominator(10_000) for x in set(self.rough_point())}
        point = whole_numbers([near[x] for x in self.rough_point()])
        sums = (sum(term * point[v] for v, term in self._terms[row]) for row in self._rows())
        is_zero = self._terms[0] and not self._sum(point)
        return None if is_zero or min(sums, default=0) < 0 else point

    def least(self) -> tuple[Fraction, tuple[int, ...]]:
        """The exact least cost, and a multiple of a point that has it."""
        if point := self.point():
            paid = sum(term * x for term, x in zip(self._cost, point, strict=True))
            value = Fraction(paid, self._scale * self._sum(point))
            if value == self.dual_bound():
                return value, point
        return self._least_by_z3()

    def _least_by_z3(self) -> tuple[Fraction, tuple[int, ...]]:
        total = self._count  # a further variable
        rows: list[Row] = [(dict(self._terms[row]), 0) for row in self._rows()]
        rows += [({v: -1}, -1) for v in range(total)]
        rows += [({v: sign for v, _ in self._terms[0]}, sign) for sign in (1, -1)]
        rows.append(({v: -term for v, term in enumerate(self._cost)} | {total: self._scale}, 0))
        reals = Reals(total + 1, rows)
        value = reals.least([], [total])
        assert value is not None
        point = reals.least([({total: -1}, -value[0])], range(total))
        assert point is not None
        return value[0], whole_numbers(point)

    def _rows(self) -> list[int]:
        return [*range(1, self._standing), *sorted(self._binding)]

    def _sum(self, point: Sequence[int]) -> int:
        return sum(point[v] for v, _ in self._terms[0])


def _times(price: float, unit: int) -> int:
    return round(price * unit) if unit < 2**512 else round(Fraction(price) * unit)
