from fractions import Fraction

import highspy
import pytest

import auditor
from auditor.solvers.highs import new_solver, run


def solved_with(threads):
    solver = new_solver(threads=threads)
    solver.maximize(solver.addIntegral(lb=0, ub=3))
    return solver.getModelStatus().name == "kOptimal"


@pytest.fixture(autouse=True)
def no_pool_of_threads():
    yield
    highspy.Highs.resetGlobalScheduler(True)


def test_after_the_users_own_solve_with_threads():
    assert solved_with(3)
    [result] = auditor.ratio("greedy_matching", 4, k=2).results
    assert (result.at_least, result.at_most) == (Fraction(2), Fraction(2))
    assert auditor.bound(problem="matching", n=4).verdict == "proved"
    assert solved_with(3)


def test_the_user_can_still_choose_a_number_of_threads():
    solver = new_solver()
    solver.addVariable(0, 1)
    assert run(solver) == "kOptimal"
    assert solved_with(3)
