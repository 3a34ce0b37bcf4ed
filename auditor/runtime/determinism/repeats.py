"""Checking that a function's outcome depends on its arguments alone.

No test can show that. These catch the usual ways in which it fails: kept state, the order of a
set of strings, values drawn on import, and the clock.
"""

import math
import time
from collections.abc import Sequence
from functools import partial
from random import Random

from auditor.model.calls import Call
from auditor.model.errors import (
    Fault,
    NeedsSeeds,
    NotDeterministic,
    ReadsFloats,
    Undecided,
    UsageError,
)
from auditor.runtime.determinism.clocks import jumping_clocks
from auditor.runtime.determinism.hash_seeds import depends_on_hash_seed
from auditor.runtime.determinism.held_values import kept_state
from auditor.runtime.draws.lotteries import unstable
from auditor.runtime.fingerprints import code_fingerprint
from auditor.runtime.loading.references import resolve
from auditor.runtime.other_sizes import rule_for
from auditor.runtime.rule import Rule
from auditor.runtime.subject import Subject
from auditor.runtime.valid_inputs import random_input
from auditor.runtime.watch import WATCH, Sample
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor

_MOST_REPEATS = 20_000
_SECONDS_OF_REPEATS = 0.5
_MOST_HISTORIES, _SECONDS_OF_HISTORIES = 12, 2.0
_CLOCK_JUMPS = 8
_MOST_LOADS = 24
_RANDOM_CALLS = 24


def check_deterministic(rules: Sequence[Rule], supervisor: Supervisor) -> None:
    """Repeat a spread of the calls made so far, backwards and in a fresh process.

    A function that keeps state can agree with itself all through one search. It is much less
    likely to agree under another history. Raises `Fault` or `Undecided`.
    """
    samples = [each for each in supervisor.samples[::-1] if each not in rules[0].repeated]
    if not samples:
        return
    progress = supervisor.progress
    supervisor.progress = "the search over, but its calls not yet repeated in a fresh process"
    # A worker is kept for later sizes only if its history differs from the search's.
    purpose = "repeat" if any(sample[1] != samples[0][1] for sample in samples) else None
    if isolated(partial(_repeat, rules, samples), supervisor, grace=GRACE, purpose=purpose):
        _try_other_histories(rules, samples, supervisor)
    if any(depends_on_hash_seed(rule, samples, supervisor) for rule in rules):
        raise NotDeterministic(
            "its outcome changes with Python's hash seed, as the order of a set of strings does; "
            "sort the set"
        )
    for user_modules in filter(
        None, (s.user_modules for rule in rules for s in rule.subject.parts)
    ):
        user_modules.import_draws = {}  # one look serves every size
    rules[0].repeated.update(samples)
    supervisor.progress = progress


def try_determinism(rule: Rule, supervisor: Supervisor) -> None:
    """Note in the supervisor what a few random calls show, since a search may never get so far."""

    def call_some() -> None:
        stream = Random("determinism")
        for seed in range(_RANDOM_CALLS):
            rule.call(Call(random_input(rule, stream), (), seed))

    supervisor.samples, supervisor.subjects = [], list(rule.subject.parts)
    try:
        isolated(call_some, supervisor)
        check_deterministic([rule], supervisor)
    except NotDeterministic as why:
        supervisor.not_deterministic = str(why)
    except (Undecided, Fault, NeedsSeeds, ReadsFloats):  # the searches meet these by themselves
        pass


def _first_change(rules: Sequence[Rule], samples: list[Sample]) -> Sample | None:
    """A slow function is not given the same input twice."""
    by_reference, seen = {rule.reference: rule for rule in rules}, set[Sample]()
    end = time.monotonic() + _SECONDS_OF_REPEATS
    for sample in samples:
        reference, call, outcome = sample
        is_due = sample not in seen or time.monotonic() < end
        if is_due and rule_for(by_reference[reference], call.profile).call(call) != outcome:
            return sample
        seen.add(sample)
    return None


def _require_the_same(rules: Sequence[Rule], samples: list[Sample]) -> None:
    if changed := _first_change(rules, samples):
        raise unstable(next(rule for rule in rules if rule.reference == changed[0]), changed[1])


def _repeat(rules: Sequence[Rule], samples: list[Sample]) -> bool:
    """Whether the calls left something behind, such as a cache, though no outcome changed."""
    fresh = state = [kept_state(rule.source) for rule in rules]
    end = time.monotonic() + _SECONDS_OF_REPEATS
    for _ in range(1 + _MOST_REPEATS // len(samples)):
        _require_the_same(rules, samples)
        # State that goes on changing, such as a counter, may only matter after many calls.
        state, earlier = [kept_state(rule.source) for rule in rules], state
        if state == earlier or time.monotonic() > end:
            break
    if any(_draws_on_import(subject) for rule in rules for subject in rule.subject.parts):
        raise NotDeterministic(
            "it uses values that its file draws at random on import; "
            "draw them from an `rng` parameter, or seed them"
        )
    with jumping_clocks([rule.source for rule in rules]) as jumping:
        if jumping and any(_first_change(rules, samples) for _ in range(_CLOCK_JUMPS)):
            raise NotDeterministic("its outcome depends on the clock, and a proof needs it not to")
    return state != fresh


def _try_other_histories(
    rules: Sequence[Rule], samples: list[Sample], supervisor: Supervisor
) -> None:
    """What a function remembers of its first call may be the same in two histories by chance."""
    stream, end = Random("histories"), time.monotonic() + _SECONDS_OF_HISTORIES
    for _ in range(_MOST_HISTORIES):
        if time.monotonic() + supervisor.longest_call > end:  # each pays for a slow first call
            return
        history = sorted(samples, key=lambda _: stream.random())
        isolated(partial(_require_the_same, rules, history), supervisor, grace=GRACE, purpose=None)


def _draws_on_import(subject: Subject) -> bool:
    """Whether loading its file again gives other values to what the function refers to."""
    solves, seen = subject.mechanism.problem.name, list[str]()
    end = time.monotonic() + _SECONDS_OF_REPEATS
    while (
        subject.folder
        and subject.user_modules
        and (import_draws := subject.user_modules.import_draws)
    ):
        if WATCH.entropy:
            WATCH.entropy.reset()
        try:  # the parent keeps the clock
            subject = resolve(
                subject.reference, folder=subject.folder, seconds=math.inf, assumed=solves
            )
            if subject.user_modules and subject.user_modules.import_draws in (
                import_draws,
                {},
            ):  # seeded, or a library's doing
                return False
            seen.append(code_fingerprint(subject))
        except UsageError as error:
            raise Undecided(f"its file draws at random on import, and then: {error}") from None
        if seen[-1] != seen[0]:
            return True
        if len(seen) == _MOST_LOADS or (len(seen) > 1 and time.monotonic() > end):
            break
    return False
