"""The checks that stand between any engine's answer and a verdict."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from auditor.evidence.documents import parse_json
from auditor.evidence.kinds import Counterexample
from auditor.evidence.rerun import rerun
from auditor.evidence.writing import to_text
from auditor.model.errors import (
    ASKED,
    FEW,
    Fault,
    FewDraws,
    NeedsPlainLists,
    NeedsSeeds,
    NotDeterministic,
    NotSearched,
    ReadsFloats,
    Stopped,
    Unclear,
    Undecided,
    UsageError,
)
from auditor.model.names import Names
from auditor.model.returns.floats import Floats
from auditor.model.shares import CLEAR_MARGIN
from auditor.question import DEFAULTS
from auditor.runtime.determinism.repeats import check_deterministic
from auditor.runtime.rule import Rule
from auditor.runtime.valid_inputs import find_input
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.search.lazy_code import LazyCode
from auditor.search.profiles import AllProfiles
from auditor.search.route import UsesTable, is_small
from auditor.search.runs import InputMode, RunTree
from auditor.search.tuning import TUNING
from auditor.verdicts.faults import confirm
from auditor.verdicts.reasons import ABOUT_FLOATS, floats_cannot_prove, why_undecided
from auditor.verdicts.results import (
    CHECKPOINT,
    FAILURES,
    FEASIBLE_CHANCES,
    REQUIRES,
    ZEROS,
    RatioResult,
    Result,
    Verdict,
)
from auditor.verdicts.rounding import least_exact
from auditor.verdicts.stored import check_example, read_counterexample

R = TypeVar("R", bound=Result)
Q = TypeVar("Q", bound=RatioResult)

DEFAULT_SEEDS: int = DEFAULTS["seeds"]


@dataclass(frozen=True)
class Covered(Generic[R]):
    """A search's word that it tried every case and none failed. Only `settle` makes it a proof."""

    #: Gives the result, in which all that was covered has this verdict.
    with_verdict: Callable[[Verdict], R]


def covered(result: R) -> Covered[R]:
    return Covered(lambda verdict: replace(result, verdict=verdict))


#: One search with the inputs given in one way. It raises `Undecided` with any other reason.
Attempt = Callable[[InputMode], R | Covered[R]]


def settle(
    blank: R,
    rules: Sequence[Rule],
    supervisor: Supervisor,
    attempt: Attempt[R],
    *,
    seeds: int = DEFAULT_SEEDS,
    names: Names | None = None,
    profiles: AllProfiles | None = None,
    plain: bool = False,
    has_size: bool = True,
) -> R:
    """Run `attempt` until it gives a result that can be trusted, or say why it cannot.

    `attempt` runs in this process and starts the workers. It is tried again, with another
    `InputMode`, if the function needs plain lists or sampled seeds. Its counterexample is replayed,
    its faults are confirmed, and a search over sampled seeds is never a proof. `rules` holds the
    rule, then the baseline if there is one. `blank` is the result so far: undecided, no reason.

    `profiles` are those that a proof would cover. If they are few, the function gets only real
    lists. Otherwise a lazy proof is also held against random ones of them. `plain` is for an
    attempt that uses real lists in any case. `has_size` is false for a user's data.
    """
    started, runs = time.monotonic(), supervisor.runs
    blank = replace(blank, _size=rules[0].market.size_text)
    supervisor.question = question = f"{blank.mechanism} ({blank._size_text})"
    supervisor.samples, supervisor.subjects = [], [s for rule in rules for s in rule.subject.parts]
    for rule in rules if profiles else ():
        rule.floats = rule.floats or Floats.NONE
    trial, result = _Trial(rules, supervisor, attempt, profiles), None
    if plain or (profiles and any(rule.market.requires for rule in rules)):
        trial.mode = replace(trial.mode, plain=ASKED)
    while result is None:
        supervisor.progress = ""
        try:
            result = trial.run(blank, names, seeds)
        except ReadsFloats as read:
            for rule in rules:
                rule.floats = read.args[0]
        except Undecided as reason:
            why = why_undecided(reason, supervisor, trial.mode, has_size)
            if isinstance(reason, NotDeterministic):
                supervisor.not_deterministic = why
            stop = reason if isinstance(reason, Stopped) else None
            searched = not isinstance(reason, NotSearched)
            result = replace(blank, reason=why, basis=trial.basis, _searched=searched, _stop=stop)
    if supervisor.journal.has_served(question) and result.verdict not in FAILURES:
        result = replace(result, rests_on=(*result.rests_on, CHECKPOINT))
    if any(rule.market.requires for rule in rules) and result.verdict is not Verdict.FAULT:
        result = replace(result, rests_on=(*result.rests_on, REQUIRES))
    if result._proves_some and any(
        r.market.feasible and not r.market.returns.has_outcomes for r in rules
    ):
        result = replace(result, rests_on=(*result.rests_on, FEASIBLE_CHANCES))
    runs = supervisor.runs - runs
    searched = result._searched and (runs > 0 or result.verdict is not Verdict.UNDECIDED)
    seconds = time.monotonic() - started
    result = replace(result, runs=runs, seconds=seconds, _size=blank._size)
    return replace(result, _searched=searched, _why_plain=trial.mode.plain)


