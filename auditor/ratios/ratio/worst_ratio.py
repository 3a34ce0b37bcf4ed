"""The question of the worst ratio at one size, put to the engine that was asked for."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from auditor.engines.table.building import assumption_text, profiles_for, table_for, try_assumption
from auditor.model.completeness import edge_sets
from auditor.model.errors import (
    FEW,
    Fault,
    NeedsPlainLists,
    NeedsSeeds,
    NotSearched,
    Stopped,
    Undecided,
)
from auditor.model.exact import to_json
from auditor.model.measures import WELFARE
from auditor.model.purpose import AMONG_FEASIBLE
from auditor.model.shares import CLEAR_MARGIN
from auditor.question import Question
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.exhaustive import exhaust
from auditor.ratios.ratio.instances import BadInstance, ratio_of, shortfall
from auditor.ratios.ratio.local_search import local_search
from auditor.ratios.ratio.rounds import LocalSearches
from auditor.ratios.ratio.scan import Scan
from auditor.ratios.ratio.search import RatioSearch
from auditor.ratios.ratio.standing import RatioStanding
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.search.profiles import Multisets
from auditor.search.runs import InputMode, RunTree
from auditor.verdicts.reasons import floats_cannot_prove, why_undecided
from auditor.verdicts.results import RatioResult, Verdict
from auditor.verdicts.settle import Covered, covered, settle

_MOST_NODES = 200
_NEVER_PROVES = "the sample engine never proves; use the search engine"


def decide_ratio(
    rule: Rule, question: Question, supervisor: Supervisor, claim: Fraction | None = None
) -> RatioResult:
    return decide_with_instance(rule, question, supervisor, claim)[0]


def decide_with_instance(
    rule: Rule, question: Question, supervisor: Supervisor, claim: Fraction | None
) -> tuple[RatioResult, BadInstance | None]:
    """Also the worst instance as it was found. Without ties, a file may only come close to it."""
    decision = _Decision(rule, question, supervisor, claim)
    result = settle(
        decision.blank,
        [rule],
        supervisor,
        decision.attempt,
        seeds=question.seeds,
        profiles=decision.profiles,
        plain=question.engine != "search" or bool(question.assume),
    )
    replayed = decision.standing and decision.standing.replayed
    was_cut_short = result.verdict is Verdict.UNDECIDED and supervisor.remaining + GRACE <= 0
    if replayed and was_cut_short and result._evidence is None:
        result = replace(result, at_least=replayed[1].ratio, _evidence=replayed[1])
    return result, decision.standing.worst if decision.standing else None


def blank_ratio(rule: Rule, question: Question) -> RatioResult:
    market, assume = rule.market, question.assume
    remark = market.traits.about_ratios if market.measure == WELFARE else ""
    among = AMONG_FEASIBLE if market.feasible else None
    # Weights of 0 show a ratio of 1. Without ties, a team of beta * k can always do better.
    is_wider = market.size.params.keys() & market.traits.reads and not market.measure.is_cost
    return RatioResult(
        mechanism=rule.reference,
        claim="ratio",
        n=market.n,
        params=market.params,
        measure=market.measure.name,
        at_least=Fraction(question.ties or not is_wider),
        assumes=(assume,) if assume else (),
        _provisos=tuple(filter(None, [assume and f"if it is {assume}", among])),
        _model=replace(question.model, notion="expectation", others="truthful"),
        _covers=(remark,) if remark else (),
        _assumption=assumption_text(question, market) if assume else None,
    )


class _Decision:
    def __init__(
        self, rule: Rule, question: Question, supervisor: Supervisor, claim: Fraction | None
    ) -> None:
        self._rule, self._supervisor, self._claim = rule, supervisor, claim
        self._engine, self.blank = question.engine, blank_ratio(rule, question)
        self.profiles = profiles_for(question, rule.market)
        self._question = question
        self.standing: RatioStanding | None = None
        self._is_inexact = False
        #: Whether the searches that choose the weights first, and so the rankings, can be used.
        self._is_usual = rule.market.measure == WELFARE and not rule.market.requires

    def _start(self) -> RatioStanding:
        claim, edges = self._claim, NumberedEdges(self._rule.market, self.blank._model)
        if claim and self._is_inexact:  # rounding must not break it
            claim *= 1 + CLEAR_MARGIN * edges.count
        self.standing = RatioStanding(self._rule, edges, claim, self._supervisor)
        return self.standing

    def attempt(self, mode: InputMode) -> RatioResult | Covered[RatioResult]:
        self._is_inexact = mode.margin > 0
        if self._rule.market.nodes > _MOST_NODES:
            raise NotSearched(f"it takes at most {_MOST_NODES} agents and items; lower -n")
        if why := self._rule.market.why_outcomes_may_be_missed:
            raise NotSearched(why)
        if self._rule.uses_seed and not mode.sampled:
            raise NeedsSeeds("it takes an integer `seed`")
        if mode.sampled:
            raise NotSearched(_estimate(self._start(), mode))
        if self._rule.market.measure.is_cost:
            isolated(lambda: len(edge_sets(self._rule.market)), self._supervisor)
        if self.blank.assumes:
            try_assumption(self._question, self._rule, mode, False, self._supervisor)
        if self._engine == "sample" and self._is_usual:
            return self._sampled(self._start())
        try:
            self._search(mode)
        except NotSearched:
            raise
        except Undecided as stop:
            self.blank = replace(self.blank, _stop=stop if isinstance(stop, Stopped) else None)
            return self._concluded(why_undecided(stop, self._supervisor, mode))
        return self._concluded(None)

    def _search(self, mode: InputMode) -> None:
        table = partial(
            table_for, self._question, self._rule, mode, self.profiles, False, self._supervisor
        )
        if self._engine == "exhaustive":
            if isinstance(self.profiles, Multisets):  # one order stands for all, so try that
                table()
            exhaust(self._start(), self.profiles)
        elif self._engine == "sample":
            LocalSearches(self._start(), mode, local_search).go_on()
            raise Undecided(_NEVER_PROVES)
        elif self.blank.assumes or not self._is_usual:
            standing = self._start()
            Scan(standing, mode, self.profiles, table).run(
                LocalSearches(standing, mode, local_search)
            )
        elif mode.plain != FEW or not self._searched_with_lazy_help(mode):
            RatioSearch(self._start(), mode, local_search).run()

    def _searched_with_lazy_help(self, mode: InputMode) -> bool:
        """Lazy rankings show how the rule decides, which spares a linear program for each profile.

        Nothing rests on them: a bound is held against the table, and an instance is replayed.
        """
        standing = self._start()
        try:
            RatioSearch(standing, replace(mode, plain=None), local_search, tabled=True).run()
            if not standing.share:
                standing.replay()
        except NeedsPlainLists:
            return False
        except Fault as fault:
            if fault.cause != "died":  # only this is not yet known to happen on real lists
                raise
            return False
        return True

    def _concluded(self, reason: str | None) -> RatioResult | Covered[RatioResult]:
        standing, claim = self.standing, self._claim
        if standing is None or (worst := standing.worst) is None:
            return replace(self.blank, reason=reason)
        broken = standing.claim if standing.broken else None
        example = replace(
            shortfall(self._rule, standing.edges, worst, broken), claim=broken and claim
        )
        known = replace(self.blank, at_least=example.ratio, _evidence=example)
        if standing.broken:
            return replace(known, verdict=Verdict.REFUTED)
        if self._is_inexact:
            why = floats_cannot_prove(self._rule.floats, "{} an upper bound")
            return replace(known, reason=reason or str(why))
        known = replace(known, at_most=standing.at_most)
        if not standing.proved or self._engine == "sample":
            return replace(known, reason=reason)
        known = replace(known, at_least=ratio_of(worst.share))
        if known.at_least == known.at_most:
            known = replace(known, attained=standing.edges.model.ties or standing.untied)
        return covered(known if claim is None else replace(known, _evidence=None))

    def _sampled(self, standing: RatioStanding) -> RatioResult:
        from auditor.ratios.ratio.sampling import sample_ratio

        example = sample_ratio(self._rule, self.blank._model, standing.claim, self._supervisor)
        found = replace(
            self.blank,
            at_least=max(example.ratio, self.blank.at_least),
            _evidence=replace(example, claim=self._claim),
        )
        if standing.claim is not None and example.ratio > standing.claim:
            return replace(found, verdict=Verdict.REFUTED)
        return replace(found, reason=_NEVER_PROVES)


def _estimate(standing: RatioStanding, mode: InputMode) -> str:
    """Why nothing is decided, with the worst mean over the seeds that one local search finds."""
    rule = standing.rule
    reason = f"it has no exact expectation, because {mode.sampled}"
    advice = "; take `rng` to cover all draws" if rule.uses_seed else ""
    try:
        found, _ = isolated(
            lambda: local_search(RunTree(rule, mode), standing.edges, 0), standing.supervisor
        )
    except Stopped:
        return reason + advice
    ratio = ratio_of(found.share)
    seen = f"{float(ratio):.3g}" if ratio < 10**6 else to_json(ratio)
    estimate = f"an estimate from {mode.seeds} seeds, which proves nothing: a ratio of about {seen}"
    return f"{reason}{advice}; {estimate}"
