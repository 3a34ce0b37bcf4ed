"""What the verbs share: going through the sizes, and storing what is found."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TypeVar

from auditor.evidence.store import check_folder, save
from auditor.model.errors import LoadError
from auditor.model.market import Market
from auditor.question import Question
from auditor.runtime.loading.references import Target, resolve
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for
from auditor.runtime.subject import Subject
from auditor.runtime.valid_inputs import with_inputs
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.profiles import AllProfiles
from auditor.verdicts.results import FAILURES, Report, Result, Verdict

Folder = str | os.PathLike[str] | None
R = TypeVar("R", bound=Result)
T = TypeVar("T")

_SHARE_FOR_SHORT_SEARCHES = 1 / 3  # of the time, at the most
_MOST_SIZES_TO_SHARE = 12
_QUICK_PROFILES = 5_000
_SIZES_A_SECOND = 100
_ABOUT_THE_QUESTION = ("mechanism", "claim", "measure", "baseline", "rules", "properties", "_model")
_MOMENT = 1.0  # seconds


def stored(result: R, out: Path | None) -> R:
    if out is None or result._evidence is None:
        return result
    return replace(result, counterexample=save(result._evidence, out))


def supervisor_for(question: Question) -> Supervisor:
    check_folder(question.out)
    return Supervisor(question.timeout, question.jobs, question.scheduler, question.checkpoint)


def load(target: Target, question: Question, folder: Path = Path()) -> Subject:
    """The mechanism, to be called as the question says."""
    subject = resolve(target, question.problem, folder=folder, seconds=question.timeout)
    return subject.called_as(question)


def within_reach(sizes: Iterable[T], seconds: float) -> tuple[list[T], T | None]:
    """The first sizes, more than could be decided in that time, and the next if there is one.

    A range with every k can have millions. No report is whole until it is `with_unreached`.
    """
    listed: list[T] = []
    for size in sizes:
        if len(listed) >= _SIZES_A_SECOND * max(seconds, 2):
            return listed, size
        listed.append(size)
    return listed, None


def with_unreached(report: Report[R], unreached: Rule | None) -> Report[R]:
    """A report that covers only the sizes `within_reach` is no proof."""
    if unreached is None or not report:
        return report
    last = report.results[-1]
    kept = {name: getattr(last, name) for name in _ABOUT_THE_QUESTION if hasattr(last, name)}
    market, reason = unreached.market, "the sizes from here on were not reached; raise --timeout"
    rest = type(last)(**kept, n=market.n, params=market.params, reason=reason, _searched=False)
    return Report((*report.results, replace(rest, _size=market.size_text)))


def rules_asked(
    subject: Subject, question: Question, supervisor: Supervisor, share: float = 1
) -> tuple[list[Rule], Rule | None]:
    """`within_reach`, for the sizes that the question names and the mechanism takes an input of."""
    every = rules_for(subject, question.n, question.k, question.params)
    rules, unreached = within_reach(every, share * supervisor.timeout)
    return with_inputs(rules, supervisor), unreached


def over_sizes(
    sizes: Iterable[T], decide: Callable[[T], R], supervisor: Supervisor, out: Path | None
) -> Report[R]:
    """Decide each size in turn, until one fails or time is up."""
    results = []
    for size in sizes:
        results.append(result := stored(decide(size), out))
        if result.verdict in FAILURES:
            break
        # A size that was settled just in time is followed by one that says it was not started.
        if result.verdict is Verdict.UNDECIDED and supervisor.remaining <= 0:
            break
    return Report(tuple(results))


def is_quick(profiles: Market | AllProfiles) -> bool:
    """Whether a size is so small that it needs no search ahead of its proof."""
    return profiles.has_at_most(_QUICK_PROFILES)


def lies_first(
    sizes: Sequence[T],
    decide: Callable[[T, bool], R],
    short_search: Callable[[T, float], R | None],
    goes_first: Callable[[T], bool],
    supervisor: Supervisor,
    out: Path | None,
    beyond: Sequence[T] = (),
) -> Report[R]:
    """`over_sizes`, but no size that may use up the time can hide a failure at a larger one.

    Each size first gets a moment. Once one needs more, each from there on gets a `short_search` of
    at most the given seconds. What that finds is reported only if the sizes end without a failure,
    so a command that finishes gives what it would without it. `decide` is told when to give up at
    once on a proof that is out of reach. The sizes `beyond` get only the short search, and a size
    that `goes_first` has all the time it needs.
    """
    first_slow = len(sizes)

    @cache
    def found_ahead() -> R | None:
        ahead, end = (
            [*sizes[first_slow:], *beyond],
            supervisor.remaining * (1 - _SHARE_FOR_SHORT_SEARCHES),
        )
        for at, size in enumerate(ahead):
            seconds = (supervisor.remaining - end) / min(len(ahead) - at, _MOST_SIZES_TO_SHARE)
            if seconds > 0 and (found := short_search(size, seconds)) is not None:
                return found
        return None

    def in_a_moment(size: T) -> R | None:
        with supervisor.asking("", min(_MOMENT, supervisor.timeout / 30)):
            result = decide(size, True)
            # A search that was cut short may have settled for another counterexample.
            return (
                result
                if result.verdict is not Verdict.UNDECIDED and supervisor.remaining > 0
                else None
            )

    def decide_at(at: int) -> R:
        nonlocal first_slow
        if at < first_slow and goes_first(sizes[at]):
            return decide(sizes[at], False)
        is_early = supervisor.remaining > supervisor.timeout * (1 - _SHARE_FOR_SHORT_SEARCHES)
        if at < first_slow and is_early and (result := in_a_moment(sizes[at])) is not None:
            return result
        first_slow = min(first_slow, at)
        return decide(sizes[at], found_ahead() is not None)

    report = over_sizes(range(len(sizes)), decide_at, supervisor, out)
    return report if report.verdict in FAILURES else with_found(report, found_ahead(), out)


def with_found(report: Report[R], found: R | None, out: Path | None) -> Report[R]:
    """The report with what a look ahead has found, unless it has a failure of its own."""
    if found is None or report.verdict in FAILURES:
        return report
    others = (each for each in report.results if (each.n, each.params) != (found.n, found.params))
    return Report((*others, stored(found, out)))


def unloadable(kind: type[R], target: Target, claim: str, error: LoadError) -> Report[R]:
    """The report for a mechanism whose file fails before it can be called."""
    name = os.fspath(target) if isinstance(target, str | os.PathLike) else repr(target)
    return Report(
        (kind(mechanism=name, claim=claim, n=None, verdict=Verdict.FAULT, reason=str(error)),)
    )
