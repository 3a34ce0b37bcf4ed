"""A table for which the rule is called once for each orbit, and the rest follows by renaming.

An orbit joins the profiles that an assumed symmetry does, and those that differ only in numbers,
such as capacities, which the function does not take.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from auditor.engines.assumptions.symmetry import Assumption, Swap
from auditor.engines.assumptions.trials import wrong_entry
from auditor.model.errors import NotSearched
from auditor.model.names import Names
from auditor.model.purpose import BrokenCriterion
from auditor.runtime.returned import ReturnReader
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search import orbits
from auditor.search.orbits import Array, Move
from auditor.search.profiles import AllProfiles, Multisets, SomeProfiles
from auditor.search.runs import InputMode
from auditor.search.table import Behaviour, Numbering, Table, behaviour, table_of


class Orbits:
    """Without an `assumption`, only the numbers that the function does not take are spared."""

    def __init__(
        self, rule: Rule, mode: InputMode, profiles: AllProfiles, assumption: Assumption | None
    ) -> None:
        self._rule, self._mode, self._profiles = rule, mode, profiles
        self._assumption, self._market = assumption, rule.market

    def table(self, supervisor: Supervisor) -> Table:
        """Raises `NotSearched` if the assumption is seen to be false."""
        rule, profiles = self._rule, self._profiles
        some: AllProfiles = profiles
        if self._assumption is None or self._has_spared_calls:
            supervisor.progress = "the orbits not yet listed"
            if (key := ("orbits", profiles.key)) not in rule.tables:
                rule.tables[key] = SomeProfiles(profiles, *isolated(self._firsts, supervisor))
            some = rule.tables[key]
        if not some.count:
            return Table(profiles, [()], np.zeros(profiles.count, np.uint8))
        called = table_of(rule, self._mode, some, supervisor)
        supervisor.progress = "every run made, but the table not yet filled in"
        behaviours, numbers = isolated(lambda: self._filled(called), supervisor)
        firsts = some if isinstance(some, SomeProfiles) and profiles.orbit > 1 else None
        return Table(profiles, behaviours, numbers, firsts)

    @property
    def _has_spared_calls(self) -> bool:
        """Whether the entries of this table are more than are called for."""
        return self._profiles.orbit > 1 or bool(self._profiles.unread_numbers)

    @cached_property
    def _is_valid(self) -> Array | None:
        self._rule.activate()
        return orbits.valid_profiles(self._profiles)

    @cached_property
    def _swaps(self) -> list[tuple[Move, Swap | None]]:
        """A swap that moves every profile follows from others that join its two names."""
        profiles, found = self._profiles, list[tuple[Move, Swap | None]]()
        group = {node: {node} for node in range(self._market.nodes)}
        with_agents = not isinstance(profiles, Multisets)
        for swap in self._assumption.swaps(with_agents) if self._assumption else ():
            if (a := group[swap.nodes[0]]) is (b := group[swap.nodes[1]]):
                continue
            move = Move.of(profiles, profiles.conversions(swap.entries, profiles))
            if (moved := move.where(self._is_valid)) is True:
                group |= dict.fromkeys(joined := a | b, joined)
            if np.any(moved):
                found.append((move, swap))
        return found

    @cached_property
    def _other_numbers(self) -> list[tuple[Move, Swap | None]]:
        """Each takes the first value of an unread number to another, and leaves the result."""
        profiles, found = self._profiles, list[tuple[Move, Swap | None]]()
        for slot in profiles.unread_numbers:
            for place in range(1, len(profiles.lists[slot])):
                same = [(at, np.arange(len(each))) for at, each in enumerate(profiles.lists)]
                same[slot][1][[0, place]] = place, 0
                found.append((Move.of(profiles, same), None))
        return found

    @property
    def _sparing(self) -> list[Move]:
        """The moves along which no call is made."""
        swaps = self._swaps if self._profiles.orbit > 1 else []
        return [move for move, _ in [*swaps, *self._other_numbers]]

    def _firsts(self) -> tuple[Array, Array]:
        return orbits.firsts_of(self._profiles.count, self._sparing, self._is_valid)

    def _filled(self, called: Table) -> tuple[list[Behaviour], Array]:
        assumption, profiles, moves = self._assumption, self._profiles, self._swaps
        seen: Callable[[Behaviour], Behaviour] = assumption.seen if assumption else tuple
        number_of = Numbering({(): 0})  # a left-out profile is never reached, and so stays unknown
        own = np.array([number_of[seen(each)] for each in called.behaviours])
        listed, renamed = list(number_of), [list[int]() for _ in moves]
        for each in listed:  # it grows until the swaps give nothing new
            for numbers, (_, swap) in zip(renamed, moves, strict=True):
                assert assumption and swap
                numbers.append(number_of[other := assumption.renamed(each, swap)])
                listed += [other] * (len(number_of) - len(listed))
        kind = np.min_scalar_type(len(listed))
        table = np.zeros(profiles.count, kind)
        table[getattr(called.profiles, "indices_in_all", ...)] = own[called.numbers]
        steps = [(move, np.array(to, kind)) for (move, _), to in zip(moves, renamed, strict=True)]
        same = [(move, np.arange(len(listed), dtype=kind)) for move, _ in self._other_numbers]
        orbits.filled(table, 0, same, self._is_valid)  # these need no assumption, so they go first
        if clash := orbits.filled(table, 0, [*steps, *same], self._is_valid):
            raise self._refuted_at(*clash)
        whole = Table(profiles, listed, table)
        self._check_outcomes(whole)
        is_tried = assumption and (profiles.orbit > 1 or isinstance(profiles, Multisets))
        if (
            assumption
            and is_tried
            and (wrong := wrong_entry(assumption, self._rule, self._mode, whole))
        ):
            raise self._refuted_by(wrong)
        is_used = np.zeros(len(listed), bool)
        is_used[table] = True
        kept = [each for each, used in zip(listed, is_used, strict=True) if used]
        return kept, (np.cumsum(is_used) - 1).astype(kind)[table]

    def _first_of(self, index: int) -> Any:
        return self._profiles.profile(min(orbits.orbit_of(index, self._sparing, self._is_valid)))

    def _refuted_at(self, a: int, b: int) -> NotSearched:
        if self._assumption is None:
            return NotSearched("it gave two results where only numbers that it never takes differ")
        if self._profiles.orbit > 1:  # both came from one call, by two ways of renaming it
            return self._assumption.refuted_by(self._first_of(a), None)
        return self._assumption.refuted_by(self._profiles.profile(a), self._profiles.profile(b))

    def _refuted_by(self, profile: Any) -> NotSearched:
        first = self._first_of(self._profiles.index(profile))
        if self._assumption is None:
            return self._refuted_at(0, 0)
        what = "it" if self._rule.takes(first) == self._rule.takes(profile) else "its `requires`"
        return self._assumption.refuted_by(first, profile, what)

    def _check_outcomes(self, table: Table) -> None:
        """A result that was not called for may be invalid there, and the rule then has a fault."""
        market, profiles = self._market, self._profiles
        if market.is_as_built and not profiles.unread_numbers:
            return
        sizes = int(np.prod([len(profiles.lists[slot]) for slot in market.number_slots]))
        reader, names, returns = ReturnReader(market), Names.default(market), market.returns
        for column in range(sizes):  # the numbers are the last entries of a profile
            numbers, rows = np.unique(table.numbers[column::sizes], return_index=True)
            for number, row in zip(numbers.tolist(), rows.tolist(), strict=True):
                profile = profiles.profile(row * sizes + column)
                try:
                    for branch in table.behaviours[number]:
                        value = returns.numbered(names.named(market, branch.outcome), names)
                        reader.read(value, market.size_at(profile))
                except BrokenCriterion:
                    raise
                except Exception:
                    behaviour(self._rule, self._mode, profile)
                    raise self._refuted_by(profile) from None
