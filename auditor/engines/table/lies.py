"""Holding every profile of a table against every lie, with no further call of the mechanism.

For a group of liars the table is laid out in lines: the profiles in which all else is the same.
Equal lines are judged once, and each profile against the distinct results on its line.
"""

from collections import defaultdict
from functools import cache
from typing import Any

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect
from auditor.engines.table.summaries import CommonDraws, Summaries
from auditor.model.calls import Group
from auditor.runtime.workers.pool import isolated
from auditor.search.table import Numbering, call_within

Array = Any  # of numpy, which is imported late

_MOST_CELLS_AT_ONCE = 1_000_000


class LinesOfTable(Engine):
    def takes(self, claim: Claim) -> bool:
        return isinstance(claim, LieClaim)

    def search(self, inquiry: Inquiry) -> Answer:
        claim, mode, supervisor = inquiry.claim, inquiry.mode, inquiry.supervisor
        assert isinstance(claim, LieClaim)
        table = inquiry.table()
        supervisor.progress = "every run made, but not every lie compared"
        answer = isolated(lambda: _tally(claim, Summaries(claim, table, mode)), supervisor)
        return answer._replace(is_complete=True, table=table)


def _tally(claim: LieClaim, summaries: Summaries) -> Answer:
    import numpy as np

    profiles, count, first = summaries.table.profiles, claim.question.count, None
    gains = defaultdict[int, Array](lambda: np.zeros(profiles.count, bool))

    def mark(group: Group, columns: Array, indices: Array) -> None:
        for liars in map(np.asarray, profiles.liars(group, columns)):
            for liar in np.unique(liars).tolist():
                gains[liar][indices[np.broadcast_to(liars == liar, indices.shape)]] = True

    for group in profiles.distinct(claim.groups):
        lines = _Lines(claim, summaries, group)
        if (violated := lines.violated()) is None:
            continue
        places = np.flatnonzero(violated)
        indices = profiles.lines(np.arange(profiles.count, dtype=np.uint32), group).ravel()[places]
        is_sure = not claim.needs_profile(group)
        is_real = np.full(len(places), is_sure)
        for at in np.argsort(indices, kind="stable"):
            if first and (is_sure or not count):
                break
            if suspect := lines.suspect(*divmod(int(places[at]), violated.shape[1])):
                first, is_real[at] = first or suspect, True
        if first and not count:
            return Answer(first)
        if count:
            mark(group, places[is_real] % violated.shape[1], indices[is_real])
    failing = profiles.total(np.flatnonzero(np.any([*gains.values()], axis=0)))
    return Answer(first, failing=failing, by_agent=profiles.by_agent(gains))


class _Lines:
    """The table as one group sees it. Behaviours that look the same to it are of one kind."""

    def __init__(self, claim: LieClaim, owner: Summaries, group: Group) -> None:
        import numpy as np

        self._claim, self._owner, self._group = claim, owner, group
        views, kinds = Numbering(), Numbering()
        kind_of = [
            kinds[shape, tuple(views[claim.view(group, each)] for each in allotments)]
            for shape, allotments in map(owner.of, range(len(owner.table.behaviours)))
        ]
        self._views, self._kinds = list(views), list(kinds)
        numbers = owner.table.mapped(kind_of)
        self._lines = np.ascontiguousarray(owner.table.profiles.lines(numbers, group))
        self._changes = cache(self._find_changes)
        reports = cache(lambda column: owner.table.profiles.reports(group, column))
        self._is_violation = cache(
            lambda column, a, b: claim.is_violation(
                group, reports(column), self._views[a], self._views[b]
            )
        )

    def _find_changes(self, truthful: int, lying: int) -> dict[tuple[int, int], CommonDraws]:
        """Each change of view that the same draws can give, with such draws."""
        (shape, before), (other, after) = self._kinds[truthful], self._kinds[lying]
        found: dict[tuple[int, int], CommonDraws] = {}
        for a, b, draws in self._owner.meetings(shape, other):
            if before[a] != after[b]:
                found.setdefault((before[a], after[b]), draws)
        return found

    def violated(self) -> Array | None:
        """For each line and joint report, whether a lie is a violation there. `None` if none is."""
        import numpy as np

        lines, width = self._lines, self._lines.shape[1]
        # Whole numbers sort far more quickly than rows of bytes do.
        if (base := len(self._kinds)) ** min(width, 64) < 2**63 and width < 64:
            keys = np.zeros(len(lines), np.min_scalar_type(max(base**width, 2**31)))
            for column in lines.T[::-1]:
                keys *= base
                keys += column
            distinct, _ = np.unique(keys, return_counts=True)  # which spares loading numpy.ma
            rows = distinct.astype(np.int64)[:, None] // base ** np.arange(width) % base
        else:
            keys = lines.view(np.dtype((np.void, width * lines.itemsize))).ravel()
            distinct = np.unique(keys)
            rows = distinct.view(lines.dtype).reshape(-1, width)
        step = max(_MOST_CELLS_AT_ONCE // width, 1)
        parts = [self._violated_on(rows[at : at + step]) for at in range(0, len(rows), step)]
        found = np.concatenate(parts)
        return found[np.searchsorted(distinct, keys)] if found.any() else None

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
                if self._claim.breaks_on(profile, group, *(self._views[at] for at in change)):
                    lies = dict(zip(group, owner.table.profiles.reports(group, lie), strict=True))
                    return Suspect(call_within(profile, *draws, owner.mode), lies)
        return None
