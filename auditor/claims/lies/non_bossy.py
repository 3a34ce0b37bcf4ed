"""Non-bossiness: no lie leaves the liar's share alone and changes another's."""

from collections.abc import Hashable, Sequence

from auditor.claims.lies.base import LieClaim, View
from auditor.claims.wording import share_text, share_to_json
from auditor.evidence.kinds import Finding, Lies, Violation
from auditor.model.calls import Rankings
from auditor.model.errors import UsageError
from auditor.model.expected_shares import expected_shares
from auditor.model.names import Names
from auditor.model.shares import Share
from auditor.model.weights import Lottery
from auditor.search.profiles import Group


class NonBossy(LieClaim):
    name = "non-bossy"
    breaks = "is bossy"

    def misfit(self) -> str | None:
        question = self.question
        if unused := question.flags("coalition", "sets", "assume") or ["--notion weak"] * (
            question.notion == "weak"
        ):
            return f"{unused[0]} has no meaning for --property non-bossy"
        if question.others == "truthful" and not question.ties and self.market.kind.shares_weights:
            return "non-bossy is decided on every profile; leave out --others truthful"
        return super().misfit()

    def covers(self) -> list[str]:
        draws = ", in expectation" if self.is_averaged else ", for any fixed draws" * self.has_draws
        who = f" Only {self.liars_text} may lie." * (self.question.liars is not None)
        return [f"No lie leaves the liar's share alone and changes another's{draws}.{who}"]

    def view(self, group: Group, portions: Sequence[Hashable]) -> View:
        return tuple(portions)

    def tempts(self, group: Group, reports: Rankings, before: View, after: View) -> bool:
        # Inexact floats cannot show that a share is left alone, unless they are the same floats.
        return before[group[0]].terms == after[group[0]].terms and any(map(_differ, before, after))

    def finding(
        self, names: Names, profile: Rankings, lies: Lies, results: Sequence[Lottery]
    ) -> Finding:
        [liar], (before, after) = lies, (expected_shares(self.market, result) for result in results)
        other = list(map(_differ, before, after)).index(True)
        who, whom = names.agents[liar], names.agents[other]
        kept, was, now = (
            share_text(share, names) for share in (before[liar], before[other], after[other])
        )
        details = {
            "agent": whom,
            "truthful": share_to_json(before[other], names),
            "lying": share_to_json(after[other], names),
        }
        return Finding(
            (f"{who} gets {kept} either way, but {whom} gets {now} in place of {was}.",), details
        )

    def verified(self, example: Violation) -> Finding:
        stated = example.call.profile, example.lies, example.results
        if example.lies and self.fails(*stated):
            finding = self.finding(example.names, *stated)
            if finding.details == example.finding.details:
                return finding
        raise UsageError("by its own outcomes, the lie is not bossy in the way that it says")


def _differ(a: Share, b: Share) -> bool:
    change = a.less(b)
    return any(change.worth({option: 1}) for option in change.options)
