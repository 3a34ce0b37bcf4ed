"""Reading in a worker, since a large file can take longer than the command is allowed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy

from auditor.data.instance import Instance
from auditor.loading.problems import blaming_problem
from auditor.model.errors import Stopped, Undecided
from auditor.model.problem import MOST_AGENTS, Problem
from auditor.model.tickets import ticket_for
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor


def in_time(read: Callable[[], Instance], problem: Problem, supervisor: Supervisor) -> Instance:
    """What `read` gives. Raises `Undecided` if time or memory runs out first."""

    def packed() -> tuple[Instance, list[Any]]:
        with blaming_problem(problem):
            instance = read()
        rows = [numpy.array(row, numpy.min_scalar_type(MOST_AGENTS)) for row in instance.profile]
        return replace(instance, profile=()), rows

    ticket_for(problem)  # issued before the fork, so that the weights' market finds its way back
    supervisor.progress = "reading the data"
    try:
        instance, rows = isolated(packed, supervisor)
    except Stopped as stop:
        advice = "; raise --timeout" * (str(stop) != "interrupted")
        raise Undecided(f"{stop}, while the data was being read{advice}") from None
    # Unpickled numbers would each be an object. Shared ones keep a profile at a pointer a place.
    numbers = numpy.array(range(len(instance.names.options)), object)
    return replace(instance, profile=tuple(tuple(numbers[row].tolist()) for row in rows))
