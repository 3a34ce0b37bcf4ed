"""One claim at one size, put to the engine and the route that suit it."""

import math
from dataclasses import replace
from functools import partial

from auditor.claims.claim import Claim, Suspect
from auditor.engines.anonymity import try_anonymity
from auditor.engines.draw_ranges import ranges_vary
from auditor.engines.sampling.profiles import guess
from auditor.engines.short_search import glanced
from auditor.engines.shrinking import shrunk
from auditor.engines.tree.leaves import search_leaves
from auditor.evidence.kinds import Counterexample
from auditor.model.errors import NeedsSeeds, NotSearched, Undecided
from auditor.model.market import Market
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.search.profiles import AllProfiles, Multisets, count_text
from auditor.search.route import FEW, Route, UsesTable, route_for
from auditor.search.runs import InputMode
from auditor.search.table import MOST_PROFILES, Table, table_of
from auditor.verdicts.results import OWN_DRAWS, CountResult, Result, Verdict
from auditor.verdicts.rounding import check_all_are_clear
from auditor.verdicts.settle import settle

_SAMPLED_CALLS_A_SECOND = 1_500


def profiles_of(claim: Claim) -> AllProfiles:
    return (Multisets if claim.question.assume else AllProfiles)(claim.market)


def blank_result(claim: Claim, rule: Rule) -> Result:
    question, market = claim.question, claim.market
    what = "the rule and the property are" if claim.allows(()) else "the rule is"
    assumed = [f"It assumes that {what} {question.assume}, which was only tried at random."]
    assumed *= bool(question.assume)
    return (CountResult if question.count else Result)(
        mechanism=rule.reference,
        claim=claim.name,
        n=market.n,
        params=market.params,
        assumes=(question.assume,) if question.assume else (),
        _model=question.model,
        cannot_fail=claim.why_it_cannot_fail(),
        _proves=claim.holds,
        _provisos=tuple(claim.provisos()),
        _covers=(*claim.covers(), *scope_of(market), *assumed),
    )


def scope_of(market: Market) -> list[str]:
    """Which inputs a proof on this market is about, in sentences."""
    scope = [f"The reports are {market.kind.plural}."]
    if market.kind.shares_weights:
        scope[0] += " Short lists were not covered; --reports short covers them."
    if free := [name for name in market.inputs if name not in market.size.params]:
        seats = market.size.params.get("seats")
        scope.append(
            f"A proof covers all {' and '.join(free)}"
            + f", with up to {seats} seats a school" * ("capacities" in free and bool(seats))
            + "."
        )
    return scope


def decide(claim: Claim, rule: Rule, supervisor: Supervisor, hurried: bool = False) -> Result:
    """If `hurried`, a size whose proof is out of reach gives up at once, and looks for no lies."""
    question, decision = claim.question, _Decision(claim, rule, supervisor, hurried)
    plain = (
        question.engine != "search"
        or question.count
        or bool(question.assume)
        or not claim.market.kind.lazy
    )
    result = settle(
        decision.blank,
        [rule],
        supervisor,
        decision.attempt,
        seeds=question.seeds,
        profiles=decision.profiles,
        plain=plain,
    )
    if (
        decision.forecast
        and result.verdict is Verdict.UNDECIDED
        and decision.forecast not in (result.reason or "")
    ):
        return replace(result, reason=f"{result.reason}; {decision.forecast}")
    return result


def glance(claim: Claim, rule: Rule, supervisor: Supervisor, seconds: float) -> Result | None:
    """A refutation or a fault, if a fixed amount of search finds one within `seconds`."""
    decision = _Decision(claim, rule, supervisor, hurried=True)
    look = partial(guess, claim, rule, seconds=seconds)
    return glanced(decision.blank, [rule], supervisor, seconds, look, decision.concluded)


def check_sampling(rule: Rule, is_fixed: bool, mode: InputMode) -> None:
    if rule.uses_seed and not mode.sampled:
        raise NeedsSeeds("it takes an integer `seed`")
    if mode.sampled and not is_fixed:
        raise NotSearched(
            f"sampled seeds decide nothing about an expectation, and {mode.sampled}"
            + ("; take `rng` to cover all draws" if rule.uses_seed else "")
        )


