"""Looking for a bad ratio among sampled instances."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from auditor.engines.sampling.hypothesis_driver import (
    Effort,
    Trial,
    edge_weights,
    explore,
    size_of,
    supervised,
)
from auditor.evidence.kinds import Shortfall
from auditor.model.calls import Call
from auditor.model.exact import to_json
from auditor.model.names import Names
from auditor.model.weights import Model, narrowest
from auditor.runtime.rule import Rule
from auditor.runtime.workers.child import note
from auditor.runtime.workers.supervisor import Supervisor
from auditor.solvers.optimum import good_outcome
from auditor.strategies import Instance, instances

_EXAMPLES_A_ROUND = 100


def sample_ratio(
    rule: Rule, model: Model, claim: Fraction | None, supervisor: Supervisor
) -> Shortfall:
    """An instance that breaks `claim` or, without one, the worst seen. Raises `Undecided`."""
    return supervised(_Sampler(rule, model, claim, supervisor.timeout).search, supervisor)


class _Sampler:
    def __init__(self, rule: Rule, model: Model, claim: Fraction | None, timeout: float) -> None:
        self._rule = rule
        self._model = model
        self._claim = claim
        self._timeout = timeout
        self._effort = Effort(rule, timeout, examples_a_second=25)
        self._worst: Fraction | float = Fraction(-1)
        self._latest: Shortfall | None = None

    def search(self) -> Shortfall | None:
        claim, seed, worst_seed = self._claim, 0, 0
        while not self._effort.spent and self._worst < math.inf:
            before = self._worst
            if found := self._round(seed, lambda ratio: claim is not None and ratio > claim):
                return found
            worst_seed = seed if self._worst > before else worst_seed
            seed += 1
        if claim is not None:
            return None
        # The same seed leads to the same instance, which now counts as a failure to shrink.
        self._effort = Effort(self._rule, self._timeout, examples_a_second=25)
        worst = self._worst
        return self._round(worst_seed, lambda ratio: ratio >= worst) or self._latest

    def _round(self, seed: int, wanted: Callable[[Fraction | float], bool]) -> Shortfall | None:
        model = self._model
        cases = instances(**size_of(self._rule.market), ties=model.ties, metric=model.metric)
        return explore(cases, partial(self._try, wanted), self._effort, seed, _EXAMPLES_A_ROUND)

    def _try(
        self, wanted: Callable[[Fraction | float], bool], instance: Instance
    ) -> Trial[Shortfall]:
        rule, market = self._rule, self._rule.market
        whole = edge_weights(market, instance)
        weights = {edge: Fraction(weight) for edge, weight in whole.items()}
        profile = tuple(map(tuple, instance.profile))
        lottery = self._effort.lottery(profile)
        # Any valid outcome shows a lower bound on the ratio, so it need not be the best.
        better = good_outcome(market, whole)
        common = rule.reference, market, Names.default(market), Call(profile)
        example = Shortfall(*common, self._model, weights, self._claim, lottery, better)
        ratio = example.ratio
        record, self._worst = ratio > self._worst, max(ratio, self._worst)
        count = self._effort.examples
        note(f"a worst ratio of {to_json(self._worst)} seen on {count:,} sampled instances")
        if wanted(ratio) or (record and self._claim is None):
            fits = narrowest(market, weights, profile, self._model.notion)
            self._latest = example = replace(example, model=fits)
            note(example)
        return Trial(example if wanted(ratio) else None, float(min(ratio, 10**9)))
