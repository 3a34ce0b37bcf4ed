"""Clauses over true and false, solved by CaDiCaL. A literal is a variable's number, or minus it."""

from collections.abc import Sequence


class Sat:
    def __init__(self) -> None:
        from pysat.solvers import Cadical153

        self._solver, self._count = Cadical153(), 0
        self.add = self._solver.add_clause

    def variable(self) -> int:
        self._count += 1
        return self._count

    def at_most_one(self, variables: Sequence[int]) -> None:
        """Each new variable is true once one of those before it is."""
        earlier = variables[0] if variables else 0
        for variable in variables[1:]:
            self.add([-earlier, -variable])
            if variable != variables[-1]:
                self.add([-earlier, later := self.variable()])
                self.add([-variable, earlier := later])

    def solve(self, assumed: Sequence[int]) -> bool:
        return bool(self._solver.solve(assumed))

    def true(self) -> set[int]:
        """The literals that hold in the solution that was just found."""
        return set(self._solver.get_model())

    def core(self) -> set[int]:
        """Those of the assumed literals that were enough to leave no solution."""
        return set(self._solver.get_core() or ())
