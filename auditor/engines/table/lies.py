"""Holding every profile of a table against every lie, with no further call of the mechanism.

For a group of liars the table is laid out in lines: the profiles in which all else is the same.
Equal lines are judged once, and each profile against the distinct results on its line.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from typing import Any, Protocol

from auditor.claims.claim import Suspect, Tally
from auditor.engines.expected import results_in
from auditor.model.calls import Group, Rankings
from auditor.model.market import Market
from auditor.model.weights import Lottery
from auditor.runtime.draws.branching import Span, overlap
from auditor.search.runs import InputMode
from auditor.search.table import Numbering, Table, call_within

Array = Any  # of numpy, which is imported late
#: For each branch of a behaviour, the spans of its draws and how many it makes.
_Shape = tuple[tuple[tuple[tuple[int, Span], ...], int], ...]
_Draws = tuple[dict[int, Span], int]

_MOST_CELLS_AT_ONCE = 1_000_000


class _Judge(Protocol):
    market: Market
    is_fixed: bool

    @property
    def groups(self) -> list[Group]: ...
    def allotments(self, result: Lottery) -> Sequence[Hashable]: ...
    def view(self, group: Group, allotments: Sequence[Hashable]) -> Any: ...
    def is_violation(self, group: Group, reports: Rankings, before: Any, after: Any) -> bool: ...
    def needs_profile(self, group: Group) -> bool: ...
    def breaks_on(self, profile: Rankings, group: Group, before: Any, after: Any) -> bool: ...


class LieTable:
    def __init__(self, claim: _Judge, table: Table, mode: InputMode) -> None:
        self.claim, self.table, self.mode = claim, table, mode
        allotments = cache(lambda result: claim.allotments(dict(result)))
        shapes = Numbering()
        #: For each behaviour, the number of its shape and each branch's allotments.
        self.behaviours = [
            (
                shapes[tuple((branch.spans, branch.draws) for _, branch in results)],
                [allotments(tuple(result.items())) for result, _ in results],
            )
            for results in (results_in(claim.market, b, claim.is_fixed) for b in table.behaviours)
        ]
        listed = list(shapes)
        self.meetings = cache(
            lambda a, b: [m for m in _meetings(listed[a], listed[b]) if mode.sees(m[2][0].items())]
        )

    def tally(self, count: bool) -> Tally:
        import numpy as np

        profiles, first = self.table.profiles, None
        by_agent = np.zeros((self.claim.market.n, profiles.count if count else 0), bool)
        for group in profiles.distinct(self.claim.groups):
            lines = _Lines(self, group)
            if not (violated := lines.violated()).any():
                continue
            places = np.flatnonzero(violated)
            indices = profiles.lines(np.arange(profiles.count, dtype=np.uint32), group).ravel()[
                places
            ]
            is_sure = not self.claim.needs_profile(group)
            for at in np.argsort(indices, kind="stable"):
                if first and (is_sure or not count):
                    break
                if suspect := lines.suspect(*divmod(int(places[at]), violated.shape[1])):
                    first = first or suspect
                    if count:
                        by_agent[group, indices[at]] = True
            if first and not count:
                return Tally(first)
            for agent in group if is_sure else ():
                by_agent[agent, indices] = True
        return Tally(first, int(by_agent.any(axis=0).sum()), tuple(by_agent.sum(axis=1).tolist()))


class _Lines:
    """The table as one group sees it. Behaviours that look the same to it are of one kind."""

    def __init__(self, owner: LieTable, group: Group) -> None:
        import numpy as np

        self._owner, self._group = owner, group
        views, kinds = Numbering(), Numbering()
        kind_of = [
            kinds[shape, tuple(views[owner.claim.view(group, each)] for each in allotments)]
            for shape, allotments in owner.behaviours
        ]
        self._views, self._kinds = list(views), list(kinds)
        numbers = owner.table.mapped(kind_of)
        self._lines = np.ascontiguousarray(owner.table.profiles.lines(numbers, group))
        self._changes = cache(self._find_changes)
        reports = cache(lambda column: owner.table.profiles.reports(group, column))
        self._is_violation = cache(
            lambda column, a, b: owner.claim.is_violation(
                group, reports(column), self._views[a], self._views[b]
            )
        )

    def _find_changes(self, truthful: int, lying: int) -> dict[tuple[int, int], _Draws]:
        """Each change of view that the same draws can give, with such draws."""
        (shape, before), (other, after) = self._kinds[truthful], self._kinds[lying]
        found: dict[tuple[int, int], _Draws] = {}
        for a, b, draws in self._owner.meetings(shape, other):
            if before[a] != after[b]:
                found.setdefault((before[a], after[b]), draws)
        return found

    def violated(self) -> Array:
        """For each line and joint report, whether some lie is_violation the group there."""
        import numpy as np

        lines = self._lines
        whole = lines.view(np.dtype((np.void, lines.shape[1] * lines.itemsize))).ravel()
        _, firsts, which = np.unique(whole, return_index=True, return_inverse=True)
        step = max(_MOST_CELLS_AT_ONCE // lines.shape[1], 1)
        parts = [
            self._violated_on(lines[firsts[at : at + step]]) for at in range(0, len(firsts), step)
        ]
        return np.concatenate(parts)[which.ravel()]

    def _violated_on(self, lines: Array) -> Array:
        import numpy as np

        ordered, kinds = np.sort(lines, axis=1), len(self._kinds)
        places = np.cumsum(np.diff(ordered, axis=1, prepend=ordered[:, :1]) != 0, axis=1)
        menus = np.repeat(ordered[:, :1], places.max() + 1, axis=1)
        np.put_along_axis(menus, places, ordered, axis=1)
        truths = (np.arange(lines.shape[1], dtype=np.int64) * kinds + lines) * kinds
        found = np.zeros(lines.shape, bool)
        for lying in menus.T:
            keys, which = np.unique(truths + lying[:, None], return_inverse=True)
            triples = ((*divmod(key // kinds, kinds), key % kinds) for key in keys.tolist())
            answers = [
                a != b
                and any(self._is_violation(column, *change) for change in self._changes(a, b))
                for column, a, b in triples
            ]
            found |= np.array(answers, bool)[which].reshape(lines.shape)
        return found

    def suspect(self, row: int, column: int) -> Suspect | None:
        """The first lie that breaks the claim on this profile."""
        owner, group, line = self._owner, self._group, self._lines[row].tolist()
        profile, tried = owner.table.profiles.at(group, row, column), set()
        for lie, lying in enumerate(line):
            for change, draws in self._changes(line[column], lying).items():
                if change in tried:
                    continue
                tried.add(change)
                if owner.claim.breaks_on(profile, group, *(self._views[at] for at in change)):
                    lies = dict(zip(group, owner.table.profiles.reports(group, lie), strict=True))
                    return Suspect(call_within(profile, *draws, owner.mode), lies)
        return None


def _meetings(first: _Shape, second: _Shape) -> list[tuple[int, int, _Draws]]:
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
