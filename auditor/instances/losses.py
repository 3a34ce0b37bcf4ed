"""What the weights alone settle: the best welfare, and whether they are a metric."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy

from auditor.data.dataset import WeightTable
from auditor.instances.results import InspectResult
from auditor.model.errors import Undecided
from auditor.model.market import Market
from auditor.model.metric import WholeWeights, scaled
from auditor.model.names import Names
from auditor.model.problem import MOST_AGENTS
from auditor.model.weights import Weights
from auditor.runtime.loading.problems import blaming_problem
from auditor.runtime.workers.child import note
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.solvers.optimum import Optimum, is_hard, optima

# The most that these may take of the time. The lies get all the rest.
_FOR_THE_OPTIMUM = 1 / 3
_FOR_THE_METRIC = 1 / 10
# Past this many agents, branch and cut gets its bounds early, and then seldom closes the gap.
_MOST_AGENTS_TO_SOLVE, _FOR_BOUNDS = 50, 1 / 30


def with_losses(
    result: InspectResult, market: Market, weights: Weights, names: Names, supervisor: Supervisor
) -> InspectResult:
    is_vast = is_hard(market) and market.n > _MOST_AGENTS_TO_SOLVE
    seconds = supervisor.remaining * (_FOR_BOUNDS if is_vast else _FOR_THE_OPTIMUM)
    if best := find_optimum(market, weights, seconds, supervisor):
        result = replace(result, optimum_at_least=best.at_least, optimum_at_most=best.at_most)
    if market.n > MOST_AGENTS:  # the test needs a table of all the pairs
        return result
    path = find_shortcut(market, weights, supervisor.remaining * _FOR_THE_METRIC, supervisor)
    if not path:
        return replace(result, metric=None if path is None else True)
    steps = zip(path, [*path[1:], path[0]], strict=True)
    return replace(
        result,
        metric=False,
        shortcut=tuple(names.nodes[node] for node in path),
        _lengths=tuple(weights[min(step), max(step)] for step in steps),
    )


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
            whole: tuple[WholeWeights, int] = dict(weights.whole_items()), weights.scale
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
