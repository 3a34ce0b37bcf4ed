"""The audit of one instance."""

from dataclasses import replace
from functools import cached_property
from random import Random

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.data.dataset import Dataset
from auditor.engines.draw_ranges import ranges_vary
from auditor.instances.anonymity import try_anonymity_here
from auditor.instances.likely_lies import NearbyLies
from auditor.instances.losses import with_losses
from auditor.instances.properties import MOST_FAILURES, failures_of
from auditor.instances.results import Gain, InspectResult
from auditor.instances.rounds import Rounds
from auditor.instances.run import rests_on_completion
from auditor.instances.situation import Situation, Truth
from auditor.instances.summary import summarise
from auditor.model.calls import Call, Rankings
from auditor.model.errors import NeedsPlainLists, Stopped
from auditor.model.returns.floats import Floats
from auditor.model.weights import welfare
from auditor.runtime.other_sizes import Results
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.runs import InputMode
from auditor.verdicts.reasons import Reason, floats_cannot_prove
from auditor.verdicts.results import OWN_DRAWS, Verdict
from auditor.verdicts.rounding import check_all_are_clear
from auditor.verdicts.settle import Covered, covered, settle

_Answer = InspectResult | Covered[InspectResult]


def decide_instance(
    claim: Claim, rule: Rule, dataset: Dataset, call: Call, supervisor: Supervisor
) -> InspectResult:
    """`call` holds the reports, and the seed or the draws if the question is about just those."""
    inspection = _Inspection(claim, rule, dataset, call, supervisor)
    rule.floats = Floats.NONE
    result = settle(
        inspection.blank,
        [rule],
        supervisor,
        inspection.attempt,
        seeds=1,
        names=dataset.names,
        has_size=False,
    )
    if result._stop and (unvetted := inspection.latest) is not None:
        # The last check for hidden state was cut short. The lies have had their own.
        found = replace(unvetted, runs=result.runs, seconds=result.seconds)
        gains = _unproved(found.gains, str(result._stop))
        result = replace(_concluded(found, gains), reason=_unfinished(gains) or result.reason)
    reason = result.reason
    if result.verdict is not Verdict.FAULT and not result.gains and isinstance(claim, LieClaim):
        agents = [] if claim.question.assume else [dataset.names.agents[a] for a in claim.liars]
        result = replace(
            result, gains=tuple(Gain(a, Verdict.UNDECIDED, reason=reason) for a in agents)
        )
    basis = "lazy" if any(gain.basis == "lazy" for gain in result.gains) else "plain"
    return replace(result, basis=basis)


class _Inspection:
    def __init__(
        self, claim: Claim, rule: Rule, dataset: Dataset, call: Call, supervisor: Supervisor
    ) -> None:
        self._rule, self._dataset, self._call = rule, dataset, call
        self._claim = claim.asking(Results(rule))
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
            cannot_fail=self._claim.why_it_cannot_fail(),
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

    def attempt(self, mode: InputMode) -> _Answer:
        self.latest = None
        claim, supervisor = self._claim.for_a_search(mode.margin), self._supervisor
        given = self._rule, self._dataset, self._call, mode
        situation = Situation.of(claim, *given)
        truth = self._truth(situation)
        if claim.question.assume:
            isolated(lambda: try_anonymity_here(situation, truth), supervisor)
        result = self._described(situation, truth)
        if not isinstance(claim, LieClaim):
            return self._judged(result, Situation.of(claim, *given), truth, mode)
        rounds = Rounds(Situation.of(claim, *given), truth, supervisor, NearbyLies)
        gains = rounds.gains(mode)
        unfinished = _unfinished(gains)
        parts = [unfinished, *self._advice(mode, rounds.stop)] if unfinished else []
        if doubt := self._why_no_proof(mode):
            gains = _unproved(gains, "no lie pays with seed 0" if mode.sampled else doubt.cause)
            parts.append(str(doubt))
        self.latest = found = replace(_concluded(result, gains), reason="; ".join(parts) or None)
        if doubt:
            return found
        is_whole = all(gain._is_covered for gain in gains)
        if is_whole and ranges_vary(claim, self._rule, supervisor, profile=self._with_a_lie):
            found = replace(found, rests_on=(OWN_DRAWS,))

        def with_verdict(verdict: Verdict) -> InspectResult:
            return _concluded(
                found, tuple(replace(g, verdict=verdict) if g._is_covered else g for g in gains)
            )

        return Covered(with_verdict)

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
        for each in truth.lottery:
            self._dataset.check_admitted(rule.market, each)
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
        self, result: InspectResult, situation: Situation[Claim], truth: Truth, mode: InputMode
    ) -> _Answer:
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
        return replace(result, reason=str(reason)) if reason else covered(result)

    def _why_no_proof(self, mode: InputMode) -> Reason | None:
        if mode.sampled:
            cause = f"only seed 0 was tried, because {mode.sampled}"
            return Reason(cause, "--seed asks about one run alone")
        return floats_cannot_prove(self._rule.floats) if mode.margin > 0 else None

    def _advice(self, mode: InputMode, stop: Stopped) -> list[str]:
        """For a search for lies that did not finish."""
        claim = self._claim
        advice = [f"it was given whole rankings, because {mode.plain}"] if mode.plain else []
        advice += stop.advised()
        repeats = len(set(self._call.profile)) < claim.market.n
        if claim.market.traits.is_public and repeats and not claim.question.assume:
            advice.append("--assume anonymous tries one voter for each distinct ballot")
        return advice


def _unproved(gains: tuple[Gain, ...], reason: str) -> tuple[Gain, ...]:
    return tuple(
        Gain(gain.agent, Verdict.UNDECIDED, reason=reason, stands_for=gain.stands_for)
        if gain._is_covered
        else gain
        for gain in gains
    )


def _unfinished(gains: tuple[Gain, ...]) -> str | None:
    left = [g for g in gains if g.verdict is Verdict.UNDECIDED and not g._is_covered]
    if not left:
        return None
    return f"{left[0].reason}, with {len(left):,} of {len(gains):,} agents undecided"


def _concluded(result: InspectResult, gains: tuple[Gain, ...]) -> InspectResult:
    verdict = next(v for v in Verdict if any(gain.verdict is v for gain in gains))
    return replace(result, verdict=verdict, gains=gains)
