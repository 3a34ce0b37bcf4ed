"""Envy-freeness, and envy-freeness up to one item (EF1)."""

from collections.abc import Iterator

from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.claims.truthful.comparisons import telling_values
from auditor.claims.wording import number_text, share_text, share_to_json, values_text
from auditor.evidence.kinds import Finding
from auditor.model.problems.allocation import Allocation
from auditor.model.problems.assignment import Assignment
from auditor.model.shares import Share


class EnvyFree(Property):
    name = "envy-free"
    meaning = "No agent could value another's share above its own"
    averages = True
    takes_chances = True

    def misfit(self) -> str | None:
        if not isinstance(self.market.problem, Assignment | Allocation):
            return f"{self.name} is for assignment and allocation, not {self.market.problem.name}"
        return super().misfit()

    def _counted(self, case: Case, agent: int, share: Share) -> tuple[Share, str]:
        """The part of another's share that may be envied, and how to say so."""
        return share, ""

    def failures(self, case: Case) -> Iterator[Finding]:
        for agent, own in enumerate(case.shares):
            for other, theirs in enumerate(case.shares):
                counted, even = self._counted(case, agent, theirs) if other != agent else (own, "")
                if counted != own and case.compare_shares(agent, counted, own)[0]:
                    yield _envy(case, agent, other, counted, even)


class EnvyFreeUpToOne(EnvyFree):
    name = "ef1"
    holds, breaks = "is envy-free up to one item", "is not envy-free up to one item"
    meaning = "No agent could value another's bundle above its own once its best item is taken out"
    averages = False
    takes_chances = False

    def _counted(self, case: Case, agent: int, share: Share) -> tuple[Share, str]:
        best, *_ = items = share.options or [0]
        for item in items:
            best = item if case.compare(agent, item, best) > 0 else best
        rest = Share.of(item for item in share.options if item != best)
        return rest, f" even without {case.option_text(best)}" * bool(share.terms)


def _envy(case: Case, agent: int, other: int, counted: Share, even: str) -> Finding:
    names, space, own = case.names, case.market.spaces[agent], case.shares[agent]
    who, whom = names.agents[agent], names.agents[other]
    values = telling_values(space, space.read(case.entries[agent]), [(counted.less(own),)])
    more, less = (number_text(share.worth(values), share.exact) for share in (counted, own))
    sentences = (
        f"{who} gets {share_text(own, names)}, and envies {whom}, who gets "
        f"{share_text(case.shares[other], names)}.",
        f"If the values of {who} are {values_text(values, names)}, the share of {whom} is worth "
        f"{more}{even}, and its own only {less}.",
    )
    return Finding(
        sentences,
        {"agent": who, "envies": whom, "envied_share": share_to_json(counted, names)},
        edges=tuple((agent, option) for option in counted.options),
        caption="the envied share",
        values={agent: values},
    )
