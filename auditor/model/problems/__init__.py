"""The built-in problems, each in a file of its own, and finding a problem by its name or key."""

import os
from typing import Any

from auditor.model.contract import METHODS
from auditor.model.errors import UsageError, unknown
from auditor.model.problem import Problem
from auditor.model.problems.allocation import Allocation
from auditor.model.problems.assignment import Assignment
from auditor.model.problems.clustering import Clustering
from auditor.model.problems.committee import Committee
from auditor.model.problems.matching import Matching
from auditor.model.problems.school_choice import SchoolChoice
from auditor.model.problems.subgraph import Subgraph
from auditor.model.problems.tour import Tour
from auditor.model.problems.two_sided import TwoSided
from auditor.model.problems.voting import Voting
from auditor.model.purpose import Purpose

PROBLEMS: dict[str, Problem] = {
    problem.name: problem
    for problem in (
        Matching(),
        Subgraph(),
        Clustering(),
        Tour(),
        TwoSided(),
        Assignment(),
        Voting(),
        SchoolChoice(),
        Allocation(),
        Committee(),
    )
}


def find_problem(problem: "str | Problem | type[Problem]") -> Problem:
    if isinstance(problem, type) and issubclass(problem, Problem):
        problem = problem()
    if isinstance(problem, Problem):
        if not hasattr(problem, "name"):
            problem.name = type(problem).__name__.lower()
        for method in METHODS:
            if not callable(getattr(problem, method)):
                raise UsageError(f"{type(problem).__name__}.{method} must be a method")
        return problem
    if not isinstance(problem, str) or problem not in PROBLEMS:
        raise unknown("problem", problem, PROBLEMS)
    return PROBLEMS[problem]


def is_built_in(problem: Problem) -> bool:
    return PROBLEMS.get(problem.name) is problem


# A user's `Problem` class may be local to a function or a file, where pickle cannot find it. But a
# worker already holds the problem, so a key for it is all that has to travel. So too for a purpose.
_HELD: dict[str, Problem | Purpose] = dict(PROBLEMS)


def key_of(value: Problem | Purpose) -> str:
    for key, held in _HELD.items():
        if held is value:
            return key
    hold(key := os.urandom(8).hex(), value)
    return key


def hold(key: str, value: Problem | Purpose) -> None:
    _HELD.setdefault(key, value)


def held_under(key: str) -> Any:
    return _HELD.get(key)
