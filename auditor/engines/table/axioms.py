"""Holding every profile of a table against every change that an axiom makes, with no further call.

A change takes each profile to another in numpy. Equal pairs of results are then judged once.
"""

from collections.abc import Callable
from typing import Any

from auditor.claims.axioms.base import Axiom, Change, Pair
from auditor.claims.claim import Claim
from auditor.engines.engine import Answer, Inquiry, Suspect
from auditor.engines.table.profiles import EachProfile
from auditor.model.calls import Call
from auditor.runtime.other_sizes import resized
from auditor.search.profiles import Conversions
from auditor.search.table import Numbering, Table, chances_of

Array = Any  # of numpy, which is imported late


class ChangesOfTable(EachProfile):
    def takes(self, claim: Claim) -> bool:
        return isinstance(claim, Axiom)

    def _job(self, inquiry: Inquiry, table: Table) -> Callable[[range], Answer]:
        claim = inquiry.claim
        assert isinstance(claim, Axiom)
        if (market := claim.changed_market()) is None:
            return lambda _: Answer(failing=0)
        rule = resized(inquiry.rule, market.n)
        return _Judge(claim, table, table if rule is inquiry.rule else inquiry.table(rule))


class _Judge:
    """What a worker keeps from part to part only saves time."""

    def __init__(self, claim: Axiom, table: Table, other: Table) -> None:
        self._claim, self._tables = claim, (table, other)
        self._results: list[tuple[Array, list[Any]]] = []
        self._views: dict[tuple[int, int], Any] = {}
        self._entries: dict[Change, Conversions] = {}
        self._answers: dict[tuple[Change, int, int, int], bool] = {}

    def __call__(self, part: range) -> Answer:
        import numpy as np

        table, other = self._tables
        if not self._results:
            own = _results(table)
            self._results = [own, own if other is table else _results(other)]
        (before, _), (after, _) = self._results
        places, fails = table.profiles.places(part), np.zeros(len(part), bool)
        for change in self._claim.changes():
            changed = np.stack([new[places[:, at]] for at, new in self._converted(change)], axis=1)
            valid = np.flatnonzero((changed >= 0).all(axis=1))
            reports = valid * 0 if change.agent is None else places[valid, change.agent]
            cases = (
                reports,
                before[valid + part.start],
                after[other.profiles.indices(changed[valid])],
            )
            sizes = [int(each.max(initial=0)) + 1 for each in cases]
            keys, which = np.unique(np.ravel_multi_index(cases, sizes), return_inverse=True)
            distinct = zip(*(each.tolist() for each in np.unravel_index(keys, sizes)), strict=True)
            fails[valid] |= np.array([self._fails(change, *each) for each in distinct], bool)[which]
        if not fails.any():
            return Answer(failing=0)
        failing = (
            table.profiles.total(part.start + np.flatnonzero(fails))
            if self._claim.question.count
            else None
        )
        first = table.profiles.profile(part.start + int(fails.argmax()))
        return Answer(Suspect(Call(first), {}), failing=failing)

    def _converted(self, change: Change) -> Conversions:
        if change not in self._entries:
            old, new = (table.profiles for table in self._tables)
            self._entries[change] = old.conversions(self._claim.entries(change), new)
        return self._entries[change]

    def _view(self, side: int, number: int) -> Any:
        if (side, number) not in self._views:
            market, result = self._tables[side].profiles.market, self._results[side][1][number]
            self._views[side, number] = self._claim.view(market, market.returns.mixed(dict(result)))
        return self._views[side, number]

    def _fails(self, change: Change, report: int, before: int, after: int) -> bool:
        claim, key = self._claim, (change, report, before, after)
        if not (self._results[0][1][before] and self._results[1][1][after]):  # it is left out
            return False
        if key not in self._answers:
            own = () if change.agent is None else claim.market.spaces[change.agent].listed[report]
            pair = Pair(
                claim.default_names, change, own, self._view(0, before), self._view(1, after)
            )
            self._answers[key] = next(claim.failures(pair), None) is not None
        return self._answers[key]


def _results(table: Table) -> tuple[Array, list[Any]]:
    """The number of each profile's lottery, and those lotteries."""
    numbering = Numbering()
    numbers = [numbering[frozenset(chances_of(each).items())] for each in table.behaviours]
    return table.mapped(numbers), list(numbering)
