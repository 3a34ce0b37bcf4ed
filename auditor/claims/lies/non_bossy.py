"""Non-bossiness: no lie leaves the liar's share alone and changes another's."""

from collections.abc import Hashable, Iterator, Sequence

from auditor.claims.lies.base import LieClaim, View
from auditor.claims.wording import share_text, share_to_json
from auditor.evidence.kinds import Finding, Lies, Violation
from auditor.model.calls import Group, Rankings
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.shares import Share
from auditor.model.weights import Lottery
from auditor.question import Question


class NonBossy(LieClaim):
    name = "non-bossy"
    breaks = "is bossy"

    def __init__(self, question: Question, market: Market, has_draws: bool) -> None:
        if question.ties or market.items:  # every profile then fits some weights
            self.reads = (*self.reads, "others")
        super().__init__(question, market, has_draws)

    def why_it_cannot_fail(self) -> str | None:
        is_public = self.market.problem._is_public
        return "all agents get the same" if is_public else super().why_it_cannot_fail()

    def covers(self) -> list[str]:
        draws = ", in expectation" if self.is_averaged else ", for any fixed draws" * self.has_draws
        who = f" Only {self.liars_text} may lie." * (self.question.liars is not None)
        return [f"No lie leaves the liar's share alone and changes another's{draws}.{who}"]

    def view(self, group: Group, allotments: Sequence[Hashable]) -> View:
        return tuple(allotments)

    def is_violation(self, group: Group, reports: Rankings, before: View, after: View) -> bool:
        # Rounded chances surely leave a share alone only if they are the very same floats.
        own, now = before[group[0]], after[group[0]]
        if own.terms != now.terms and (own.margin >= 0 or _moves(now.less(own))):
            return False
        return any(map(_differ, before, after))

    def _findings(self, names: Names, lies: Lies, results: Sequence[Lottery]) -> Iterator[Finding]:
        [liar], (before, after) = lies, map(self.shares, results)
        for other in filter(lambda agent: _differ(before[agent], after[agent]), range(len(before))):
            who, whom = names.agents[liar], names.agents[other]
            kept, was, now = (
                share_text(share, names) for share in (before[liar], before[other], after[other])
            )
            details = {
                "agent": whom,
                "truthful": share_to_json(before[other], names),
                "lying": share_to_json(after[other], names),
            }
            sentence = f"{who} gets {kept} either way, but {whom} gets {now} in place of {was}."
            yield Finding((sentence,), details)

    def finding(
        self, names: Names, profile: Rankings, lies: Lies, results: Sequence[Lottery]
    ) -> Finding:
        return next(self._findings(names, lies, results))

    def verified(self, example: Violation) -> Finding:
        if example.lies and self.fails(example.call.profile, example.lies, example.results):
            for finding in self._findings(example.names, example.lies, example.results):
                if finding.details == example.finding.details:
                    return finding
        raise UsageError("by its own outcomes, the lie is not bossy in the way that it says")


def _moves(change: Share) -> bool:
    """Whether a chance changes by more than a lenient margin allows."""
    return any(max(term, -term) > -change.margin for _, term in change.terms)


def _differ(a: Share, b: Share) -> bool:
    change = a.less(b)
    return any(change.worth({option: 1}) for option in change.options)
