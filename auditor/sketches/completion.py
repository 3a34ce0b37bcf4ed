"""`check --sketch`. A sketch covers only some profiles, so the verdict is never proved."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import get_args

from auditor.engines.engine import check_sampling
from auditor.evidence.kinds import Manipulation
from auditor.model.errors import Stopped
from auditor.model.problem import size_text
from auditor.model.returns.floats import Floats
from auditor.model.sizes import Sizes
from auditor.model.weights import Model
from auditor.runtime.rule import Rule
from auditor.runtime.subject import Subject
from auditor.runtime.workers.child import note
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.runs import InputMode
from auditor.sketches.facts import Kind, Sketch
from auditor.sketches.reading import read_sketches
from auditor.sketches.search import Completer, Conflict, conflicts
from auditor.verdicts.results import Result, Verdict
from auditor.verdicts.settle import settle


def decide_sketch(
    subject: Subject,
    path: Path,
    n: Sizes,
    k: int | None,
    params: Mapping[str, object] | None,
    model: Model,
    supervisor: Supervisor,
    seeds: int,
) -> Result:
    """The first completion over the sizes that the sketch leaves open, or why there is none."""
    results: list[Result] = []
    for rule, sketch in read_sketches(path, subject, n, k, params, model):
        results.append(_decide(rule, sketch, supervisor, seeds))
        if results[-1].verdict is not Verdict.UNDECIDED or supervisor.remaining <= 0:
            break
    last, reason = results[-1], results[-1].reason
    if len(results) > 1 and last.verdict is Verdict.UNDECIDED:
        sizes: dict[str | None, list[str]] = {}
        for result in results:
            sizes.setdefault(result.reason, []).append(f"({size_text(result.n, result.params)})")
        reason = ". ".join(f"at {' and '.join(at)}, {why}" for why, at in sizes.items())
    runs, seconds = sum(r.runs for r in results), sum(r.seconds for r in results)
    return replace(last, reason=reason, runs=runs, seconds=seconds)


def _decide(rule: Rule, sketch: Sketch, supervisor: Supervisor, seeds: int) -> Result:
    market, model = rule.market, sketch.model
    blank = Result(
        mechanism=rule.reference, claim="truthful", n=market.n, params=market.params, _model=model
    )

    def attempt(mode: InputMode) -> Result:
        check_sampling(rule, model.notion == "universal", mode)
        supervisor.progress = "the sketch neither completed nor ruled out"
        known: list[Conflict] = []

        def keep(conflict: Conflict) -> None:
            known.append(conflict)
            supervisor.progress = f"no completion, and {len(conflict.facts)} facts left to blame"

        try:
            example = isolated(lambda: _complete(rule, sketch, mode), supervisor, keep)
        except Stopped:
            if not known:
                raise
            example = None
        if example is None:
            return replace(blank, reason=_conflict_text(known[-1], sketch, mode))
        return replace(blank, verdict=Verdict.REFUTED, _evidence=example)

    rule.floats = Floats.NONE
    return settle(blank, [rule], supervisor, attempt, seeds=seeds, names=sketch.names)


def _complete(rule: Rule, sketch: Sketch, mode: InputMode) -> Manipulation | None:
    """If there is no completion, the conflicts are sent as notes, so a deadline keeps the best."""
    completer = Completer(rule, mode)
    sketch = completer.usable(sketch)
    if lead := completer.search(sketch).lead:
        return completer.completed(sketch, lead)
    for conflict in conflicts(completer, sketch):
        note(conflict)
    return None


def _conflict_text(conflict: Conflict, sketch: Sketch, mode: InputMode) -> str:
    ordered = sorted(conflict.facts, key=lambda fact: get_args(Kind).index(fact.kind))
    facts = "; ".join(fact.text for fact in ordered if fact.kind != "model")
    assumed = " and ".join(fact.text for fact in conflict.facts if fact.kind == "model")
    seeded = any(fact.kind == "seed" for fact in conflict.facts)
    if conflict.absolute:
        head = "the sketch cannot be completed for any mechanism"
    elif mode.sampled and not seeded:
        head = f"the sketch has no completion for {mode.seeds} seeds ({mode.sampled})"
    else:
        head = "the sketch cannot be completed"
    head += f" if {assumed}" if assumed else ""
    if not facts:
        how = " in expectation" if sketch.notion == "expectation" else ""
        return f"{head}: no lie pays{how} at this size, whatever it states; check without --sketch"
    doubt = "" if conflict.minimal else ", though some may not be needed"
    return f"{head}: no paying lie fits these facts together{doubt}: {facts}"
