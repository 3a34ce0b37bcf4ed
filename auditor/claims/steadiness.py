"""Checking that a function's outcome depends on its arguments alone.

No test can show that. These catch the usual ways in which it fails: kept state, the order of a
set of strings, values drawn on import, and the clock.
"""

import math
import time
from collections.abc import Sequence

from auditor.claims.clocks import make_clocks_jump
from auditor.claims.hash_seeds import depends_on_hash_seed
from auditor.loading.references import resolve
from auditor.model.errors import Undecided, UsageError
from auditor.model.fingerprints import code_fingerprint
from auditor.model.lines import kept_state
from auditor.model.lottery import unstable
from auditor.model.rule import Rule
from auditor.model.watch import WATCH, Sample
from auditor.workers.pool import isolated
from auditor.workers.supervisor import GRACE, Supervisor

_MOST_REPEATS = 20_000
_SECONDS_OF_REPEATS = 0.5
_CLOCK_JUMPS = 8
_MOST_LOADS = 24


def check_steady(rules: Sequence[Rule], supervisor: Supervisor) -> None:
    """Repeat a spread of the calls made so far, backwards and in a fresh process.

    A function that keeps state can agree with itself all through one search. It is much less
    likely to agree under another history. Raises `Fault` or `Undecided`.
    """
    samples = supervisor.samples[::-1]
    if samples:
        isolated(lambda: _repeat(rules, samples), supervisor, grace=GRACE)
        for home in filter(None, (rule.subject.home for rule in rules)):
            home.drew = {}  # one look serves every size


def _repeat(rules: Sequence[Rule], samples: list[Sample]) -> None:
    by_reference = {rule.reference: rule for rule in rules}

    def first_change() -> Sample | None:
        return next((s for s in samples if by_reference[s[0]].call(s[1]) != s[2]), None)

    before, end = (
        [kept_state(rule.source) for rule in rules],
        time.monotonic() + _SECONDS_OF_REPEATS,
    )
    for _ in range(1 + _MOST_REPEATS // len(samples)):
        if changed := first_change():
            raise unstable(by_reference[changed[0]], changed[1])
        # State that goes on changing, such as a counter, may only matter after many calls.
        before, earlier = [kept_state(rule.source) for rule in rules], before
        if before == earlier or time.monotonic() > end:
            break
    if any(depends_on_hash_seed(rule, samples) for rule in rules):
        raise Undecided(
            "its outcome changes with Python's hash seed, as the order of a set of strings does; "
            "sort the set"
        )
    if any(map(_draws_on_import, rules)):
        raise Undecided(
            "it uses values that its file draws at random on import; "
            "draw them from an `rng` parameter, or seed them"
        )
    if make_clocks_jump([rule.source for rule in rules]) and any(
        first_change() for _ in range(_CLOCK_JUMPS)
    ):
        raise Undecided("its outcome depends on the clock, and a proof needs it not to")


def _draws_on_import(rule: Rule) -> bool:
    """Whether loading its file again gives other values to what the function refers to."""
    subject, solves, seen = rule.subject, rule.market.problem.name, list[str]()
    end = time.monotonic() + _SECONDS_OF_REPEATS
    while subject.folder and subject.home and (drew := subject.home.drew):
        if WATCH.entropy:
            WATCH.entropy.reset()
        try:  # the parent keeps the clock
            subject = resolve(
                subject.reference, folder=subject.folder, seconds=math.inf, assumed=solves
            )
            if subject.home and subject.home.drew in (drew, {}):  # seeded, or a library's doing
                return False
            seen.append(code_fingerprint(subject))
        except UsageError as error:
            raise Undecided(f"its file draws at random on import, and then: {error}") from None
        if seen[-1] != seen[0]:
            return True
        if len(seen) == _MOST_LOADS or (len(seen) > 1 and time.monotonic() > end):
            break
    return False