class _Decision:
    def __init__(self, claim: Claim, rule: Rule, supervisor: Supervisor, hurried: bool) -> None:
        self._claim, self._rule, self._supervisor, self._hurried = claim, rule, supervisor, hurried
        self._asked = claim
        self.blank, self.profiles = blank_result(claim, rule), profiles_of(claim)
        #: Why a proof is out of reach, once that is known.
        self.forecast: str | None = None
        self._line: str | None = None
        self._has_glanced = False

    def attempt(self, mode: InputMode) -> Result:
        self._claim = self._asked.in_mode(mode)
        claim, rule, supervisor = self._claim, self._rule, self._supervisor
        question = claim.question
        check_sampling(rule, claim.is_fixed, mode)
        if question.assume:
            isolated(lambda: try_anonymity(claim, rule, mode), supervisor)
        if question.engine == "sample":
            return self._look_for_lies(mode, _SAMPLED_CALLS_A_SECOND * max(supervisor.timeout, 10))
        if question.engine == "exhaustive" or question.count:
            self._refuse_if_too_long(mode)
            return self._on_table(mode)
        if mode.plain == FEW:
            return self._on_table(mode)
        route = route_for(rule, mode, self.profiles, supervisor, table=bool(mode.plain))
        self._line = self._line or route.line
        first = claim.stages()[0]
        if route.uses_table and first.has_own_search and not self._has_glanced:
            if found := first.own_search(rule, mode, supervisor, briefly=True):
                return self.concluded(found, mode)
            self._has_glanced = True
        if route.uses_table and not mode.plain:
            raise UsesTable(f"{self._line or 'it'} reads most of each profile")
        if self._is_out_of_reach(replace(route, line=self._line), mode):
            return self._look_for_lies(mode, math.inf)
        if not first.has_own_search and (found := isolated(lambda: guess(first, rule), supervisor)):
            return self.concluded(found, mode)
        return self._on_table(mode) if route.uses_table else self._on_tree(mode)

    def _is_out_of_reach(self, route: Route, mode: InputMode) -> bool:
        supervisor = self._supervisor
        forecast = route.out_of_reach(self.profiles, supervisor)
        if forecast is None and route.uses_table and not self.profiles.has_at_most(MOST_PROFILES):
            forecast = f"there are {count_text(self.profiles)} profiles, too many to try one by one"
        if forecast and not self.forecast:
            self.forecast = forecast
            if self._hurried:
                raise Undecided(forecast)
            supervisor.announce(f"{supervisor.question}: {forecast}; looking for a counterexample")
        return forecast is not None and route.uses_table

    def _refuse_if_too_long(self, mode: InputMode) -> None:
        count, advice = count_text(self.profiles), "lower -n, or use the search engine"
        if not self.profiles.has_at_most(MOST_PROFILES):
            raise NotSearched(
                f"there are {count} profiles, too many to try one by one; {advice} without --count"
            )
        route = route_for(self._rule, mode, self.profiles, self._supervisor, table=True)
        if forecast := route.out_of_reach(self.profiles, self._supervisor):
            raise NotSearched(f"{forecast} to try one by one; raise --timeout, {advice}")

    def _look_for_lies(self, mode: InputMode, calls: float) -> Result:
        claim, rule, supervisor = self._claim, self._rule, self._supervisor
        if claim.has_own_search and claim.market.kind.lazy:
            return self.concluded(claim.own_search(rule, mode, supervisor), mode)
        supervisor.progress = "random profiles tried and nothing found"
        if found := isolated(lambda: guess(claim, rule, calls), supervisor):
            return self.concluded(found, mode)
        raise Undecided(
            "nothing was found on random profiles; sampling proves nothing; raise --timeout to "
            "try more, or use the search engine"
        )

    def _on_table(self, mode: InputMode) -> Result:
        table = table_of(self._rule, mode, self.profiles, self._supervisor)
        tally = self._claim.on_table(table, mode, self._supervisor)
        if tally.first and self._claim.question.count:
            check_all_are_clear(self._claim, mode.margin)
        result = self.concluded(tally.first, mode, table)
        if not isinstance(result, CountResult) or mode.sampled:
            return result
        if mode.is_coarse:
            return replace(result, reason="its floats leave open how many profiles fail")
        manipulable = None if tally.by_agent is None else tally.failing
        return replace(
            result,
            failing=tally.failing,
            profiles=self.profiles.count,
            manipulable=manipulable,
            by_agent=tally.by_agent,
        )

    def _on_tree(self, mode: InputMode) -> Result:
        rule, supervisor = self._rule, self._supervisor
        for number, stage in enumerate(self._claim.stages()):
            if stage.has_own_search:
                found = stage.own_search(rule, mode, supervisor)
            else:
                found = isolated(partial(guess, stage, rule), supervisor) if number else None
                found = found or search_leaves(stage, number, rule, mode, supervisor)
            if found:
                return self.concluded(found, mode)
        return self.concluded(None, mode)

    def concluded(
        self, found: Counterexample | Suspect | None, mode: InputMode, table: Table | None = None
    ) -> Result:
        """The result of an engine that either found something or tried every case."""
        claim, rule, supervisor = self._claim, self._rule, self._supervisor
        if isinstance(suspect := found, Suspect):
            found = claim.own_example(rule, suspect, mode, supervisor, table) or isolated(
                lambda: shrunk(claim, rule, suspect), supervisor, grace=GRACE
            )
        if isinstance(found, Counterexample):
            return replace(self.blank, verdict=Verdict.REFUTED, _evidence=found)
        if mode.sampled is None:
            if gap := claim.gap():
                return replace(self.blank, reason=gap)
            rests_on = (OWN_DRAWS,) if ranges_vary(claim, rule, supervisor, table) else ()
            return replace(self.blank, verdict=Verdict.PROVED, rests_on=rests_on)
        advice = "take `rng` to cover all" if "`seed`" in mode.sampled else mode.sampled
        what = "manipulation" if claim.name == "truthful" else "failure"
        return replace(
            self.blank, reason=f"no {what} on any profile for {mode.seeds} seeds; {advice}"
        )
