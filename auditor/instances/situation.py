"""The instance under audit with its draws: fixed, each in turn, or averaged."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from auditor.claims.claim import Claim
from auditor.data.dataset import Dataset
from auditor.model.calls import Call, Outcome
from auditor.model.errors import NeedsSeeds, Undecided
from auditor.model.weights import Lottery, Weights
from auditor.runtime.draws.lotteries import Branch, branches, result_of
from auditor.runtime.rule import Rule
from auditor.search.runs import InputMode

C = TypeVar("C", bound=Claim)
C_co = TypeVar("C_co", bound=Claim, covariant=True)

# Covering every draw multiplies each agent's search by their number, so it allows fewer.
_MOST_BRANCHES = {"every": 2_000, "average": 100_000}
_ENOUGH_TO_JUDGE = 100


class Truth(NamedTuple):
    """All that can come of some reports, and in how many ways the draws can fall."""

    lottery: Lottery
    ways: int


@dataclass(frozen=True)
class Situation(Generic[C_co]):
    claim: C_co
    rule: Rule
    dataset: Dataset
    #: The reports, with the draws if they are fixed.
    call: Call
    #: "none" if the rule makes no draws; otherwise "fixed", "every" or "average".
    draws: str

    @staticmethod
    def of(claim: C, rule: Rule, dataset: Dataset, call: Call, mode: InputMode) -> "Situation[C]":
        if not (rule.takes_rng or rule.uses_seed):
            return Situation(claim, rule, dataset, call, "none")
        if not claim.has_draws:
            return Situation(claim, rule, dataset, call, "fixed")
        if not mode.sampled:
            return Situation(claim, rule, dataset, call, "every" if claim.is_fixed else "average")
        if claim.is_fixed:
            return Situation(claim, rule, dataset, Call(call.profile, (), 0), "fixed")
        without = "" if claim.question.notion == "universal" else "without --notion expectation, "
        advice = "" if claim.calls_the_rule else f"; {without}--seed audits one run"
        raise Undecided(f"an expectation needs every draw, and {mode.sampled}{advice}")

    @property
    def is_fixed(self) -> bool:
        return self.draws in ("none", "fixed")

    @property
    def weights(self) -> Weights | None:
        """The data's weights, where the reports are rankings by weight."""
        return self.dataset.weights if self.rule.market.kind.shares_weights else None

    def result(self, rule: Rule, call: Call) -> Lottery:
        """What a report is judged by, on real lists."""
        return result_of(rule, call, self.draws != "average", _MOST_BRANCHES["average"])

    def branches(self, rule: Rule, call: Call) -> Iterator[Branch]:
        """Each way in which the draws can fall. Raises `NeedsSeeds`, early, if they are many."""
        if self.is_fixed:
            yield Branch(rule.call(call), Fraction(1))
            return
        most, covered = _MOST_BRANCHES[self.draws], Fraction(0)
        for count, branch in enumerate(branches(rule, call.profile), 1):
            covered += branch.chance
            # At this rate the whole would take a hundred times too many.
            if count > most or (count >= _ENOUGH_TO_JUDGE and count > 100 * most * covered):
                raise NeedsSeeds("its draws can fall in too many ways to go through them all")
            yield branch

    def truth(self, call: Call) -> Truth:
        found: dict[Outcome, Fraction] = defaultdict(Fraction)
        ways = 0
        for branch in self.branches(self.rule, call):
            found[branch.outcome] += branch.chance
            ways += 1
        returns = self.rule.market.returns
        return Truth(dict(found) if self.draws == "every" else returns.mixed(dict(found)), ways)
