"""Branch and cut on 0/1 variables. HiGHS proposes the duals, and whole numbers check them."""

import heapq
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from auditor.model.calls import Outcome
from auditor.model.market import Edge, Market
from auditor.solvers.highs import new_solver, run

FloatArray = NDArray[numpy.float64]
Fixed = dict[int, int]  # the variables that a branch has decided

TOLERANCE = 1e-6
_MOST_EDGES = 50_000  # beyond this, one linear program takes longer than anyone waits
_UNIT = 2**40  # duals are rounded to multiples of 1 / _UNIT
_LARGEST_DUAL = 2**12


class Limit(NamedTuple):
    """The sum of `factors` times the variables `columns` is `bound`, or at most that."""

    columns: Sequence[int]
    factors: Sequence[int]
    bound: int
    equal: bool = False


class Program(ABC):
    """A problem on the complete graph. Variable e is edge e, and `extra` more follow the edges."""

    branches_on_extra = False

    def __init__(self, market: Market, whole: Mapping[Edge, int]) -> None:
        self.market = market
        self.n = market.n
        self.k = market.size.k or 0
        self.whole = whole
        self.ends = numpy.triu_indices(self.n, 1)
        self.edges = list(zip(self.ends[0].tolist(), self.ends[1].tolist(), strict=True))
        self.top = max(max(whole.values()), 1)
        self.costs = numpy.array([whole[edge] / self.top for edge in self.edges])
        #: The variable of each pair of agents.
        self.number = self.square(numpy.arange(len(self.edges)))
        self.weights = self.square(self.costs)

    @property
    def extra(self) -> int:
        return 0

    def square(self, values: NDArray[Any]) -> NDArray[Any]:
        table = numpy.zeros((self.n, self.n), values.dtype)
        table[self.ends] = values[: len(self.edges)]
        return table + table.T

    def star(self, agent: int) -> list[int]:
        return [int(e) for e in numpy.delete(self.number[agent], agent)]

    @abstractmethod
    def limits(self) -> list[Limit]:
        """Rows that every outcome obeys."""

    def cuts(self, point: FloatArray) -> list[Limit]:
        """More such rows, which the square table `point` breaks."""
        return []

    @abstractmethod
    def rounded(self, point: FloatArray) -> Outcome:
        """A valid outcome near `point`. If `point` marks the edges of one, it must be that one."""

    @abstractmethod
    def improved(self, outcome: Outcome) -> Outcome:
        """An outcome that local changes make heavier."""


def branch_and_cut(program: Program, deadline: float) -> Iterator[tuple[Outcome, int | None]]:
    """Valid outcomes, some with a bound on all that are heavier than the best so far."""
    yield (best := program.rounded(numpy.zeros_like(program.weights))), None
    yield (best := program.improved(best)), None
    if len(program.edges) > _MOST_EDGES:
        return

    def value(outcome: Outcome) -> int:
        return sum(program.whole[edge] for edge in program.market.chosen(outcome))

    relaxation = _Relaxation(program, deadline)
    edges, size = len(program.edges), len(program.market.chosen(best))
    # The highest bound goes first, and among equals the newest.
    waiting: list[tuple[int, int, Fixed]] = [(-size * program.top, 0, {})]
    made = 0
    while waiting and -waiting[0][0] > value(best):
        yield best, -waiting[0][0]
        above, _, fixed = heapq.heappop(waiting)
        ones = [e for e, bit in fixed.items() if bit and e < edges]
        if len(ones) == size or sum(e < edges for e in fixed) == edges:
            # Every outcome has `size` edges, so this branch holds one at most.
            point = numpy.zeros(edges)
            point[ones] = 1
            best = max(best, program.rounded(program.square(point)), key=value)
            continue
        bound, point = relaxation.solve(fixed, value(best))
        if (bound := min(bound, -above)) <= value(best):
            continue
        best = max(best, program.improved(program.rounded(program.square(point))), key=value)
        variable = _branching_variable(
            point if program.branches_on_extra else point[:edges], fixed, edges
        )
        for bit in (0, 1):
            made += 1
            heapq.heappush(waiting, (-bound, -made, {**fixed, variable: bit}))
    yield best, 0


