"""Reading in a worker, since a large file can take longer than the command is allowed."""

import gc
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy

from auditor.data.dataset import Dataset
from auditor.model.errors import Stopped, Undecided
from auditor.model.problem import Problem
from auditor.model.problems import key_of
from auditor.runtime.loading.problems import blaming_problem
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor

_BULKY = ("profile", "stated", "priorities")
_SHORT = 50  # entries of a row that is sent as it is


def in_time(read: Callable[[], Dataset], problem: Problem, supervisor: Supervisor) -> Dataset:
    """What `read` gives. Raises `Undecided` if time or memory runs out first."""

    def packed() -> tuple[Dataset, dict[str, list[Any]]]:
        with blaming_problem(problem), without_collection():
            instance = read()
            gc.freeze()  # or the worker would go over it all, just before it ends
        rows = {name: getattr(instance, name) for name in _BULKY}
        kind = numpy.min_scalar_type(count := len(instance.names.nodes))

        def compact(row: Any) -> Any:
            if len(row) > _SHORT:
                with suppress(struct.error):  # a tie, or a large score
                    numbers = numpy.frombuffer(struct.pack(f"{len(row)}{kind.char}", *row), kind)
                    return numbers if numbers.max() < count else row
            return row

        pack = _once_each(compact)
        empty: dict[str, Any] = dict.fromkeys(rows, ())
        return replace(instance, **empty), {name: list(map(pack, rows[name])) for name in rows}

    key_of(problem)  # issued before the fork, so that the weights' market finds its way back
    supervisor.progress = "reading the data"
    try:
        instance, rows = isolated(packed, supervisor)
    except Stopped as stop:
        reason = "; ".join([f"{stop}, while the data was being read", *stop.advised()])
        raise Undecided(reason) from None
    # Unpickled numbers would each be an object. Shared ones keep a profile at a pointer a place.
    numbers = numpy.array(range(len(instance.names.nodes)), object)
    unpack = _once_each(lambda row: row if type(row) is tuple else tuple(numbers[row].tolist()))
    whole: dict[str, Any] = {name: tuple(map(unpack, rows[name])) for name in rows}
    return replace(instance, **whole)


@contextmanager
def without_collection() -> Iterator[None]:
    """Reading makes millions of tuples and no garbage, which the collector would go over again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _once_each(change: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Rows that are one object stay so."""
    done: dict[int, Any] = {}
    return lambda row: done[id(row)] if id(row) in done else done.setdefault(id(row), change(row))
