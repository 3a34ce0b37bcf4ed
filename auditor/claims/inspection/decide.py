"""The audit of one instance."""

import contextlib
from dataclasses import replace
from functools import cache
from pathlib import Path

from auditor.claims.inspection.losses import find_optimum, find_shortcut
from auditor.claims.inspection.results import Gain, InspectResult
from auditor.claims.inspection.rounds import Rounds
from auditor.claims.inspection.scenes import Scene
from auditor.claims.results import Verdict
from auditor.claims.settle import settle
from auditor.data.instance import Instance
from auditor.evidence.store import save
from auditor.explore.runs import Reading
from auditor.model.calls import Call, Rankings
from auditor.model.errors import Undecided
from auditor.model.market import Market
from auditor.model.rule import Rule
from auditor.model.weights import Model, Weights, misranked, tied_agent, welfare
from auditor.solve.optimum import is_hard
from auditor.workers.child import note
from auditor.workers.pool import isolated
from auditor.workers.supervisor import GRACE, Supervisor

# The most that these may take of the time. The lies get all the rest.
_FOR_THE_OPTIMUM = 1 / 3
_FOR_THE_METRIC = 1 / 10
# Past this many agents, branch and cut gets its bounds early, and then seldom closes the gap.
_MOST_AGENTS_TO_SOLVE, _FOR_BOUNDS = 50, 1 / 30


def decide_instance(
    rule: Rule, instance: Instance, call: Call, notion: str, supervisor: Supervisor
) -> InspectResult:
    """`call` holds the reports, and the seed or the draws if the question is about just those."""
    market, names, weights = rule.market, instance.names, instance.weights
    blank = InspectResult(
        mechanism=rule.reference,
        claim="truthful",
        n=market.n,
        params=market.params,
        layout=instance.layout,
        completed=instance.completed,
        notes=instance.notes,
        _model=Model(notion),
        _names=names,
        _market=market,
    )

    @cache
    def weighed() -> InspectResult:
        return blank if weights is None else _weighed(blank, market, weights, instance, supervisor)

    def attempt(reading: Reading) -> InspectResult:
        unvetted.clear()
        scene = _scene(rule, call, weights, notion, reading)
        truth = isolated(lambda: scene.everything(call.profile), supervisor)
        result = replace(weighed(), seed=scene.call.seed, _lottery=truth, _draws=scene.draws)
        if len(truth) == 1:
            result = replace(result, outcome=names.named(market, *truth))
        if weights is not None:
            result = replace(result, welfare=(own := welfare(market, weights, truth)))
            # With beta, the mechanism's team is too large to compete for the optimum.
            if result.optimum_at_least is not None and not market.params.keys() & {"beta"}:
                result = replace(result, optimum_at_least=max(result.optimum_at_least, own))
        gains = Rounds(scene, truth, names, notion, supervisor).gains(reading)
        unvetted[:] = [_concluded(result, gains, reading)]
        return unvetted[0]

    unvetted: list[InspectResult] = []
    result = settle(blank, [rule], supervisor, attempt, seeds=1, names=names)
    if result.gains or not result.reason:
        return result
    reason = result.reason.replace(" or lower -n", "")
    if unvetted and result.verdict is Verdict.UNDECIDED:
        # The check for hidden state did not finish. A lie needs none, as it has been replayed.
        found = replace(unvetted[0], runs=result.runs, seconds=result.seconds)
        return _concluded(found, _unproved(found.gains, reason.partition(",")[0]), Reading())
    unsettled = tuple(Gain(name, Verdict.UNDECIDED, reason=reason) for name in names.agents)
    return replace(result, reason=reason, gains=unsettled)


def _scene(rule: Rule, call: Call, weights: Weights | None, notion: str, reading: Reading) -> Scene:
    if not (rule.takes_rng or rule.uses_seed):
        return Scene(rule, Call(call.profile), weights, "none")
    if notion == "expectation":
        if reading.sampled:
            raise Undecided(
                f"an expectation needs every draw, and {reading.sampled}; "
                "without --notion expectation, --seed audits one run"
            )
        return Scene(rule, Call(call.profile), weights, "average")
    if call.seed is not None or call.draws:
        return Scene(rule, call, weights, "fixed")
    if reading.sampled:
        return Scene(rule, Call(call.profile, (), 0), weights, "fixed")
    return Scene(rule, call, weights, "every")


