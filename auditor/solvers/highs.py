"""Using HiGHS in a process where the user's code may use it too."""

from typing import Any

from auditor.model.errors import Undecided

#: The options for a program whose answer is then confirmed in exact numbers.
TIGHT_SIMPLEX: dict[str, Any] = {
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}


def new_solver(**options: object) -> Any:
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        solver.setOptionValue(name, value)
    return solver


def run(solver: Any) -> str:
    """Solve, and give the name of the status, such as "kOptimal".

    The first solve in a process sets up HiGHS's pool of threads, and any later solve that asks for
    another number of them is refused. So we leave no pool behind, and use any that we find.
    """
    if solver.run().name == "kError":
        solver.setOptionValue("threads", 0)  # any number; the serial simplex method uses one
        solver.run()
        solver.setOptionValue("threads", 1)
    else:
        solver.resetGlobalScheduler(False)
    return str(solver.getModelStatus().name)


def least_cost(solver: Any) -> float:
    """Solve a program that is feasible and bounded."""
    for _ in range(2):
        if run(solver) == "kOptimal":
            return float(solver.getObjectiveValue())
        solver.clearSolver()  # a basis that was kept may have gone bad
    raise Undecided("HiGHS could not solve a linear program")
