"""Choosing the engines for one claim at one size. A poor choice costs time, and nothing else."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from auditor.claims.axioms.base import Axiom
from auditor.claims.claim import Claim
from auditor.engines.conclusions import blank_result, with_counts, without_failure
from auditor.engines.engine import (
    Answer,
    Engine,
    EngineAndClaim,
    Inquiry,
    Suspect,
    answer_of,
    check_sampling,
)
from auditor.engines.examples import example_of
from auditor.engines.one_liar.sampling import random_lead
from auditor.engines.one_liar.search import Sweep
from auditor.engines.sampling.profiles import (
    FIRST_CALLS,
    SHORT_SEARCH_CALLS,
    RandomProfiles,
    first_look,
)
from auditor.engines.short_search import searched_shortly
from auditor.engines.table.axioms import ChangesOfTable
from auditor.engines.table.building import is_by_draws, profiles_of, try_assumption
from auditor.engines.table.lies import LinesOfTable
from auditor.engines.table.profiles import EachProfile
from auditor.engines.tree.lies import PairsOfLeaves
from auditor.engines.tree.properties import EachLeaf
from auditor.model.errors import FEW, NeedsPlainLists, NotSearched, Undecided
from auditor.runtime.other_sizes import Results, resized
from auditor.runtime.rule import Rule
from auditor.runtime.valid_inputs import may_have_input
from auditor.runtime.workers.supervisor import Supervisor, announce
from auditor.search.profiles import count_text
from auditor.search.route import Route, UsesTable, is_small, route_for
from auditor.search.runs import InputMode
from auditor.search.table import MOST_PROFILES
from auditor.verdicts.results import Result, Verdict
from auditor.verdicts.rounding import check_all_are_clear
from auditor.verdicts.settle import Covered, settle

SWEEP = Sweep(random_lead)
#: The engines that can prove, by route. The first that takes a claim is the quickest for it.
ON_TABLE = (LinesOfTable(), ChangesOfTable(), EachProfile())
ON_TREE = (SWEEP, PairsOfLeaves(), EachLeaf())

_SAMPLED_CALLS_A_SECOND = 1_500


def decide(claim: Claim, rule: Rule, supervisor: Supervisor, hurried: bool = False) -> Result:
    """If `hurried`, a size whose proof is out of reach gives up at once, and looks for no lies."""
    claim = claim.asking(Results(rule))
    question, choice = claim.question, _Choice(claim, rule, supervisor, hurried)
    has_tree = claim.market.kind.lazy and any(engine.takes(claim) for engine in ON_TREE)
    needs_table = question.engine != "search" or question.count or bool(question.assume)
    result = settle(
        choice.blank,
        [rule],
        supervisor,
        choice.attempt,
        seeds=question.seeds,
        profiles=choice.profiles,
        plain=needs_table or not has_tree,
    )
    if choice.forecast and result.verdict is Verdict.UNDECIDED and not hurried:
        return replace(result, reason=f"{result.reason}; {choice.forecast}")
    return result


def short_search(
    claim: Claim, rule: Rule, supervisor: Supervisor, seconds: float, length: int = 1
) -> Result | None:
    """A refutation or a fault, if a fixed amount of search finds one within `seconds`."""
    claim = claim.asking(Results(rule))
    blank = blank_result(claim, rule)

    def refuted(found: Suspect, mode: InputMode) -> Result:
        return _refuted(blank, Inquiry(claim, rule, mode, supervisor), Answer(found))

    search = partial(first_look, claim, rule, length * SHORT_SEARCH_CALLS, seconds)
    return searched_shortly(blank, [rule], supervisor, seconds, search, refuted)


def _refuted(result: Result, inquiry: Inquiry, answer: Answer) -> Result:
    return replace(result, verdict=Verdict.REFUTED, _evidence=example_of(inquiry, answer, SWEEP))


def _has_no_smaller_input(claim: Claim, rule: Rule, supervisor: Supervisor) -> bool:
    market = claim.changed_market() if isinstance(claim, Axiom) and claim.absent else None
    return market is not None and not may_have_input([resized(rule, market.n)], supervisor)


class RandomInstances(Engine):
    """It draws weights, so it needs no solver to find some, and is far quicker on large markets."""

    def takes(self, claim: Claim) -> bool:
        return SWEEP.takes(claim)

    def search(self, inquiry: Inquiry) -> Answer:
        from auditor.engines.sampling.one_liar import search_instances  # Hypothesis loads slowly

        return search_instances(inquiry)


class _Choice:
    def __init__(self, claim: Claim, rule: Rule, supervisor: Supervisor, hurried: bool) -> None:
        self._claim, self._rule, self._supervisor, self._hurried = claim, rule, supervisor, hurried
        self.blank, self.profiles = blank_result(claim, rule), profiles_of(claim)
        #: Why a proof is out of reach, once that is known. It ends a hurried search.
        self.forecast: str | None = None
        self._line: str | None = None
        self._has_begun_a_sweep = False

    def attempt(self, mode: InputMode) -> Result | Covered[Result]:
        claim, rule = self._claim.for_a_search(mode.margin), self._rule
        check_sampling(rule, claim.is_fixed, mode)
        if claim.question.assume:
            by_draws = is_by_draws(claim, rule, mode)
            try_assumption(claim.question, rule, mode, by_draws, self._supervisor)
        inquiry, stages = Inquiry(claim, rule, mode, self._supervisor), claim.stages()
        answer = answer_of(self._jobs(claim, stages, mode), inquiry, stages)
        result = with_counts(self.blank, inquiry, answer)
        if not answer.found and _has_no_smaller_input(claim, rule, self._supervisor):
            result = replace(result, cannot_fail="its `requires` takes no input with fewer agents")
        if not answer.found:
            return without_failure(result, inquiry, answer)
        if claim.question.count:
            check_all_are_clear(claim, mode.margin)
        try:
            return _refuted(result, inquiry, answer)
        except NeedsPlainLists:
            if not (answer.table and answer.table.profiles.rests_on_symmetry):
                raise
            raise NeedsPlainLists(
                f"it is not {claim.question.assume}, as was assumed: a failure in the table, "
                "which was filled in by renaming, does not show when it is run"
            ) from None

    def _jobs(self, claim: Claim, stages: list[Claim], mode: InputMode) -> Iterator[EngineAndClaim]:
        """Each job is done before the next is chosen."""
        question, supervisor = claim.question, self._supervisor
        on_table = [(engine, claim) for engine in ON_TABLE]
        if question.engine == "sample":
            yield RandomInstances(), claim
            calls = _SAMPLED_CALLS_A_SECOND * max(supervisor.timeout, 10)
            yield RandomProfiles(calls), claim
            return
        must_list = question.engine == "exhaustive" or question.count
        # A first look is of no use where it would take about as many calls as the table.
        is_tiny = mode.plain and self.profiles.is_within(FIRST_CALLS)
        is_few = mode.plain == FEW or (
            (must_list or claim.calls_the_rule or is_tiny)
            and is_small(self._rule, self.profiles, supervisor)
        )
        if must_list and not is_few:
            self._refuse_if_too_long(mode)
        if must_list or is_few:
            yield from on_table
            return
        route = route_for(self._rule, mode, self.profiles, supervisor, table=bool(mode.plain))
        self._line = self._line or route.line
        if route.uses_table and not self._has_begun_a_sweep:
            yield replace(SWEEP, is_brief=True), stages[0]
            self._has_begun_a_sweep = True
        if route.uses_table and not mode.plain:
            raise UsesTable(f"{self._line or 'it'} reads most of each profile")
        if self._is_out_of_reach(replace(route, line=self._line)):
            yield from ((SWEEP, claim), (RandomProfiles(math.inf), claim))
            return
        for stage in stages[:1] if route.uses_table else stages:
            if not SWEEP.takes(stage):  # it tries random profiles as it goes
                yield RandomProfiles(), stage
            if route.uses_table:
                yield from on_table
            else:
                yield next(engine for engine in ON_TREE if engine.takes(stage)), stage

    def _is_out_of_reach(self, route: Route) -> bool:
        supervisor = self._supervisor
        forecast = route.out_of_reach(self.profiles, supervisor)
        if forecast is None and route.uses_table and not self.profiles.has_at_most(MOST_PROFILES):
            forecast = f"there are {count_text(self.profiles)} profiles, too many to try one by one"
        if forecast and not self.forecast:
            self.forecast = forecast
            if self._hurried:
                raise Undecided(forecast)
            announce(f"{supervisor.question}: {forecast}; looking for a counterexample")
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
