"""Running Hypothesis as a quiet, seeded search inside a worker."""

import contextlib
import contextvars
import functools
import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Generic, NamedTuple, TypeVar

import hypothesis
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from auditor.engines.engine import CANNOT_PROVE
from auditor.engines.sampling.profiles import affordable_lottery
from auditor.model.calls import Rankings
from auditor.model.errors import Stopped, Undecided
from auditor.model.market import Market
from auditor.model.metric import WholeWeights
from auditor.model.weights import Lottery
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.strategies import Instance

T = TypeVar("T")
F = TypeVar("F")

_MOST_SHRINKS = 150


class Trial(NamedTuple, Generic[F]):
    found: F | None = None
    #: Hypothesis climbs towards higher scores.
    score: float | None = None


class Effort:
    """Counted in examples and runs, not seconds, so that a search ends alike on every machine."""

    def __init__(self, rule: Rule, timeout: float, examples_a_second: int) -> None:
        self._rule = rule
        seconds = min(max(timeout, 10), 10**6)
        # Instances and runs both slow down as the market grows.
        scale = min(1, 20 / math.isqrt(rule.market.n * rule.market.width))
        self._most_examples = max(seconds * examples_a_second * scale, 30)
        self._most_runs = seconds * 1500 * scale
        self.examples = 0
        self.runs = 0

    @property
    def spent(self) -> bool:
        return self.examples >= self._most_examples or self.runs >= self._most_runs

    def begin_shrinking(self) -> None:
        self._most_examples = self.examples + _MOST_SHRINKS
        self._most_runs = self.runs + 10_000

    def lottery(self, profile: Rankings) -> Lottery:
        found, branches = affordable_lottery(self._rule, profile)
        self.runs += 2 * branches
        return found


class _Hit(Exception):
    pass


class _Leave(BaseException):
    """Hypothesis would take an `Exception` for a failure to shrink."""


def explore(
    cases: st.SearchStrategy[T],
    attempt: Callable[[T], Trial[F]],
    effort: Effort,
    seed: int,
    examples: int,
) -> F | None:
    """What `attempt` finds on the simplest case that Hypothesis reaches, if it finds anything."""
    if hypothesis.currently_in_test_context():
        # A worker inherits the user's running `@given` test, which Hypothesis ties to one thread.
        again = functools.partial(explore, cases, attempt, effort, seed, examples)
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(contextvars.copy_context().run, again).result()
    # It keeps caches in its home, and does without them if that cannot be made.
    set_hypothesis_home_dir(os.path.join(os.devnull, "hypothesis"))
    tried: dict[int, Trial[F]] = {}
    found: list[F] = []
    errors: list[Exception] = []
    phase = hypothesis.Phase

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[phase.generate, phase.target, phase.shrink],
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(cases)
    def test(case: T) -> None:
        if effort.spent:
            raise _Leave
        effort.examples += 1
        # With one answer to each case, not even a rule that keeps state can look flaky.
        if (trial := tried.get(key := hash(repr(case)))) is None:
            try:
                trial = tried[key] = attempt(case)
            except Exception as error:
                errors.append(error)
                raise _Leave from None
            if trial.found is not None:
                if not found:
                    effort.begin_shrinking()
                found.append(trial.found)
        if trial.found is not None:
            raise _Hit
        if trial.score is not None:
            hypothesis.target(trial.score)

    with contextlib.suppress(_Hit, _Leave):
        test()
    if errors and not (found and isinstance(errors[0], Undecided)):
        raise errors[0]
    return found[-1] if found else None


def supervised(search: Callable[[], F | None], supervisor: Supervisor) -> F:
    """Run `search` in a worker. It notes its progress as text, and anything else as a finding."""
    latest: list[F] = []

    def on_note(message: Any) -> None:
        if isinstance(message, str):
            supervisor.progress = message
        else:
            latest[:] = [message]

    try:
        found = isolated(search, supervisor, on_note)
    except Stopped:
        if not latest:
            raise
        return latest[0]
    if found is None:
        raise Undecided(f"{supervisor.progress}; {CANNOT_PROVE}")
    return found


def size_of(market: Market) -> dict[str, Any]:
    """The arguments that hold a strategy to this market."""
    size = market.size
    return {"n": size.n, "k": size.k, "problem": market.problem, "params": size.params}


def edge_weights(market: Market, instance: Instance) -> WholeWeights:
    return {(a, b): instance.weights[a][b - market.offset] for a, b in market.edges}
