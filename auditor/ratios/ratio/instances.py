"""Bad instances, and the counterexamples that are made of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Self

from auditor.evidence.kinds import Shortfall
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.exact import frozen
from auditor.model.names import Names
from auditor.model.weights import Lottery, narrowest, tied_agent
from auditor.ratios.edges import NumberedEdges
from auditor.runtime.rule import Rule

_SMALL_WEIGHTS = range(1, 65)
# Without ties, the file for a ratio that is only approached comes this near, or goes this high.
_NEAR = Fraction(101, 100)
_HIGH = 100


class Start(NamedTuple):
    """Weights that fit the model but for ties, an outcome that weighs something, a true profile."""

    weights: tuple[int, ...]
    better: Outcome
    profile: Rankings


@dataclass(frozen=True)
class BadInstance:
    """Weights with a true profile. If ties are barred they may still have some: they are then the
    limit of weights that fit the same profile and have none."""

    profile: Rankings
    weights: tuple[int, ...]
    lottery: Lottery
    better: Outcome
    share: Fraction

    @property
    def start(self) -> Start:
        return Start(self.weights, self.better, self.profile)

    def breaks(self, claim: Fraction | None) -> bool:
        return claim is not None and self.share * claim < 1

    def to_json(self) -> Any:
        lottery = [[outcome, str(chance)] for outcome, chance in self.lottery.items()]
        return [self.profile, self.weights, lottery, self.better, str(self.share)]

    @classmethod
    def from_json(cls, saved: Any) -> Self:
        profile, weights, listed, better, share = frozen(saved)
        lottery = {outcome: Fraction(chance) for outcome, chance in listed}
        return cls(profile, weights, lottery, better, Fraction(share))


def ratio_of(share: Fraction) -> Fraction | float:
    return 1 / share if share else math.inf


def shortfall(
    rule: Rule, edges: NumberedEdges, found: BadInstance, claim: Fraction | None
) -> Shortfall:
    """The instance in small whole weights that fit the model. It must break any `claim`."""
    market = rule.market
    chances, scale = edges.chances(found.lottery)

    def slack(weights: Sequence[int], share: Fraction) -> Fraction:
        """Positive if the rule does less than `share` as well as the better outcome."""
        bottom, top = edges.sums(chances, scale, found.better, weights)
        return share * top - bottom

    def serves(weights: Sequence[int]) -> bool:
        if not edges.model.ties and tied_agent(market, edges.named(weights)) is not None:
            return False
        return slack(weights, 1 / claim) > 0 if claim else slack(weights, found.share) == 0

    weights = found.weights
    # The lower bound is taken from the share, which no search is trusted to have got right.
    assert slack(weights, found.share) >= 0
    if not edges.model.ties and tied_agent(market, edges.named(weights)) is not None:
        share = 1 / claim if claim else found.share * _NEAR or Fraction(1, _HIGH)
        level = edges.levels(edges.profile_pairs(found.profile))
        assert level is not None
        # Weights between some h and 2h are a metric, and so is a sum of metrics.
        strict = edges.fitted([x + max(level) * edges.model.metric for x in level])
        times = max(math.floor(-slack(strict, share) / slack(weights, share)) + 1, 0)
        weights = tuple(times * w + x for w, x in zip(weights, strict, strict=True))
    top = max(weights)
    # Scaling and rounding up keeps every triangle inequality, and reverses no two weights.
    coarse = (
        edges.fitted([-(-w * most // top) for w in weights])
        for most in _SMALL_WEIGHTS
        if most < top
    )
    exact = edges.named(next(filter(serves, coarse), weights))
    model = narrowest(market, exact, found.profile, "expectation")
    common = rule.reference, market, Names.default(market), Call(found.profile)
    return Shortfall(*common, model, exact, claim, found.lottery, found.better)