class _Trial(Generic[R]):
    """The attempts at one size, with the way in which the function now gets its inputs."""

    def __init__(
        self,
        rules: Sequence[Rule],
        supervisor: Supervisor,
        attempt: Attempt[R],
        profiles: AllProfiles | None,
    ) -> None:
        self._rules = rules
        self._supervisor = supervisor
        self._attempt = attempt
        self._profiles = profiles
        self._is_sized = profiles is None
        self.mode = InputMode(code=LazyCode.of(*(rule.source for rule in rules)))

    @property
    def basis(self) -> str:
        return "plain" if self.mode.plain else "lazy"

    @property
    def _floats(self) -> Floats:
        return least_exact(self._rules)

    def run(self, blank: R, names: Names | None, seeds: int) -> R | None:
        """A result, or `None` after a change to a slower mode. Raises `Undecided`."""
        rules, supervisor = self._rules, self._supervisor
        if self.mode.margin <= 0 and self._floats >= Floats.DRAWN:
            sign = 1 if self._floats is Floats.INEXACT else -1
            self.mode = replace(self.mode, margin=sign * CLEAR_MARGIN)
        try:
            try:
                self._size_up()
                return self._vetted(self._attempt(self.mode))
            except Unclear:
                if self.mode.margin > 0:
                    raise
                self.mode = replace(self.mode, margin=CLEAR_MARGIN)  # another failure may be clear
                return None
            except UsesTable as reason:
                need: Exception = reason
            except (NeedsPlainLists, NeedsSeeds) as error:
                check_deterministic(rules, supervisor)  # state also makes reruns differ
                need = error
        except Fault as fault:
            if (result := _faulted(blank, fault, rules, supervisor, names)) is not None:
                return result
            need = NeedsPlainLists(f"one run failed, but not again on its own: {fault}")
        if isinstance(need, FewDraws) and not self.mode.is_coarse:
            self.mode = replace(self.mode, margin=CLEAR_MARGIN, is_coarse=True)
        elif isinstance(need, NeedsPlainLists) and not self.mode.plain:
            self.mode = replace(self.mode, plain=str(need))
        elif isinstance(need, NeedsSeeds) and not self.mode.sampled:
            self.mode = replace(self.mode, sampled=str(need), seeds=seeds)
        else:
            raise Undecided(str(need))
        return None

    def _size_up(self) -> None:
        if self._profiles:
            find_input(self._rules, self._supervisor)
        if self._profiles and not self._is_sized and not self.mode.plain:
            if all(is_small(rule, self._profiles, self._supervisor) for rule in self._rules):
                self.mode = replace(self.mode, plain=FEW)
            self._is_sized = True

    def _vetted(self, answer: R | Covered[R]) -> R:
        rules, supervisor, mode = self._rules, self._supervisor, self.mode
        is_covered = isinstance(answer, Covered)
        result = answer.with_verdict(Verdict.PROVED) if isinstance(answer, Covered) else answer
        if result and not is_covered:
            raise AssertionError("a search gave a proof of its own making")
        found = getattr(result._evidence, "model", None)
        if found is not None and not result._model.admits(found):
            raise Undecided(
                "the instance that was found lies outside the model that was asked about"
            )
        if result.verdict is Verdict.REFUTED and result._evidence:
            check_rounding(result._evidence, rules, supervisor)
        mismatch = result._evidence and mismatch_of(result._evidence, rules, supervisor)
        # A counterexample is replayed on real lists, however it was found.
        result = replace(result, basis="plain" if result.verdict is Verdict.REFUTED else self.basis)
        is_lazy_proof = result._proves_some and result.basis == "lazy" and not mode.sampled
        if self._profiles and is_lazy_proof and TUNING.tries_random_inputs:
            for rule in rules:
                isolated(partial(_confirm_at_random, rule, mode), supervisor, grace=GRACE)
        if result.verdict is not Verdict.UNDECIDED or result._evidence or supervisor.remaining > 0:
            check_deterministic(rules, supervisor)
        if mismatch:
            raise NeedsPlainLists(f"a counterexample did not replay: {mismatch}")
        if mode.sampled and is_covered:
            raise Undecided(f"only {mode.seeds} seeds were tried: {mode.sampled}")
        if mode.margin > 0 and is_covered:
            raise Undecided(floats_cannot_prove(self._floats, "nothing was found, but {}"))
        if result._proves_some and self._floats is Floats.FAINT:
            result = replace(result, rests_on=(*result.rests_on, ZEROS))
        return replace(result, reason=result.reason or ABOUT_FLOATS[self._floats])


def settle_bounds(result: Q, reason: str | None) -> Q:
    """For a question that calls no rule, and whose two bounds are each exact."""
    if result.at_least == result.at_most:
        return replace(result, verdict=Verdict.PROVED)
    return replace(result, reason=reason)


def check_rounding(example: Counterexample, rules: Sequence[Rule], supervisor: Supervisor) -> None:
    """Raise if the rules have shown floats, and the example may rest on their rounding."""
    if least_exact(rules) >= Floats.FAINT:
        isolated(partial(check_example, example, rules[0], rules[-1]), supervisor, grace=GRACE)


def _confirm_at_random(rule: Rule, mode: InputMode) -> None:
    RunTree(rule, mode).confirm_at_random()


def mismatch_of(
    example: Counterexample, rules: Sequence[Rule], supervisor: Supervisor
) -> str | None:
    """Take the example through its file's text, as a user's replay would."""
    try:
        stored = read_counterexample(parse_json(to_text(example)), example.market.problem)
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
