"""Naming a problem across processes.

A user's `Problem` class may be local to a function or a file, where pickle cannot find it. But a
worker already holds the problem, so a key for it is all that has to travel.
"""

import os

from auditor.model.problem import Problem
from auditor.model.problems import PROBLEMS

_HELD: dict[str, Problem] = dict(PROBLEMS)


def key_of(problem: Problem) -> str:
    for key, held in _HELD.items():
        if held is problem:
            return key
    hold(key := os.urandom(8).hex(), problem)
    return key


def hold(key: str, problem: Problem) -> None:
    _HELD.setdefault(key, problem)


def problem_with(key: str) -> Problem | None:
    return _HELD.get(key)
