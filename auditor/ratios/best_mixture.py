"""The chances with which to draw one of several rules, so that the worst ratio is least.

On one instance, a mixture's welfare or cost is linear in its chances. So a linear program gives
the chances that do best on the instances met so far, and a ratio that no chances can beat. If
`ratio` proves that claim for those chances, they are the best. If not, its instance is met next.
"""

import math
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from auditor.model.calls import Rankings
from auditor.model.errors import Fault, Undecided
from auditor.model.exact import json_of
from auditor.model.names import Names
from auditor.model.weights import Lottery
from auditor.question import Question
from auditor.ratios.bound.game import share_row
from auditor.ratios.edges import NumberedEdges, dot
from auditor.ratios.ratio.instances import BadInstance, ratio_of, shortfall
from auditor.ratios.ratio.worst_ratio import blank_ratio, decide_with_instance
from auditor.ratios.weightings import Weighting, weightings_of
from auditor.runtime.draws.lotteries import branches
from auditor.runtime.mixtures import MixedRule
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.profiles import AllProfiles
from auditor.search.runs import InputMode
from auditor.solvers.vertices import ExactProgram
from auditor.verdicts.results import RatioResult, Verdict
from auditor.verdicts.settle import Covered, covered, mismatch_of, settle, settle_bounds


@dataclass(frozen=True, kw_only=True)
class MixedInstance(Weighting):
    #: The welfare or cost of a better outcome, and what each rule expects.
    optimum: Fraction
    expected: tuple[Fraction, ...]


@dataclass(frozen=True, kw_only=True)
class MixResult(RatioResult):
    """`at_least` holds of all chances, and `at_most` of these. `mechanism` spells them out."""

    rules: tuple[str, ...] = ()
    chances: tuple[Fraction, ...] = ()
    #: Drawn with their chances, they hold each of the rules to `at_least`.
    instances: tuple[MixedInstance, ...] = ()
    _names: Names = field(default=Names(()), repr=False)

    def to_json(self) -> dict[str, Any]:
        instances = [
            i.in_names(self._names) | json_of(i, "optimum expected") for i in self.instances
        ]
        return super().to_json() | json_of(self, "rules chances") | {"instances": instances}


class _Cut(NamedTuple):
    """An instance, with each rule's lottery and its sum, in the instance's whole weights."""

    instance: BadInstance
    lotteries: list[Lottery]
    sums: list[Fraction]
    best: int


def decide_mix(rules: Sequence[Rule], question: Question, supervisor: Supervisor) -> MixResult:
    started, runs = time.monotonic(), supervisor.runs
    result = _Mixing(rules, question, supervisor).run()
    return replace(result, runs=supervisor.runs - runs, seconds=time.monotonic() - started)


