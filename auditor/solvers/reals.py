"""Exact questions about non-negative reals under linear rows, answered by Z3."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from auditor.model.errors import Undecided
from auditor.solvers.rows import Form, Row


def _number(value: int | Fraction) -> str:
    text = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return text if value >= 0 else f"(- {text})"


def _sum(form: Form) -> str:
    return "(+ 0.0 " + " ".join(f"(* {_number(c)} x{v})" for v, c in form.items()) + ")"


def _assertions(rows: Iterable[Row]) -> str:
    return "".join(f"(assert (>= {_sum(form)} {_number(bound)}))" for form, bound in rows)


def preload() -> None:
    """Import Z3 in this process, so that the workers forked from now on need not."""
    import z3  # noqa: F401


class Reals:
    """`count` variables under standing rows. Text is sent, as building terms in Python is slow."""

    def __init__(self, count: int, rows: Iterable[Row] = ()) -> None:
        import z3

        self._z3, self._count = z3, count
        self._context = z3.Context()
        declarations = "".join(f"(declare-const x{v} Real)" for v in range(count))
        signs: list[Row] = [({v: 1}, 0) for v in range(count)]
        self._standing = declarations + _assertions([*signs, *rows])
        self._send(self._standing)

    def _send(self, script: str) -> str:
        return str(self._z3.Z3_eval_smtlib2_string(self._context.ref(), script)).strip()

    def feasible(self, rows: Iterable[Row]) -> bool:
        answer = self._send(f"(push){_assertions(rows)}(check-sat)(pop)")
        if answer not in ("sat", "unsat"):
            raise Undecided(f"Z3 answered {answer!r}")
        return answer == "sat"

    def point(self, rows: Sequence[Row]) -> list[Fraction] | None:
        """Any solution. A new solver finds it, so it does not depend on the earlier questions."""
        if not self.feasible(rows):
            return None
        z3 = self._z3
        solver = z3.Solver(ctx=(context := z3.Context()))
        solver.from_string(self._standing + _assertions(rows))
        if solver.check() != z3.sat:
            raise Undecided(f"Z3 gave up: {solver.reason_unknown()}")
        model: Any = solver.model()
        found = (model.eval(z3.Real(f"x{v}", context), True) for v in range(self._count))
        return [Fraction(value.as_fraction()) for value in found]

    def least(self, rows: Sequence[Row], wanted: Sequence[int]) -> list[Fraction] | None:
        """The values of `wanted` with the least sum, and of those the first in their order.

        That point is unique, so it does not depend on how the solver finds it.
        """
        if not self.feasible(rows):
            return None
        z3 = self._z3
        variables = [z3.Real(f"x{v}") for v in wanted]
        optimiser = z3.Optimize()
        optimiser.from_string(self._standing + _assertions(rows))
        for objective in (z3.Sum(variables), *variables):
            optimiser.minimize(objective)
        if optimiser.check() != z3.sat:
            raise Undecided(f"Z3 gave up: {optimiser.reason_unknown()}")
        model: Any = optimiser.model()
        return [Fraction(model.eval(x, model_completion=True).as_fraction()) for x in variables]
