"""The instance under audit with its draws: fixed, each in turn, or averaged."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import NeedsSeeds
from auditor.model.lottery import branches, lottery
from auditor.model.rule import Rule
from auditor.model.weights import Lottery, Weights, surely

# Covering every draw multiplies each agent's search by their number, so it allows fewer.
_MOST_BRANCHES = {"every": 2_000, "average": 100_000}
_ENOUGH_TO_JUDGE = 100


@dataclass(frozen=True)
class Scene:
    rule: Rule
    #: The reports, with the draws if they are fixed.
    call: Call
    weights: Weights | None
    #: "none" if the rule makes no draws; otherwise "fixed", "every" or "average".
    draws: str

    @property
    def is_fixed(self) -> bool:
        return self.draws in ("none", "fixed")

    def result(self, call: Call) -> Lottery:
        """What a report is judged by, on plain lists."""
        if self.draws == "average":
            return lottery(self.rule, call.profile, _MOST_BRANCHES[self.draws])
        return surely(self.rule.call(call))

    def everything(self, profile: Rankings) -> Lottery:
        """All that can come of `profile`. Raises `NeedsSeeds`, early, if that is too much."""
        if self.is_fixed:
            return self.result(Call(profile, self.call.draws, self.call.seed))
        found: dict[Outcome, Fraction] = defaultdict(Fraction)
        most, covered = _MOST_BRANCHES[self.draws], Fraction(0)
        for count, branch in enumerate(branches(self.rule, profile), 1):
            found[branch.outcome] += branch.chance
            covered += branch.chance
            # At this rate the whole would take a hundred times too many.
            if count > most or (count >= _ENOUGH_TO_JUDGE and count > 100 * most * covered):
                raise NeedsSeeds("its draws can fall in too many ways to go through them all")
        return dict(found)
