"""Individual rationality: nobody gets an option that it did not list."""

from collections.abc import Iterator

from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.evidence.kinds import Finding
from auditor.model.reports.space import Preferences


class Rational(Property):
    name = "rational"
    holds, breaks = "is individually rational", "is not individually rational"
    meaning = "Nobody gets an option that it did not list"
    takes_chances = True
    needs_equality = reads_orders = False
    ignores_names = True
    compares_values = False
    reads = (*Property.reads, "expectation")  # a chance of 0 is no gift on any draw

    def why_it_does_not_apply(self) -> str | None:
        if self.market.traits.is_public:
            return f"rational has no meaning for {self.market.problem.name}, where all get the same"
        return super().why_it_does_not_apply()

    def why_it_cannot_fail(self) -> str | None:
        kind = self.market.kind
        return f"{kind.plural} leave no option out" if kind.lists is Preferences.lists else None

    def failures(self, case: Case) -> Iterator[Finding]:
        return unlisted(case)


def unlisted(case: Case) -> Iterator[Finding]:
    for agent, share in enumerate(case.shares):
        for option in share.options:
            if share.worth({option: 1}) and not case.lists(agent, option):
                who, what = case.names.agents[agent], case.option_text(option)
                gets = "may get" if case.outcome is None else "gets"
                sentence = f"{who} {gets} {what}, which {who} did not list."
                yield Finding(
                    (sentence,),
                    {"agent": who, "unlisted": what},
                    edges=((agent, option),),
                    caption=f"what {who} did not list",
                )
