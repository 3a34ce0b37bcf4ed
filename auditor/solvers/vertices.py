"""A linear program that HiGHS solves in floats, and that can then be finished exactly."""

from collections.abc import Iterable, Sequence

import numpy as np

from auditor.solvers.highs import TIGHT_SIMPLEX, least_cost, new_solver
from auditor.solvers.pivots import Vertex, WholeForm, optimum


class ExactProgram:
    """Minimises over `count` non-negative variables. Each row says: this form is at least that."""

    def __init__(self, count: int, rows: Iterable[tuple[WholeForm, int]]) -> None:
        self._highs = new_solver(**TIGHT_SIMPLEX)
        self._count = count
        self._forms: list[WholeForm] = []
        self._sides: list[int] = []
        self._highs.addVars(count, np.zeros(count), np.full(count, np.inf))
        self.add(rows)

    def __len__(self) -> int:
        return len(self._forms)

    def add(self, rows: Iterable[tuple[WholeForm, int]]) -> None:
        sides, starts, variables, terms = [], [], list[int](), list[float]()
        for form, side in rows:
            self._forms.append(form)
            self._sides.append(side)
            largest = max(map(abs, form.values()), default=1)
            sides.append(side / largest)
            starts.append(len(variables))
            variables += form
            terms += (term / largest for term in form.values())
        tops = np.full(len(sides), np.inf)
        self._highs.addRows(len(sides), sides, tops, len(terms), starts, variables, terms)

    def put(self, row: int, form: WholeForm, side: int) -> None:
        """Replace a row that was added with the side 1. The new side must be positive too."""
        old, was = self._forms[row], self._sides[row]
        for variable in sorted(old.keys() | form.keys()):
            if old.get(variable, 0) * side != form.get(variable, 0) * was:
                self._highs.changeCoeff(row, variable, form.get(variable, 0) / side)
        self._forms[row], self._sides[row] = form, side

    def aim(self, costs: Sequence[float]) -> None:
        """Set the costs of the first variables."""
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def estimate(self) -> float:
        """The least cost, roughly. The program must be feasible and bounded."""
        return least_cost(self._highs)

    def point(self) -> list[float]:
        """Where the last estimate was reached."""
        return list(self._highs.getSolution().col_value)

    def exact(self, cost: WholeForm) -> Vertex:
        """The exact optimum for `cost`. It is quick if the last estimate aimed at the same."""
        _, listed = self._highs.getBasicVariables()
        basic = [v if v >= 0 else self._count - 1 - v for v in listed.tolist()]
        return optimum(self._count, self._forms, self._sides, cost, basic)
