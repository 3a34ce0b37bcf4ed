"""Envy-freeness, and envy-freeness up to one item (EF1)."""

import copy
from collections.abc import Iterator
from functools import cmp_to_key, lru_cache, partial
from typing import NamedTuple

from auditor.claims.claim import Claim
from auditor.claims.comparisons import Condition, gaining_values, telling_values
from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.claims.wording import number_text, share_text, share_to_json, values_text
from auditor.evidence.kinds import Finding
from auditor.model.abilities import is_able
from auditor.model.reports.space import Preferences, Reported
from auditor.model.shares import Share


class _Envy(NamedTuple):
    #: The part of the other's share that is envied, and how to say which that is.
    envied: Share
    even: str = ""
    #: Further changes that must be gains under the same values, and what they show.
    further: Condition = ()
    remark: str = ""


class EnvyFree(Property):
    name = "envy-free"
    meaning = "No agent could value another's share above its own"
    averages = True
    takes_chances = True
    needs_equality = reads_orders = False
    ignores_names = True
    reads: tuple[str, ...] = (*Property.reads, "expectation")

    def why_it_does_not_apply(self) -> str | None:
        has_only_seats = self.market.traits.has_schools and "priorities" in self.market.unread
        if self.market.traits.has_schools and not has_only_seats:
            return f"{self.name} is for a school-choice rule only if it does not take `priorities`"
        if not (has_only_seats or is_able(self.market, "division")):
            return f"{self.name} is for assignment and allocation, not {self.market.problem.name}"
        return super().why_it_does_not_apply()

    def _envy(self, case: Case, agent: int, theirs: Share) -> _Envy | None:
        return _Envy(theirs) if _may_prefer(case, agent, theirs) else None

    def failures(self, case: Case) -> Iterator[Finding]:
        for agent in case.agents:
            for other, theirs in enumerate(case.shares):
                if other != agent and (envy := self._envy(case, agent, theirs)):
                    yield _finding(case, agent, other, envy)


class EnvyFreeUpToOne(EnvyFree):
    """As Aziz, Caragiannis, Igarashi and Walsh define it for goods and chores together."""

    name = "ef1"
    holds, breaks = "is envy-free up to one item", "is not envy-free up to one item"
    averages = False
    takes_chances = False
    reads = Property.reads
    _knows_chores = True

    def formerly(self) -> Claim:
        former = copy.copy(self)
        former._knows_chores = False
        return former

    @property
    def _has_chores(self) -> bool:
        return self.market.space_of(0).nothing is not None

    @property
    def meaning(self) -> str:  # type: ignore[override]
        if self._has_chores:
            return "An agent's envy, if any, ends when one item leaves either bundle"
        return "No agent could value another's bundle above its own once its best item is taken out"

    def why_it_cannot_fail(self) -> str | None:
        most = self.market.traits.limits(self.market.size)[0] or self.market.items
        return "nobody can get two items" if most == 1 and not self._has_chores else None

    def _envy(self, case: Case, agent: int, theirs: Share) -> _Envy | None:
        own, liking = case.shares[agent], cmp_to_key(partial(case.compare, agent))
        best = max(theirs.options, key=liking, default=None)
        rest = Share.of(item for item in theirs.options if item != best)
        if not _may_prefer(case, agent, rest):
            return None
        envy = _Envy(rest, "" if best is None else f" even without {case.option_text(best)}")
        chores = [item for item in own.options if case.compare(agent, item, None) < 0]
        if not self._knows_chores or not (chores or case.compare(agent, best, None) < 0):
            return envy
        # There must be envy to begin with, and it must outlast the loss of its own worst item.
        further = [theirs.less(own)]
        if chores:
            worst = min(chores, key=liking)
            further.append(theirs.less(own.less(Share.of([worst]))))
            remark = f"It still envies the whole share if it is rid of {case.option_text(worst)}."
            envy = envy._replace(remark=remark)
        condition = rest.less(own), *further
        is_possible = _can_hold(case.preferences[agent], case.report(agent), condition)
        return envy._replace(further=tuple(further)) if is_possible else None


def _may_prefer(case: Case, agent: int, share: Share) -> bool:
    own = case.shares[agent]
    return share != own and case.compare_shares(agent, share, own)[0]


@lru_cache(maxsize=100_000)
def _can_hold(preferences: Preferences, report: Reported, condition: Condition) -> bool:
    return gaining_values(preferences.steps(report), condition) is not None


def _finding(case: Case, agent: int, other: int, envy: _Envy) -> Finding:
    names, own, envied = case.names, case.shares[agent], envy.envied
    who, whom = names.agents[agent], names.agents[other]
    condition = envied.less(own), *envy.further
    values = telling_values(case.preferences[agent], case.report(agent), [condition])
    more, less = (number_text(share.total(values), share.exact) for share in (envied, own))
    sentences = (
        f"{who} gets {share_text(own, names)}, and envies {whom}, who gets "
        f"{share_text(case.shares[other], names)}.",
        f"If the values of {who} are {values_text(values, names)}, the share of {whom} is worth "
        f"{more}{envy.even}, and its own only {less}.",
        *filter(None, [envy.remark]),
    )
    return Finding(
        sentences,
        {"agent": who, "envies": whom, "envied_share": share_to_json(envied, names)},
        edges=tuple((agent, option) for option in envied.options),
        caption="the envied share",
        values={agent: values},
    )
