"""The audit of one instance."""

from dataclasses import replace
from functools import cached_property
from random import Random

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.properties.base import Property
from auditor.data.dataset import Dataset
from auditor.engines.draw_ranges import ranges_vary
from auditor.instances.anonymity import try_anonymity_here
from auditor.instances.losses import with_losses
from auditor.instances.properties import MOST_FAILURES, failures_of
from auditor.instances.results import Gain, InspectResult
from auditor.instances.rounds import Rounds
from auditor.instances.run import rests_on_completion
from auditor.instances.situation import Situation, Truth
from auditor.instances.summary import summarise
from auditor.model.calls import Call, Rankings
from auditor.model.errors import NeedsPlainLists
from auditor.model.returns.floats import Floats
from auditor.model.weights import welfare
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.runs import InputMode
from auditor.verdicts.results import OWN_DRAWS, Verdict
from auditor.verdicts.rounding import LEFT_OPEN, check_all_are_clear
from auditor.verdicts.settle import settle

_INEXACT = "it returned floats that are not next to simple fractions, and those cannot prove"


def decide_instance(
    claim: Claim, rule: Rule, dataset: Dataset, call: Call, supervisor: Supervisor
) -> InspectResult:
    """`call` holds the reports, and the seed or the draws if the question is about just those."""
    inspection = _Inspection(claim, rule, dataset, call, supervisor)
    rule.floats = Floats.NONE
    result = settle(
        inspection.blank, [rule], supervisor, inspection.attempt, seeds=1, names=dataset.names
    )
    reason, unvetted = (result.reason or "").replace(" or lower -n", ""), inspection.latest
    was_stopped = not result._lottery and reason.startswith(("time ran out", "interrupted"))
    if was_stopped and unvetted is not None:
        # The last check for hidden state was cut short. The lies have had their own.
        found = replace(unvetted, runs=result.runs, seconds=result.seconds)
        result = _concluded(found, _unproved(found.gains, reason.partition(",")[0]), [])
        reason = result.reason or reason
    if result.verdict is not Verdict.FAULT and not result.gains and isinstance(claim, LieClaim):
        agents = [] if claim.question.assume else [dataset.names.agents[a] for a in claim.liars]
        result = replace(
            result, gains=tuple(Gain(a, Verdict.UNDECIDED, reason=reason) for a in agents)
        )
    basis = "lazy" if any(gain.basis == "lazy" for gain in result.gains) else "plain"
    return replace(result, reason=reason or None, basis=basis)


