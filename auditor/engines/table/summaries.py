"""A table as a claim sees it: a summary of each result, with the draws that give it."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from auditor.claims.claim import Claim
from auditor.runtime.draws.branching import Span, overlap
from auditor.search.runs import InputMode
from auditor.search.table import Table, results_in

#: The spans of some draws, and how many are made.
CommonDraws = tuple[dict[int, Span], int]
#: For each branch of a behaviour, the spans of its draws and how many it makes.
_Shape = tuple[tuple[tuple[tuple[int, Span], ...], int], ...]


class Summaries:
    def __init__(self, claim: Claim, table: Table, mode: InputMode) -> None:
        self.table, self.mode, self._claim = table, mode, claim
        self._shapes: list[_Shape] = []
        self._shape_number = cache(self._new_shape)
        self._summary = cache(lambda result: claim.summary(dict(result)))
        self.of, self.meetings = cache(self._of), cache(self._seen_meetings)

    def _new_shape(self, shape: _Shape) -> int:
        self._shapes.append(shape)
        return len(self._shapes) - 1

    def _of(self, behaviour: int) -> tuple[int, list[Any]]:
        """The number of the behaviour's shape, and the summary of each of its branches."""
        results = results_in(self.table.behaviours[behaviour], self._claim.is_fixed)
        shape = tuple((branch.spans, branch.draws) for _, branch in results)
        return self._shape_number(shape), [self._summary(tuple(r.items())) for r, _ in results]

    def _seen_meetings(self, a: int, b: int) -> list[tuple[int, int, CommonDraws]]:
        meetings = _meetings(self._shapes[a], self._shapes[b])
        return [each for each in meetings if self.mode.sees(each[2][0].items())]


def _meetings(first: _Shape, second: _Shape) -> list[tuple[int, int, CommonDraws]]:
    """The pairs of branches that some draws give both. The branches of one shape are disjoint."""
    if first == second:
        return [(at, at, (dict(spans), draws)) for at, (spans, draws) in enumerate(first)]
    return [
        (a, b, (spans, max(one[1], other[1])))
        for a, one in enumerate(first)
        for b, other in enumerate(second)
        for spans in _both(dict(one[0]), other[0])
    ]


def _both(spans: dict[int, Span], others: Sequence[tuple[int, Span]]) -> Iterator[dict[int, Span]]:
    for number, span in others:
        if (common := overlap(span, spans.get(number, span))) is None:
            return
        spans[number] = common
    yield spans
