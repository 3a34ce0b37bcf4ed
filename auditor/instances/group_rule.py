"""A rule as a few liars see it: a function of their reports alone.

Each call must get the others' reports unchanged. In a large market, copying them costs far more
than most rules do. So there the lists are kept, and any work in which one was changed is done again
on copies.
"""

import copy
import operator
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, TypeVar

from auditor.data.dataset import Dataset
from auditor.model.calls import Call, Group, Outcome, Rankings
from auditor.model.errors import Fault
from auditor.model.market import Market
from auditor.model.purpose import PREFS
from auditor.model.rankings import Ranking
from auditor.model.reports.space import ReportSpace
from auditor.model.returns.kind import Returned
from auditor.runtime.draws.rng import Draws
from auditor.runtime.rule import Rule

_MOST_KNOWN = 200

T = TypeVar("T")

#: A profile with fewer entries than this, over all its lists, is copied for each call.
FEWEST_TO_KEEP = 20_000

_CHANGING = (
    *("append", "clear", "extend", "insert", "pop", "remove", "reverse", "sort"),
    *("__delitem__", "__iadd__", "__imul__", "__setitem__"),
)


def _telling_ranking(tell: Callable[[], None]) -> type[Ranking]:
    """A class of real lists that `tell` when one is changed, even if the change is later undone."""

    class Kept(Ranking):
        __slots__ = ()

        def __reduce_ex__(self, protocol: Any) -> Any:
            return Ranking, (list(self),)

    def telling(name: str) -> Callable[..., Any]:
        def method(*arguments: Any, **keywords: Any) -> Any:
            tell()
            return getattr(list, name)(*arguments, **keywords)

        return method

    for name in _CHANGING:
        setattr(Kept, name, telling(name))
    return Kept


class _Changed(Exception):
    """A kept list is no longer what the profile says."""


class Arguments:
    """A profile as a rule receives it. It is filled in the worker that uses it."""

    def __init__(self, rule: Rule, profile: Rankings) -> None:
        self.profile = profile
        self.are_kept = sum(map(len, profile)) >= FEWEST_TO_KEEP and not rule.source.inspects_types
        self._rule = rule
        self._kept: list[Any] = []
        self._originals: list[Any] = []
        #: The entries that can be changed without telling, and so are made for each call.
        self._remade: list[int] = []
        self._uses = self._uses_checked = 0
        self._was_changed = False

    def entries(self) -> list[Any]:
        makers, profile = self._rule.makers, self.profile
        if not self.are_kept:
            return list(map(operator.call, makers, profile))
        if not self._kept:
            self._keep()
        if self._was_changed or (self._uses == 1 and not self._are_intact()):
            raise _Changed
        self._uses += 1
        entries = self._kept.copy()
        for slot in self._remade:
            entries[slot] = makers[slot](profile[slot])
        return entries

    def _note_a_change(self) -> None:
        self._was_changed = True

    def _keep(self) -> None:
        kept = _telling_ranking(self._note_a_change)
        self._originals = list(map(operator.call, self._rule.makers, self.profile))
        self._kept = [kept(e) if type(e) is Ranking else e for e in self._originals]
        self._remade = [s for s, e in enumerate(self._kept) if not isinstance(e, kept | Hashable)]

    def _are_intact(self) -> bool:
        """Compiled code, such as `heapq`, changes a list without calling its methods."""
        is_unused, self._uses_checked = self._uses == self._uses_checked, self._uses
        return is_unused or (not self._was_changed and self._kept == self._originals)

    def unchanged(self, action: Callable[[], T]) -> T:
        """What `action` returns or raises when each of its calls gets the lists unchanged."""
        if self.are_kept:
            try:
                result = action()
                if self._are_intact():
                    return result
            except _Changed:
                pass
            except Exception:
                if self._are_intact():
                    raise
            self.are_kept = False
        return action()


def with_reports(call: Call, profile: Rankings, group: Group) -> Call:
    """From a call that holds only the group's reports, the one on the whole profile."""
    if len(call.profile) == len(profile):
        return call
    whole = list(profile)
    for agent, report in zip(group, call.profile, strict=True):
        whole[agent] = report
    return replace(call, profile=tuple(whole))


def _space_of(agent: int, market: Market, dataset: Dataset) -> ReportSpace:
    """A school that rejects a student would be taken off any lie, too."""
    if not dataset.admissible:
        return market.spaces[agent]
    options = [school for school in market.options[agent] if dataset.admits(school, agent)]
    return market.kind(options, market.width, market.size.params)


class GroupRule(Rule):
    """Its profiles have an entry for each member, so a search costs no more in a large market."""

    def __init__(self, rule: Rule, others: Arguments, group: Group, dataset: Dataset) -> None:
        vars(self).update(vars(rule))
        self._rule, self._others, self._group = rule, others, group
        self._is_simple = False  # each call also needs the others' lists
        self.needs_whole_inputs = any(PREFS in each.parameters for each in rule.market.requires)
        self.makers = [rule.makers[agent] for agent in group]
        #: The last call on real lists, with what it returned.
        self.latest: tuple[Call, Outcome] | None = None
        self._known: dict[Call, Outcome] = {}
        self.market = copy.copy(rule.market)
        self.market.spaces = tuple(_space_of(agent, rule.market, dataset) for agent in group)

    # A ranking that was kept from another group's call tells only the rule that is being called.
    @property
    def met_a_kept_ranking(self) -> bool:
        return self._rule.met_a_kept_ranking

    @met_a_kept_ranking.setter
    def met_a_kept_ranking(self, has_met: bool) -> None:
        self._rule.met_a_kept_ranking = has_met

    def whole(self, call: Call) -> Call:
        return with_reports(call, self._others.profile, self._group)

    def invoke(
        self, entries: list[Any], rng: Draws | None, seed: int | None, describe: Callable[[], Call]
    ) -> Returned:
        whole = self._others.entries()
        for agent, entry in zip(self._group, entries, strict=True):
            whole[agent] = entry
        return self._rule.invoke(whole, rng, seed, lambda: self.whole(describe()))

    def call(self, call: Call) -> Outcome:
        self.latest = call, self._called(call)
        return self.latest[1]

    def _called(self, call: Call) -> Outcome:
        if len(call.profile) > len(self._group) or not self._others.are_kept:
            return self._rule.call(self.whole(call))
        if call in self._known:  # confirming a small tree draws many lies twice
            return self._known[call]
        try:
            outcome = self._plainly(call)
        except Fault:
            self._rule.call(self.whole(call))  # this finds the user's line
            raise
        self.vet_entropy(lambda: call)
        if len(self._known) < _MOST_KNOWN:
            self._known[call] = outcome
        return outcome

    def vet_entropy(self, describe: Callable[[], Call]) -> None:
        self._rule.vet_entropy(lambda: self.whole(describe()))
