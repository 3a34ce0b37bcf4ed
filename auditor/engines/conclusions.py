"""From the engines' answer about a claim to a result, which says exactly what was covered."""

from dataclasses import replace

from auditor.claims.axioms.base import Axiom
from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.engines.draw_ranges import ranges_vary
from auditor.engines.engine import Answer, Inquiry
from auditor.engines.table.building import assumption_text, profiles_of
from auditor.model.market import Market
from auditor.runtime.rule import Rule
from auditor.search.profiles import Multisets
from auditor.verdicts.results import OWN_DRAWS, CountResult, Result
from auditor.verdicts.settle import Covered, covered


def blank_result(claim: Claim, rule: Rule) -> Result:
    question, market = claim.question, claim.market
    covers = [*claim.covers(), *scope_of(market)]
    assumption = None
    if question.assume:
        is_sure = isinstance(claim, LieClaim | Axiom) or claim.ignores_names
        is_alone = is_sure or not isinstance(profiles_of(claim), Multisets)
        what = "the rule is" if is_alone else "the rule and the property are"
        assumption = assumption_text(question, market, what)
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
        _covers=tuple(covers),
        _assumption=assumption,
    )


def scope_of(market: Market) -> list[str]:
    """Which inputs a proof on this market is about, in sentences."""
    scope = [f"The reports are {market.kind.plural}."]
    if market.kind.shares_weights:
        scope[0] += " Short lists were not covered; --reports short covers them."
    if free := [name for name in market.inputs if name not in market.size.params]:
        seats = market.size.params.get("seats")
        most = f", with up to {seats} seats a school" if seats and "capacities" in free else ""
        scope.append(f"A proof covers all {' and '.join(free)}{most}.")
    if any(each.needs for each in market.requires):
        scope.append(f"{market.why_left_out[0].upper()}{market.why_left_out[1:]}.")
    return scope


def without_failure(result: Result, inquiry: Inquiry, answer: Answer) -> Result | Covered[Result]:
    """For a complete answer that holds no failure."""
    claim, rule, mode = inquiry.claim, inquiry.rule, inquiry.mode
    if mode.sampled:
        advice = "take `rng` to cover all" if rule.uses_seed else mode.sampled
        what = "manipulation" if claim.name == "truthful" else "failure"
        return replace(result, reason=f"no {what} on any profile for {mode.seeds} seeds; {advice}")
    if gap := claim.gap():
        return replace(result, reason=gap)
    if ranges_vary(claim, rule, inquiry.supervisor, answer.table):
        result = replace(result, rests_on=(OWN_DRAWS,))
    return covered(result)


def with_counts(blank: Result, inquiry: Inquiry, answer: Answer) -> Result:
    if not isinstance(blank, CountResult) or answer.table is None or inquiry.mode.sampled:
        return blank
    if inquiry.mode.is_coarse:
        return replace(blank, reason="its floats leave open how many profiles fail")
    return replace(
        blank,
        failing=answer.failing,
        profiles=answer.table.valid_count,
        manipulable=None if answer.by_agent is None else answer.failing,
        by_agent=answer.by_agent,
    )
