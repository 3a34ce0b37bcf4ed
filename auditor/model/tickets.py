"""Naming a problem across processes.

A user's `Problem` class may be local to a function or a file, where pickle cannot find it. But a
worker already holds the problem, so a ticket for it is all that has to travel.
"""

import os

from auditor.model.problem import Problem
from auditor.model.problems import PROBLEMS

_HELD: dict[str, Problem] = dict(PROBLEMS)


def ticket_for(problem: Problem) -> str:
    for ticket, held in _HELD.items():
        if held is problem:
            return ticket
    hold(ticket := os.urandom(8).hex(), problem)
    return ticket


def hold(ticket: str, problem: Problem) -> None:
    _HELD.setdefault(ticket, problem)


def redeem(ticket: str) -> Problem | None:
    return _HELD.get(ticket)
