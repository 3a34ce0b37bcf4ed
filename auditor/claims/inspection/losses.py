"""What the weights alone settle: the best welfare, and whether they are a metric."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy

from auditor.data.instance import WeightTable
from auditor.loading.problems import blaming_problem
from auditor.model.errors import Undecided
from auditor.model.market import Market
from auditor.model.weights import Weights
from auditor.solve.optimum import Optimum, Whole, optima, scaled
from auditor.workers.child import note
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor


def _latest(action: Callable[[], object], seconds: float, supervisor: Supervisor) -> Any:
    """The last thing that `action` notes within `seconds`, or `None`."""
    notes: list[Any] = [None]
    with contextlib.suppress(Undecided):
        isolated(action, supervisor, notes.append, grace=seconds - supervisor.remaining)
    return notes[-1]


def find_optimum(
    market: Market, weights: Weights, seconds: float, supervisor: Supervisor
) -> Optimum | None:
    def solve() -> None:
        if isinstance(weights, WeightTable):
            whole: tuple[Whole, int] = dict(weights.whole_items()), weights.scale
        else:
            whole = scaled(weights)
        with blaming_problem(market.problem):
            for step in optima(market, *whole, seconds):
                note(step)

    supervisor.progress = "finding the best welfare"
    found: Optimum | None = _latest(solve, seconds, supervisor)
    return found


def find_shortcut(
    market: Market, weights: Weights, seconds: float, supervisor: Supervisor
) -> list[int] | None:
    """The nodes of a path lighter than the edge between its ends; `[]` if there is none.

    `None` means that time ran out.
    """
    supervisor.progress = "checking the triangle inequality"
    found: list[int] | None = _latest(lambda: note(_path(market, weights)), seconds, supervisor)
    return found


def _lengths(market: Market, weights: Weights) -> Any:
    """Whole numbers between all the nodes, with -1 where there is no edge."""
    if isinstance(weights, WeightTable):
        rows = weights.whole
    else:
        rows = numpy.full((market.n, market.width), -1, object)
        for (a, b), weight in scaled(weights)[0].items():
            rows[a, b - market.offset] = weight
    table = numpy.full((market.nodes, market.nodes), -1, rows.dtype)
    table[: market.n, market.offset :] = rows
    return numpy.maximum(table, table.T)


def _path(market: Market, weights: Weights) -> list[int]:
    table = _lengths(market, weights)
    # A missing edge is as long as the longest, so it shortens nothing.
    length = numpy.where(table < 0, table.max(), table)
    numpy.fill_diagonal(length, 0)
    if (table < 0).sum() == market.nodes:
        for via, onward in enumerate(length):
            if (broken := onward[:, None] + onward < length).any():
                a, b = divmod(int(broken.argmax()), market.nodes)
                return [a, via, b]
        return []
    # Each edge to an item has one for an end, and there are often far fewer items than agents.
    for start in range(market.offset, market.nodes):
        if path := _lighter_path(start, length, table[start]):
            return path
    return []


def _lighter_path(start: int, length: Any, direct: Any) -> list[int]:
    """Dijkstra's search, until it reaches a neighbour of `start` by less than the edge to it."""
    best, before = length[start].copy(), numpy.full(len(length), start)
    waiting = numpy.delete(numpy.arange(len(length)), start)
    while len(waiting):
        node = int(waiting[place := best[waiting].argmin()])
        if best[node] < direct[node]:
            path = [node]
            while path[-1] != start:
                path.append(int(before[path[-1]]))
            return path
        waiting = numpy.delete(waiting, place)
        nearer = best[node] + length[node] < best
        best[nearer], before[nearer] = best[node] + length[node][nearer], node
    return []