class _Mixing:
    def __init__(self, rules: Sequence[Rule], question: Question, supervisor: Supervisor) -> None:
        self._rules, self._question, self._supervisor = rules, question, supervisor
        self._chances = [Fraction(1, len(rules))] * len(rules)
        self._mixture = self._even = MixedRule(rules, self._chances)
        self._cuts: list[_Cut] = []
        #: No chances have a larger share, as the cuts show when they are drawn with these prices.
        self._share, self._prices = Fraction(1), dict[int, Fraction]()

    @cached_property
    def _edges(self) -> NumberedEdges:
        return NumberedEdges(self._even.market, blank_ratio(self._even, self._question)._model)

    def run(self) -> MixResult:
        while self._share:
            asked = self._mixture, self._question, self._supervisor, 1 / self._share
            result, worst = decide_with_instance(*asked)
            if worst is None or result.verdict is not Verdict.REFUTED:
                return self._concluded(result, worst)
            if (failure := self._add(worst)) is not None:
                return self._concluded(failure, None)
            self._choose()
        return self._concluded(replace(result, at_most=math.inf, verdict=Verdict.UNDECIDED), None)

    def _add(self, instance: BadInstance) -> RatioResult | None:
        """Run each rule on the instance, with a proof's checks. Gives a result if they fail."""
        even, edges, supervisor = self._even, self._edges, self._supervisor
        blank, found = blank_ratio(even, self._question), list[list[Lottery]]()

        def attempt(_: InputMode) -> Covered[RatioResult]:
            found[:] = [isolated(lambda: self._lotteries(instance.profile), supervisor)]
            return covered(blank)

        profiles = AllProfiles(even.market)
        if not (
            result := settle(blank, [even], supervisor, attempt, profiles=profiles, plain=True)
        ):
            return result
        sums = [Fraction(dot(c, instance.weights), s) for c, s in map(edges.chances, found[0])]
        best = edges.weight(instance.better, instance.weights)
        self._cuts.append(_Cut(instance, found[0], sums, best))
        if self._on(self._cuts[-1]).share >= self._share:
            return replace(blank, reason="an instance that broke a mixture did not do so again")
        return None

    def _lotteries(self, profile: Rankings) -> list[Lottery]:
        count = len(self._rules)
        found = [defaultdict[Any, Fraction](Fraction) for _ in range(count)]
        for branch in branches(self._even, profile):
            low, _, scale = dict(branch.spans)[0]
            found[low * count // scale][branch.outcome] += branch.chance * count
        return list(map(dict, found))

    def _choose(self) -> None:
        """Variable 0 is the share, and the others are the chances. For costs, times the share."""
        is_cost, count = self._edges.measure.is_cost, len(self._rules)
        each = dict.fromkeys(range(1, count + 1), 1)
        total, side = (each | {0: -1}, 0) if is_cost else (each, 1)
        rows, factors = [], []
        for cut in self._cuts:
            scale = math.lcm(*(own.denominator for own in cut.sums))
            form = {at: int(own * scale) for at, own in enumerate(cut.sums, 1) if own}
            rows.append(share_row(form, cut.best * scale, is_cost))
            factors.append(scale)
        fixed = [({0: -1}, -1), (total, side), ({v: -term for v, term in total.items()}, -side)]
        program = ExactProgram(count + 1, [*rows, *fixed])
        program.aim([-1.0])
        program.estimate()
        vertex = program.exact({0: -1})
        self._share = vertex.values.get(0, Fraction(0))
        self._prices = {at: p * factors[at] for at, p in vertex.prices.items() if at < len(rows)}
        chances = [vertex.values.get(at, Fraction(0)) for at in each]
        if self._share:
            self._chances = [chance / sum(chances) for chance in chances]
            self._mixture = MixedRule(self._rules, self._chances)

    def _on(self, cut: _Cut) -> BadInstance:
        """The instance of a cut, for the present chances."""
        lottery = defaultdict[Any, Fraction](Fraction)
        for chance, own in zip(self._chances, cut.lotteries, strict=True):
            for returned, inner in own.items() if chance else ():
                lottery[returned] += chance * inner
        own_sum = sum(
            (p * each for p, each in zip(self._chances, cut.sums, strict=True)), Fraction()
        )
        bottom, top = self._edges.measure.oriented(own_sum, Fraction(cut.best))
        drawn = self._even.market.returns.mixed(dict(lottery))
        return replace(cut.instance, lottery=drawn, share=bottom / top if top else Fraction(1))

    def _concluded(self, last: RatioResult, worst: BadInstance | None) -> MixResult:
        """`last` is about the present chances, unless it is a fault or has no upper bound."""
        mixture = self._mixture
        stated = {each.name: getattr(last, each.name) for each in fields(last)}
        names, rules = Names.default(mixture.market), tuple(rule.reference for rule in self._rules)
        result = MixResult(**stated, rules=rules, _names=names)
        if last.verdict is Verdict.FAULT:
            return result
        result = replace(
            result,
            mechanism=mixture.reference,
            verdict=Verdict.UNDECIDED,
            at_least=ratio_of(self._share),
            attained=None,
            chances=tuple(self._chances),
            instances=self._instances(),
            _evidence=None,
        )
        met = [*map(self._on, self._cuts), *filter(None, [worst])]
        if worst := min(met, key=lambda instance: instance.share, default=None):
            example = shortfall(mixture, self._edges, worst, None)
            try:
                mismatch = mismatch_of(example, [mixture], self._supervisor)
            except (Undecided, Fault) as error:
                mismatch = str(error)
            if mismatch:
                return replace(
                    result, reason=last.reason or f"an instance did not replay: {mismatch}"
                )
            is_reached = example.ratio == result.at_least == result.at_most
            result = replace(result, attained=is_reached or None, _evidence=example)
        return settle_bounds(result, last.reason)

    def _instances(self) -> tuple[MixedInstance, ...]:
        if not self._prices:  # and the market may be too large to number its edges
            return ()
        cuts, unit = [self._cuts[at] for at in self._prices], self._edges.unit
        threats = [
            (price, cut.instance.profile, cut.instance.weights)
            for price, cut in zip(self._prices.values(), cuts, strict=True)
        ]
        return tuple(
            MixedInstance(
                **vars(weighting),
                optimum=cut.best / unit(cut.instance.weights),
                expected=tuple(own / unit(cut.instance.weights) for own in cut.sums),
            )
            for weighting, cut in zip(weightings_of(self._edges, threats), cuts, strict=True)
        )
