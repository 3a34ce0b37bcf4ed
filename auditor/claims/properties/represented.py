"""Justified representation: no large group with a candidate in common is left with no member."""

from collections.abc import Iterator

from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.evidence.kinds import Finding
from auditor.model.problems.committee import Committee
from auditor.model.reports.approval import Approval

_MOST_NAMED = 8


class Represented(Property):
    name = "represented"
    ignores_names = True
    holds, breaks = "gives justified representation", "does not give justified representation"
    meaning = "No n / size voters all approve one candidate while none of them approves a member"
    compares_values = needs_equality = False

    def why_it_does_not_apply(self) -> str | None:
        market = self.market
        if not (isinstance(market.problem, Committee) and issubclass(market.kind, Approval)):
            return "represented is for committees with --reports approval"
        return super().why_it_does_not_apply()

    def failures(self, case: Case) -> Iterator[Finding]:
        members, n = case.shares[0].options, self.market.n
        left_out = [v for v in case.agents if not any(case.lists(v, each) for each in members)]
        for candidate in range(self.market.width):
            group = [voter for voter in left_out if case.lists(voter, candidate)]
            if len(group) * len(members) >= n:
                voters, name = [case.names.agents[v] for v in group], case.option_text(candidate)
                who = f" ({', '.join(voters)})" if len(group) <= _MOST_NAMED else ""
                sentence = (
                    f"{name} is approved by {len(group):,} of the {n:,} voters{who}, enough for "
                    f"one of {len(members)} seats, and none of them approves a member of "
                    f"{case.outcome_text(case.outcome)}."
                )
                edges = tuple((voter, candidate) for voter in group)
                details = {"candidate": name, "voters": voters}
                yield Finding((sentence,), details, edges=edges, caption="the group with no member")
