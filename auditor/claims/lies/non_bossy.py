"""Non-bossiness: no lie leaves the liar's share alone and changes another's."""

from collections.abc import Collection, Iterator, Sequence

from auditor.claims.lies.base import LieClaim, View
from auditor.claims.wording import share_text, share_to_json
from auditor.evidence.kinds import Finding, Lies
from auditor.model.calls import Group, Rankings
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.shares import Share
from auditor.model.weights import Lottery
from auditor.question import Question


class NonBossy(LieClaim):
    name = "non-bossy"
    breaks = "is bossy"
    not_shown = "by its own outcomes, the lie is not bossy in the way that it says"
    reads = (*LieClaim.reads, "assume")

    def __init__(self, question: Question, market: Market, has_draws: bool) -> None:
        if question.ties or market.items:  # every profile then fits some weights
            self.reads = (*self.reads, "others")
        super().__init__(question, market, has_draws)

    def why_it_cannot_fail(self) -> str | None:
        is_public = self.market.traits.is_public
        return "all agents get the same" if is_public else super().why_it_cannot_fail()

    def covers(self) -> list[str]:
        who = "" if self.question.liars is None else f" Only {self.liars_text} may lie."
        draws = self.on_draws("for any fixed draws")
        return [f"No lie leaves the liar's share alone and changes another's{draws}.{who}"]

    def relevant(self, group: Group, member: int, before: View, after: View) -> Collection[int]:
        return ()

    def is_violation(self, group: Group, reports: Rankings, before: View, after: View) -> bool:
        # Rounded chances surely leave a share alone only if they are the very same floats.
        own, now = before[group[0]], after[group[0]]
        if own.terms != now.terms and (own.margin >= 0 or _moves(now.less(own))):
            return False
        return any(map(Share.differs, before, after))

    def findings(
        self, names: Names, profile: Rankings, changed: Lies, results: Sequence[Lottery]
    ) -> Iterator[Finding]:
        [liar], (before, after) = changed, map(self.shares, results)
        for other in filter(lambda agent: before[agent].differs(after[agent]), range(len(before))):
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


def _moves(change: Share) -> bool:
    """Whether a chance changes by more than a lenient margin allows."""
    return any(max(term, -term) > -change.margin for _, term in change.terms)
