"""Writing a file for each lie, as far as time allows: each holds the whole instance."""

import contextlib
from dataclasses import replace
from pathlib import Path

from auditor.evidence.kinds import Counterexample, Manipulation
from auditor.evidence.store import save
from auditor.instances.results import InspectResult
from auditor.model.calls import Rankings
from auditor.model.errors import Undecided
from auditor.model.problem import MOST_AGENTS
from auditor.model.weights import Model, Weights, misranked, tied_agent
from auditor.runtime.workers.child import note
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor


def with_files(result: InspectResult, out: Path, supervisor: Supervisor) -> InspectResult:
    # The members of a group share one example.
    examples = list(dict.fromkeys(g._evidence for g in result.gains if g._evidence is not None))
    if not examples:
        return result
    is_vast = examples[0].market.n > MOST_AGENTS
    # The weights that stand in for a bare ranking are a metric by construction.
    narrowed = _Narrowed(metric=result.welfare is None or bool(result.metric))

    def store() -> None:
        for number, example in enumerate(examples[:1] if is_vast else examples):
            note((number, save(narrowed(example), out)))

    saved: list[tuple[int, Path]] = []
    supervisor.progress = "storing the counterexamples"
    with contextlib.suppress(Undecided):
        isolated(store, supervisor, saved.append, grace=GRACE)
    files: dict[object, Path] = {examples[number]: path for number, path in saved}
    gains = tuple(replace(g, counterexample=files.get(g._evidence)) for g in result.gains)
    reasons = [result.reason] if result.reason else []
    if is_vast and files:
        reasons += ["only the first lie was stored, as a file holds every report"] * (
            len(examples) > 1
        )
    elif len(files) < len(examples):
        reasons.append(f"there was time to store only {len(files):,} of {len(examples):,} lies")
    first = next(iter(files.values()), None)
    return replace(result, gains=gains, counterexample=first, reason="; ".join(reasons) or None)


class _Narrowed:
    """Gives an example the narrowest model that it fits. That reads every weight, so it is kept."""

    def __init__(self, metric: bool) -> None:
        self._metric = metric
        self._known: tuple[Weights, Rankings, Model] | None = None

    def __call__(self, example: Counterexample) -> Counterexample:
        if not isinstance(example, Manipulation):
            return example
        market, weights, profile = example.market, example.weights, example.call.profile
        if self._known is None or self._known[0] is not weights or self._known[1] != profile:
            why_it_does_not_apply = any(
                misranked(market, weights, *entry) for entry in enumerate(profile)
            )
            ties = tied_agent(market, weights) is not None
            model = Model(
                example.model.notion,
                "any" if why_it_does_not_apply else "truthful",
                ties,
                self._metric,
            )
            self._known = weights, profile, model
        return replace(example, model=self._known[2])
