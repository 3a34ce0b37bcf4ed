"""The question of the worst ratio at one size, put to the engine that was asked for."""

from dataclasses import replace
from fractions import Fraction

from auditor.claims.ratio.edges import Edges
from auditor.claims.ratio.exhaustive import exhaust
from auditor.claims.ratio.hunt import Hunt
from auditor.claims.ratio.instances import ratio_of, shortfall
from auditor.claims.ratio.search import Search
from auditor.claims.ratio.standing import Standing
from auditor.claims.results import RatioResult, Verdict
from auditor.claims.settle import DEFAULT_SEEDS, settle, why_undecided
from auditor.explore.runs import Reading, RunTree
from auditor.model.errors import NeedsSeeds, Stopped, Undecided
from auditor.model.exact import to_json
from auditor.model.rule import Rule
from auditor.model.weights import Model
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor

_MOST_NODES = 200


def decide_ratio(
    rule: Rule,
    model: Model,
    supervisor: Supervisor,
    claim: Fraction | None = None,
    engine: str = "search",
    seeds: int = DEFAULT_SEEDS,
) -> RatioResult:
    market = rule.market
    blank = RatioResult(
        mechanism=rule.reference,
        claim="ratio",
        n=market.n,
        params=market.params,
        # Weights of 0 show a ratio of 1. Without ties, a team of beta * k can always do better.
        at_least=Fraction(model.ties or not market.size.params.keys() & market.problem._reads),
        _model=model,
    )
    reached = blank

    def attempt(reading: Reading) -> RatioResult:
        nonlocal reached
        reached = blank
        if market.nodes > _MOST_NODES:
            raise Undecided(f"it takes at most {_MOST_NODES} agents and items; lower -n")
        if rule.uses_seed and not reading.sampled:
            raise NeedsSeeds("it takes an integer `seed`")
        standing = Standing(rule, Edges(market, model), claim, supervisor)
        if reading.sampled:
            raise Undecided(_estimate(standing, reading))
        if engine == "sample":
            return _sampled(blank, standing)
        reason = None
        try:
            exhaust(standing) if engine == "exhaustive" else Search(standing, reading).run()
        except Undecided as stop:
            reason = why_undecided(stop, supervisor, reading)
        reached = _concluded(blank, standing, reason)
        return reached

    result = settle(blank, [rule], supervisor, attempt, seeds=seeds)
    if result.verdict is not Verdict.UNDECIDED or result._evidence or supervisor.remaining > 0:
        return result
    if reached.verdict is not Verdict.UNDECIDED or reached._evidence is None:
        return result
    # No time was left to replay it again. Its lottery has been made on plain lists once already.
    return replace(result, at_least=reached.at_least, _evidence=reached._evidence)


def _concluded(blank: RatioResult, standing: Standing, reason: str | None) -> RatioResult:
    worst, claim, edges = standing.worst, standing.claim, standing.edges
    if worst is None:
        return replace(blank, reason=reason)
    example = shortfall(standing.rule, edges, worst, claim if standing.broken else None)
    known = replace(blank, at_least=example.ratio, at_most=standing.at_most, _evidence=example)
    if standing.broken:
        return replace(known, verdict=Verdict.REFUTED, at_most=blank.at_most)
    if not standing.proved:
        return replace(known, reason=reason)
    known = replace(known, verdict=Verdict.PROVED, at_least=ratio_of(worst.share))
    if known.at_least == known.at_most:
        known = replace(known, attained=edges.model.ties or standing.untied)
    return known if claim is None else replace(known, _evidence=None)


def _sampled(blank: RatioResult, standing: Standing) -> RatioResult:
    from auditor.claims.sampling.ratio import sample_ratio

    example = sample_ratio(standing.rule, standing.edges.model, standing.claim, standing.supervisor)
    found = replace(blank, at_least=max(example.ratio, blank.at_least), _evidence=example)
    if standing.claim is not None and example.ratio > standing.claim:
        return replace(found, verdict=Verdict.REFUTED)
    return replace(found, reason="the sample engine never proves; use the search engine")


def _estimate(standing: Standing, reading: Reading) -> str:
    """Why nothing is decided, with the worst mean over the seeds that one hunt can find."""
    rule = standing.rule
    reason = f"it has no exact expectation, because {reading.sampled}"
    advice = "; take `rng` to cover all draws" if rule.uses_seed else ""
    try:
        hunted = isolated(
            lambda: Hunt(RunTree(rule, reading), standing.edges, 0).run(),
            standing.supervisor,
        )
    except Stopped:
        return reason + advice
    ratio = ratio_of(hunted.instance.share)
    seen = f"{float(ratio):.3g}" if ratio < 10**6 else to_json(ratio)
    guess = f"an estimate from {reading.seeds} seeds, which proves nothing: a ratio of about {seen}"
    return f"{reason}{advice}; {guess}"