class _Inspection:
    def __init__(
        self, claim: Claim, rule: Rule, dataset: Dataset, call: Call, supervisor: Supervisor
    ) -> None:
        self._claim, self._rule, self._dataset, self._call = claim, rule, dataset, call
        self._supervisor, market, assume = supervisor, rule.market, claim.question.assume
        self.blank = InspectResult(
            mechanism=rule.reference,
            claim=claim.name,
            n=market.n,
            params=market.params,
            assumes=(assume,) if assume else (),
            layout=dataset.layout,
            completed=dataset.completed,
            notes=dataset.notes,
            _model=claim.question.model,
            cannot_fail=claim.why_it_cannot_fail(),
            _proves=claim.holds,
            _provisos=tuple(claim.provisos()),
            _claim=claim,
            _dataset=dataset,
        )
        #: What the last attempt found about lies, before the rule was checked for hidden state.
        self.latest: InspectResult | None = None

    @cached_property
    def _weighed(self) -> InspectResult:
        weights, market = self._dataset.weights, self._rule.market
        if weights is None or not market.is_weighted:
            return self.blank
        return with_losses(self.blank, market, weights, self._dataset.names, self._supervisor)

    def attempt(self, mode: InputMode) -> InspectResult:
        self.latest, claim, supervisor = None, self._claim.in_mode(mode), self._supervisor
        given = self._rule, self._dataset, self._call, mode
        situation = Situation.of(claim, *given)
        truth = self._truth(situation)
        if claim.question.assume:
            isolated(lambda: try_anonymity_here(situation, truth), supervisor)
        result = self._described(situation, truth)
        if isinstance(claim, Property):
            return self._judged(result, Situation.of(claim, *given), truth, mode)
        assert isinstance(claim, LieClaim)
        gains = Rounds(Situation.of(claim, *given), truth, supervisor).gains(mode)
        self.latest = self._with_gains(result, gains, mode)
        if self.latest and ranges_vary(claim, self._rule, supervisor, profile=self._with_a_lie):
            return replace(self.latest, rests_on=(OWN_DRAWS,))
        return self.latest

    def _with_a_lie(self, stream: Random) -> Rankings:
        agent = stream.randrange(self._rule.market.n)
        return self._call.reporting(agent, self._rule.market.spaces[agent].random(stream)).profile

    def _truth(self, situation: Situation[Claim]) -> Truth:
        rule, call, supervisor = self._rule, situation.call, self._supervisor
        if not situation.is_fixed:
            call = Call(call.profile, (), 0)

        def truth_and_run() -> tuple[Truth, object]:
            return situation.truth(situation.call), rule.call(call)

        truth, returned = isolated(truth_and_run, supervisor)
        # Workers keep no calls on large profiles, and the check for hidden state needs one.
        supervisor.samples.append((rule.reference, call, returned))
        return truth

    def _described(self, situation: Situation[Claim], truth: Truth) -> InspectResult:
        rule, dataset, market, lottery = self._rule, self._dataset, self._rule.market, truth.lottery
        seed = situation.call.seed if dataset.lottery is None else dataset.lottery
        result = replace(self._weighed, seed=seed, _lottery=lottery, _draws=situation.draws)
        if len(lottery) == 1:
            [returned] = lottery
            result = replace(
                result,
                outcome=dataset.names.named(market, returned),
                summary=summarise(market, dataset, returned),
            )
            if situation.is_fixed and not market.returns.is_random:
                rests = rests_on_completion(
                    rule, dataset, situation.call, returned, self._supervisor
                )
                result = replace(result, rests_on_completion=rests)
        if dataset.weights is None or not market.is_weighted:
            return result
        result = replace(result, welfare=(own := welfare(market, dataset.weights, lottery)))
        # With beta, the mechanism's team is too large to compete for the optimum.
        if result.optimum_at_least is not None and "beta" not in market.params:
            result = replace(result, optimum_at_least=max(result.optimum_at_least, own))
        return result

    def _judged(
        self, result: InspectResult, situation: Situation[Property], truth: Truth, mode: InputMode
    ) -> InspectResult:
        example, findings = isolated(lambda: failures_of(situation, truth), self._supervisor)
        if example is not None:
            check_all_are_clear(situation.claim, mode.margin)
            return replace(
                result,
                verdict=Verdict.REFUTED,
                failures=tuple(finding.details for finding in findings[:MOST_FAILURES]),
                _findings=tuple(findings),
                _evidence=example,
            )
        if findings:
            raise NeedsPlainLists("the property gave two answers about one outcome")
        reason = self._why_no_proof(mode) or situation.claim.gap()
        return replace(
            result, verdict=Verdict.UNDECIDED if reason else Verdict.PROVED, reason=reason
        )

    def _why_no_proof(self, mode: InputMode) -> str | None:
        if mode.sampled:
            return f"only seed 0 was tried, because {mode.sampled}; --seed asks about one run alone"
        if mode.margin <= 0:
            return None
        return f"{_INEXACT}; return Fractions" if self._rule.floats is Floats.INEXACT else LEFT_OPEN

    def _with_gains(
        self, result: InspectResult, gains: tuple[Gain, ...], mode: InputMode
    ) -> InspectResult:
        claim, advice = self._claim, []
        if reasons := {gain.reason for gain in gains if gain.verdict is Verdict.UNDECIDED}:
            advice += [f"it was given whole rankings, because {mode.plain}"] * bool(mode.plain)
            advice += ["raise --timeout"] * ("interrupted" not in reasons)
            repeats = len(set(self._call.profile)) < claim.market.n
            if claim.market.problem._is_public and repeats and not claim.question.assume:
                advice.append("--assume anonymous tries one voter for each distinct ballot")
        result = _concluded(result, gains, advice)
        if (why := self._why_no_proof(mode)) is None:
            return result
        gains = _unproved(
            gains, "no lie pays with seed 0" if mode.sampled else why.partition(";")[0]
        )
        reason = "; ".join(filter(None, [result.reason, why]))
        return replace(_concluded(result, gains, []), reason=reason)


def _unproved(gains: tuple[Gain, ...], reason: str) -> tuple[Gain, ...]:
    return tuple(
        Gain(gain.agent, Verdict.UNDECIDED, reason=reason, stands_for=gain.stands_for)
        if gain.verdict is Verdict.PROVED
        else gain
        for gain in gains
    )


def _concluded(result: InspectResult, gains: tuple[Gain, ...], advice: list[str]) -> InspectResult:
    reasons = [gain.reason for gain in gains if gain.verdict is Verdict.UNDECIDED]
    unfinished = [
        f"{why}, with {len(reasons):,} of {len(gains):,} agents undecided" for why in reasons[:1]
    ]
    verdict = next(v for v in Verdict if any(gain.verdict is v for gain in gains))
    return replace(
        result, verdict=verdict, reason="; ".join(unfinished + advice) or None, gains=gains
    )