def _weighed(
    blank: InspectResult,
    market: Market,
    weights: Weights,
    instance: Instance,
    supervisor: Supervisor,
) -> InspectResult:
    result = blank
    if best := find_optimum(market, weights, supervisor.remaining * _share(market), supervisor):
        result = replace(result, optimum_at_least=best.at_least, optimum_at_most=best.at_most)
    path = find_shortcut(market, weights, supervisor.remaining * _FOR_THE_METRIC, supervisor)
    if not path:
        return replace(result, metric=None if path is None else True)
    steps = zip(path, [*path[1:], path[0]], strict=True)
    return replace(
        result,
        metric=False,
        shortcut=tuple(instance.names.nodes[node] for node in path),
        _lengths=tuple(weights[min(step), max(step)] for step in steps),
    )


def _share(market: Market) -> float:
    return _FOR_BOUNDS if is_hard(market) and market.n > _MOST_AGENTS_TO_SOLVE else _FOR_THE_OPTIMUM


def _unproved(gains: tuple[Gain, ...], reason: str) -> tuple[Gain, ...]:
    return tuple(
        Gain(gain.agent, Verdict.UNDECIDED, reason=reason)
        if gain.verdict is Verdict.PROVED
        else gain
        for gain in gains
    )


def _concluded(result: InspectResult, gains: tuple[Gain, ...], reading: Reading) -> InspectResult:
    reasons = [gain.reason for gain in gains if gain.verdict is Verdict.UNDECIDED]
    told = []
    if reasons:
        told.append(f"{reasons[0]}, with {len(reasons):,} of {len(gains):,} agents undecided")
        told += [f"it was given whole rankings, because {reading.plain}"] * bool(reading.plain)
        told += ["raise --timeout"] * (reasons[0] != "interrupted")
    if reading.sampled:
        # The question was about all draws, and one seed that shows no lie does not answer it.
        partial = f"only seed 0 was tried, because {reading.sampled}"
        told.append(f"{partial}; --seed asks about one run alone")
        gains = _unproved(gains, "no lie pays with seed 0")
    verdict = next(v for v in Verdict if any(gain.verdict is v for gain in gains))
    return replace(result, verdict=verdict, reason="; ".join(told) or None, gains=gains)


def with_files(result: InspectResult, out: Path, supervisor: Supervisor) -> InspectResult:
    """Store each lie, as far as time allows: a file holds the whole instance."""
    examples = [gain._evidence for gain in result.gains if gain._evidence is not None]
    if not examples:
        return result
    # The weights that stand in for a bare ranking are a metric by construction.
    metric = result.welfare is None or bool(result.metric)

    def store() -> None:
        known: tuple[Weights, Rankings, Model] | None = None
        for example in examples:
            market, weights, profile = example.market, example.weights, example.call.profile
            if known is None or known[0] is not weights or known[1] != profile:
                misfit = any(misranked(market, weights, *entry) for entry in enumerate(profile))
                ties = tied_agent(market, weights) is not None
                others = "any" if misfit else "truthful"
                known = weights, profile, Model(example.model.notion, others, ties, metric)
            note((example.liar, save(replace(example, model=known[2]), out)))

    saved: list[tuple[int, Path]] = []
    supervisor.progress = "storing the counterexamples"
    with contextlib.suppress(Undecided):
        isolated(store, supervisor, saved.append, grace=GRACE)
    files = dict(saved)
    gains = tuple(replace(g, counterexample=files.get(a)) for a, g in enumerate(result.gains))
    told = [result.reason] if result.reason else []
    if len(files) < len(examples):
        told.append(f"there was time to store only {len(files):,} of {len(examples):,} lies")
    first = next(iter(files.values()), None)
    return replace(result, gains=gains, counterexample=first, reason="; ".join(told) or None)
