"""Claims that auditor does not ship, each written as CONTRIBUTING.md says and with no more."""

from auditor.claims.axioms.base import Axiom, Change, Entry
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


class FirstTwoAreAlike(Axiom):
    name = "even-handed"
    meaning = "If the first two agents swap their reports, they swap their shares"

    def why_it_does_not_apply(self):
        is_alike = self.market.options[0] == self.market.options[1]
        return None if is_alike else f"{self.name} needs agents with the same options"

    def changes(self):
        return [Change(None)]

    def entries(self, change):
        return [Entry(1), Entry(0), *map(Entry, range(2, len(self.market.spaces)))]

    def stated(self, change, names):
        return {}

    def failures(self, pair):
        if pair.before[0].differs(pair.after[1]):
            first, second, *_ = pair.names.agents
            yield Finding((f"{second} does not get the share of {first}.",), {})


NEW_CLAIMS = {
    claim.name: claim for claim in (NobodyGetsTheirLast, NoLieBackfires, FirstTwoAreAlike)
}