def _branching_variable(point: FloatArray, fixed: Fixed, edges: int) -> int:
    """An extra variable in doubt, or an edge in doubt, or else one that the point has."""
    doubt = numpy.minimum(point, 1 - point)
    score = numpy.where(doubt > TOLERANCE, 2 + doubt, point)
    score[edges:] = numpy.where(doubt[edges:] > TOLERANCE, 4 + doubt[edges:], -1)
    score[list(fixed)] = -2
    return int(score.argmax())


class _Relaxation:
    def __init__(self, program: Program, deadline: float) -> None:
        self._program = program
        self._deadline = deadline
        self._count = count = len(program.edges) + program.extra
        whole = [program.whole[edge] * _UNIT for edge in program.edges]
        self._costs = numpy.array(whole + [0] * program.extra, dtype=object)
        self._limits: list[Limit] = []
        self._all = numpy.arange(count, dtype=numpy.int32)
        self._highs = new_solver(presolve="off")
        self._highs.addVars(count, numpy.zeros(count), numpy.ones(count))
        self._highs.changeColsCost(len(program.edges), self._all, -program.costs)
        self._add(program.limits())

    def _add(self, limits: list[Limit]) -> None:
        self._limits += limits
        starts = numpy.cumsum([0, *(len(limit.columns) for limit in limits)], dtype=numpy.int32)
        self._highs.addRows(
            len(limits),
            numpy.array([limit.bound if limit.equal else -numpy.inf for limit in limits], float),
            numpy.array([limit.bound for limit in limits], float),
            starts[-1],
            starts[:-1],
            numpy.array([column for limit in limits for column in limit.columns], numpy.int32),
            numpy.array([factor for limit in limits for factor in limit.factors], float),
        )

    def solve(self, fixed: Fixed, enough: int) -> tuple[int, FloatArray]:
        """A bound on the outcomes that agree with `fixed`, and a point to be guided by."""
        highs, program = self._highs, self._program
        low, high = numpy.zeros(self._count), numpy.ones(self._count)
        low[list(fixed)] = high[list(fixed)] = list(fixed.values())
        highs.changeColsBounds(self._count, self._all, low, high)
        while True:
            left = max(self._deadline - time.monotonic(), 0.01)
            highs.setOptionValue("time_limit", highs.getRunTime() + left)
            status = run(highs)
            if status == "kInfeasible":
                ray = numpy.array(highs.getDualRay()[2], float)
                ray /= max(abs(ray).max(initial=0), TOLERANCE)
                # Under costs of 0 any outcome is worth 0, so a bound below that leaves none.
                if any(self._bound(sign * ray, 0 * self._costs, low, high) < 0 for sign in (1, -1)):
                    return -1, low
            solution = highs.getSolution()
            point = numpy.nan_to_num(solution.col_value) if solution.value_valid else low
            bound = self._bound(-numpy.array(solution.row_dual), self._costs, low, high)
            if bound <= enough or status != "kOptimal":
                return bound, point
            if time.monotonic() > self._deadline or not (
                new := program.cuts(program.square(point))
            ):
                return bound, point
            self._add(new)

    def _bound(
        self, duals: FloatArray, costs: NDArray[Any], low: FloatArray, high: FloatArray
    ) -> int:
        """Weak duality holds for any duals of the right sign, however poor or rounded.

        Take each row times its dual from the costs. What is left of a cost is then worth at most
        its value at the better end of that variable's range.
        """
        duals = numpy.nan_to_num(duals).clip(-_LARGEST_DUAL, _LARGEST_DUAL)
        total, taken = 0, [0] * self._count
        for row in numpy.flatnonzero(duals).tolist():
            limit, dual = self._limits[row], round(float(duals[row]) * _UNIT)
            if dual > 0 or limit.equal:
                total += dual * limit.bound
                for column, factor in zip(limit.columns, limit.factors, strict=True):
                    taken[column] += dual * factor
        top = self._program.top
        left = costs - numpy.array(taken, dtype=object) * top
        counted = numpy.where(left > 0, high, low) == 1
        return int(total * top + left[counted].sum()) // _UNIT
