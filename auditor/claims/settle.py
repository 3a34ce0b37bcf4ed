"""The checks that stand between any engine's answer and a verdict."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from auditor.claims.faults import confirm
from auditor.claims.results import Result, Verdict
from auditor.claims.steadiness import check_steady
from auditor.evidence.documents import parse_json
from auditor.evidence.kinds import Counterexample
from auditor.evidence.names import Names
from auditor.evidence.reading import from_document
from auditor.evidence.rerun import rerun
from auditor.evidence.writing import to_text
from auditor.explore.runs import Reading
from auditor.model.errors import Fault, NeedsPlainLists, NeedsSeeds, Stopped, Undecided, UsageError
from auditor.model.rule import Rule
from auditor.workers.supervisor import GRACE, Supervisor

R = TypeVar("R", bound=Result)

DEFAULT_SEEDS = 20


def size_told(n: int | None, params: Mapping[str, object]) -> str:
    return ", ".join([f"{n} agents", *(f"{name}={value}" for name, value in params.items())])


def settle(
    blank: R,
    rules: Sequence[Rule],
    supervisor: Supervisor,
    attempt: Callable[[Reading], R],
    *,
    seeds: int = DEFAULT_SEEDS,
    names: Names | None = None,
) -> R:
    """Run `attempt` until it gives a result that can be trusted, or say why it cannot.

    `attempt` runs in this process and starts the workers. It is tried again, with another
    `Reading`, if the function needs plain lists or sampled seeds. Its counterexample is replayed,
    its faults are confirmed, and a search over sampled seeds is never a proof. `rules` holds the
    rule, then the baseline if there is one. `blank` is the result so far: undecided, no reason.
    """
    started, runs = time.monotonic(), supervisor.runs
    supervisor.question = f"{blank.mechanism} ({size_told(blank.n, blank.params)})"
    supervisor.samples, supervisor.subjects = [], [rule.subject for rule in rules]
    reading, result = Reading(), None
    while result is None:
        supervisor.progress = ""
        try:
            step = _try(blank, rules, supervisor, attempt, reading, names)
            if isinstance(step, Exception):
                reading = _slower(reading, step, seeds)
            else:
                result = step
        except Undecided as reason:
            result = replace(blank, reason=why_undecided(reason, supervisor, reading))
    return replace(result, runs=supervisor.runs - runs, seconds=time.monotonic() - started)


def _try(
    blank: R,
    rules: Sequence[Rule],
    supervisor: Supervisor,
    attempt: Callable[[Reading], R],
    reading: Reading,
    names: Names | None,
) -> R | NeedsPlainLists | NeedsSeeds:
    try:
        try:
            return _vetted(attempt(reading), rules, supervisor, reading)
        except (NeedsPlainLists, NeedsSeeds) as need:
            check_steady(rules, supervisor)  # state is the other thing that makes reruns differ
            return need
    except Fault as fault:
        result = _faulted(blank, fault, rules, supervisor, names)
        unconfirmed = NeedsPlainLists(f"one run failed, but not again on its own: {fault}")
        return unconfirmed if result is None else result


def _slower(reading: Reading, need: Exception, seeds: int) -> Reading:
    if isinstance(need, NeedsPlainLists) and not reading.plain:
        return replace(reading, plain=str(need))
    if isinstance(need, NeedsSeeds) and not reading.sampled:
        return replace(reading, sampled=str(need), seeds=seeds)
    raise Undecided(str(need))


def _vetted(result: R, rules: Sequence[Rule], supervisor: Supervisor, reading: Reading) -> R:
    found = getattr(result._evidence, "model", None)
    if found is not None and not result._model.admits(found):
        raise Undecided("the instance that was found lies outside the model that was asked about")
    mismatch = result._evidence and _mismatch(result._evidence, rules, supervisor)
    if result.verdict is not Verdict.UNDECIDED or result._evidence or supervisor.remaining > 0:
        check_steady(rules, supervisor)
    if mismatch:
        raise NeedsPlainLists(f"a counterexample did not replay: {mismatch}")
    if reading.sampled and result.verdict is Verdict.PROVED:
        raise Undecided(f"only {reading.seeds} seeds were tried: {reading.sampled}")
    return result


def _mismatch(example: Counterexample, rules: Sequence[Rule], supervisor: Supervisor) -> str | None:
    """Take the example through its file's text, as a user's replay would."""
    try:
        stored = from_document(parse_json(to_text(example)), example.market.problem)
    except UsageError as error:
        return str(error)
    again = rerun(stored, rules[0], supervisor, rules[-1], GRACE)
    if again.fault:
        raise again.fault
    return again.detail


def _faulted(
    blank: R, fault: Fault, rules: Sequence[Rule], supervisor: Supervisor, names: Names | None
) -> R | None:
    rule = next(rule for rule in rules if rule.reference == fault.mechanism)
    try:
        confirmed = confirm(fault, rule, supervisor, names or Names.default(rule.market))
    except Stopped as stop:
        raise Undecided(f"{stop}, before this could be confirmed: {fault}") from None
    if confirmed is None:
        return None
    example, reason = confirmed
    return replace(blank, verdict=Verdict.FAULT, reason=reason, _evidence=example)


def why_undecided(reason: Undecided, supervisor: Supervisor, reading: Reading) -> str:
    if not isinstance(reason, Stopped):
        return str(reason)
    parts = [f"{reason}, with {supervisor.progress}" if supervisor.progress else str(reason)]
    if reading.plain:
        parts.append(f"it was given whole rankings, which is slow, because {reading.plain}")
    if reading.sampled:
        parts.append(f"its draws were sampled because {reading.sampled}")
    if str(reason) != "interrupted":
        parts.append("raise --timeout or lower -n")
    return "; ".join(parts)
