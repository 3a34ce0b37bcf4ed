"""A rule as a few liars see it: a function of their reports alone."""

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from auditor.instances.kept_lists import Arguments
from auditor.model.calls import Call, Group, Outcome, Rankings
from auditor.model.errors import Fault
from auditor.model.returns.kind import Returned
from auditor.runtime.draws.rng import Draws
from auditor.runtime.rule import Rule

_MOST_KNOWN = 200


def with_reports(call: Call, profile: Rankings, group: Group) -> Call:
    """From a call that holds only the group's reports, the one on the whole profile."""
    if len(call.profile) == len(profile):
        return call
    whole = list(profile)
    for agent, report in zip(group, call.profile, strict=True):
        whole[agent] = report
    return replace(call, profile=tuple(whole))


class GroupRule(Rule):
    """Its profiles have an entry for each member, so a search costs no more in a large market."""

    def __init__(self, rule: Rule, others: Arguments, group: Group) -> None:
        vars(self).update(vars(rule))
        self._rule, self._others, self._group = rule, others, group
        self._is_simple = False  # each call also needs the others' lists
        self.makers = [rule.makers[agent] for agent in group]
        #: The last call on real lists, with what it returned.
        self.latest: tuple[Call, Outcome] | None = None
        self._known: dict[Call, Outcome] = {}
        self.market = copy.copy(rule.market)
        self.market.spaces = tuple(rule.market.spaces[agent] for agent in group)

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
