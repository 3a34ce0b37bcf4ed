"""Claims that auditor does not ship, each written as CONTRIBUTING.md says and with no more."""

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.properties.base import Property
from auditor.evidence.kinds import Finding


class NobodyGetsTheirLast(Property):
    name = "merciful"
    meaning = "Nobody gets an option that it ranks below all the others"

    def failures(self, case):
        for agent in case.agents:
            for got in case.shares[agent].options:
                others = [option for option in case.market.options[agent] if option != got]
                if others and all(case.compare(agent, got, other) < 0 for other in others):
                    who = case.names.agents[agent]
                    yield Finding((f"{who} gets its last choice.",), {"agent": who})


class NoLieBackfires(LieClaim):
    name = "forgiving"

    def covers(self):
        return ["No lie can leave the liar worse off."]

    def is_violation(self, group, reports, before, after):
        [liar], [report] = group, reports
        return self.market.spaces[liar].signs(report, after[liar].less(before[liar]))[1]

    def findings(self, names, profile, changed, results):
        [liar] = changed
        yield Finding((f"{names.agents[liar]} loses by it.",), {"agent": names.agents[liar]})


class FirstTwoAreAlike(Claim):
    name = "even-handed"

    def why_it_does_not_apply(self):
        is_alike = self.market.options[0] == self.market.options[1]
        return None if is_alike else f"{self.name} needs agents with the same options"

    def covers(self):
        return ["If the first two agents swap their reports, they swap their shares."]

    def compared_with(self, profile):
        yield {0: profile[1], 1: profile[0]}

    def findings(self, names, profile, changed, results):
        before, after = map(self.shares, results)
        if before[0] != after[1]:
            yield Finding((f"{names.agents[1]} does not get the share of {names.agents[0]}.",), {})


NEW_CLAIMS = {
    claim.name: claim for claim in (NobodyGetsTheirLast, NoLieBackfires, FirstTwoAreAlike)
}
