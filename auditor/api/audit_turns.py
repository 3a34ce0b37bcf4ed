"""Sharing the time of an audit: the questions take turns, size by size."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from auditor.api.audit_plan import RowPlan, SizePlan
from auditor.api.reports import is_quick
from auditor.evidence.kinds import Failure
from auditor.runtime.determinism.repeats import try_determinism
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.table import finished_tables
from auditor.verdicts.results import CountResult, Result, Verdict

#: Without -n, a size with more than this many is left out of a row if it is not finished.
_REQUIRED_PROFILES = 20_000
_SHARE_FOR_SHORT_SEARCHES = 1 / 3
#: How many times as long the last search is.
_LONGER = 5
#: After these faults no size can be trusted, or afforded.
_AT_EVERY_SIZE = ("state", "entropy", "hang")


@dataclass(eq=False)
class RowProgress:
    """How far one question has come."""

    plan: RowPlan
    results: dict[SizePlan, Result] = field(default_factory=dict)
    #: The steps at which a short search found nothing.
    searched: list[SizePlan] = field(default_factory=list)
    #: The seconds spent on sizes that may be left out, and whether one has been.
    spent: float = 0.0
    gave_up: bool = False
    #: The faults that its steps met. Each kind of fault is a result of only one row.
    faulted: dict[SizePlan, Result] = field(default_factory=dict)
    #: The steps that ran out of time, each with the number of tables that its rule then had.
    stopped: dict[SizePlan, int] = field(default_factory=dict)

    def keep(self, step: SizePlan, result: Result) -> None:
        (self.faulted if result.verdict is Verdict.FAULT else self.results)[step] = result

    def fails_before(self, step: SizePlan) -> bool:
        """A refutation makes later sizes needless, unless only those are claimed."""
        refuted = (each for each, r in self.results.items() if r.verdict is Verdict.REFUTED)
        place = self.plan.steps.index
        return any(e.is_claimed >= step.is_claimed and place(e) < place(step) for e in refuted)

    @property
    def has_failed(self) -> bool:
        return any(result.verdict is Verdict.REFUTED for result in self.results.values())


def take_turns(
    plans: Sequence[RowPlan], supervisor: Supervisor, all_sizes: bool
) -> list[RowProgress]:
    """Decide the small sizes, look for failures at the others, and then prove what time allows.

    With `all_sizes`, a size that is not finished stays in its row, as undecided.
    """
    rows = [RowProgress(plan) for plan in plans]

    def is_required(progress: RowProgress, step: SizePlan) -> bool:
        is_first = step is progress.plan.steps[0] and not all_sizes
        return is_first or step.profiles.is_within(_REQUIRED_PROFILES)

    for progress, step in _turns(rows, lambda _, s: is_quick(s.profiles)):
        _decide(progress, step, supervisor, supervisor.remaining / 2, is_required=True)
    for _, step in list(_turns(rows, lambda *_: True))[:1]:
        with supervisor.asking("its calls repeated", supervisor.remaining / 2):
            try_determinism(step.rule, supervisor)
    _search_shortly(rows, supervisor)
    for progress, step in _turns(rows, is_required):
        _decide(progress, step, supervisor, supervisor.remaining / 2, is_required=True)
    _decide_again(rows, supervisor)
    for progress in rows:
        _count(progress, supervisor, supervisor.remaining / len(rows))
    rest = list(_turns(rows, lambda *_: True))
    # A claimed question gets a double share. What one leaves unused is not handed on, so that an
    # audit does not always take all of its time, unless the sizes were asked for.
    weights = {id(s): 1 + any(step.is_claimed for step in s.plan.steps) for s, _ in rest}
    share = supervisor.remaining / max(sum(weights.values()), 1 if all_sizes else 6)
    for progress, step in _turns(rows, lambda *_: True):
        seconds = share * weights[id(progress)] - progress.spent
        is_wanted = not progress.gave_up and (step.is_claimed or not progress.has_failed)
        if all_sizes or (seconds > 0 and is_wanted) or supervisor.not_deterministic:
            started = time.monotonic()
            _decide(progress, step, supervisor, seconds, is_required=all_sizes)
            progress.spent += time.monotonic() - started
    _decide_again(rows, supervisor)
    _search_longer(rows, supervisor)
    _finish(rows, supervisor)
    return rows


def faults_in(rows: Sequence[RowProgress]) -> list[Failure]:
    found = (result._evidence for progress in rows for result in progress.faulted.values())
    return sorted(
        (each for each in found if isinstance(each, Failure)), key=lambda f: f.market.nodes
    )


def _finish(rows: Sequence[RowProgress], supervisor: Supervisor) -> None:
    """Tell each kind of fault once, and blame no lack of time for what more time cannot mend."""
    smallest = {fault.cause: fault for fault in reversed(faults_in(rows))}
    for progress in rows:
        for step, result in progress.faulted.items():
            if any(result._evidence is fault for fault in smallest.values()):
                progress.results[step] = result
        for step, result in progress.results.items() if supervisor.not_deterministic else ():
            if result._stop:
                progress.results[step] = replace(result, reason=supervisor.not_deterministic)


def _turns(
    rows: Sequence[RowProgress],
    fits: Callable[[RowProgress, SizePlan], bool],
    short_searches: bool = False,
) -> Iterator[tuple[RowProgress, SizePlan]]:
    """Each question's first size, then each one's second, and so on, where the rule runs."""
    turns = [(at, s, step) for s in rows for at, step in enumerate(s.plan.steps)]
    for _, progress, step in sorted(turns, key=lambda turn: turn[0]):
        faults, size = faults_in(rows), step.rule.market.size_text
        if any(each.cause in _AT_EVERY_SIZE for each in faults):
            return
        if step in progress.faulted or any(each.market.size_text == size for each in faults):
            continue
        is_open = step not in progress.results and not progress.fails_before(step)
        if (
            is_open
            and (step.short_search if short_searches else step.decide)
            and fits(progress, step)
        ):
            yield progress, step


def _decide(
    progress: RowProgress, step: SizePlan, supervisor: Supervisor, seconds: float, is_required: bool
) -> None:
    assert step.decide is not None
    if supervisor.not_deterministic:  # the row needs just one result, to say so
        if any(each.verdict is not Verdict.PROVED for each in progress.results.values()):
            return
        seconds, is_required = 0, True
    if supervisor.remaining <= 0 and any(
        r._stop and each.is_claimed >= step.is_claimed for each, r in progress.results.items()
    ):
        return  # the row says already that time ran out
    with supervisor.asking(progress.plan.title, seconds):
        result = step.decide()
    if is_required or supervisor.not_deterministic or result.verdict is not Verdict.UNDECIDED:
        progress.keep(step, result)
    progress.stopped.pop(step, None)
    progress.stopped |= {step: finished_tables(step.rule)} if result._stop else {}
    progress.gave_up = progress.gave_up or result.verdict is Verdict.UNDECIDED


def _decide_again(rows: Sequence[RowProgress], supervisor: Supervisor) -> None:
    """A later question may have finished the table on which an earlier one ran out of time."""
    for progress in rows:
        for step, tables in list(progress.stopped.items()):
            if finished_tables(step.rule) > tables and not progress.fails_before(step):
                is_required, seconds = step in progress.results, supervisor.remaining / 2
                progress.gave_up = False
                progress.results.pop(step, None)
                _decide(progress, step, supervisor, seconds, is_required)


def _count(progress: RowProgress, supervisor: Supervisor, seconds: float) -> None:
    """Add to a refutation how many profiles fail, where that is cheap."""
    for step, result in list(progress.results.items()):
        if step.count and result.verdict is Verdict.REFUTED and not progress.fails_before(step):
            is_small = step.profiles.is_within(_REQUIRED_PROFILES)
            with supervisor.asking(progress.plan.title, seconds):
                counted = step.count() if is_small else None
            if isinstance(counted, CountResult) and counted.failing is not None:
                progress.results[step] = replace(counted, runs=result.runs + counted.runs)


def _search_shortly(rows: Sequence[RowProgress], supervisor: Supervisor) -> None:
    end = supervisor.remaining * (1 - _SHARE_FOR_SHORT_SEARCHES)
    left = len(list(_turns(rows, lambda *_: True, short_searches=True)))
    for done, (progress, step) in enumerate(_turns(rows, lambda *_: True, short_searches=True)):
        _search(progress, step, supervisor, (supervisor.remaining - end) / max(left - done, 1))


def _search_longer(rows: Sequence[RowProgress], supervisor: Supervisor) -> None:
    """A failure is rarest at the size where it first occurs, so each row's next size gets more."""
    waiting = [progress for progress in rows if not progress.has_failed]
    for progress, step in _turns(rows, lambda row, _: row in waiting, short_searches=True):
        seconds = min(supervisor.remaining, supervisor.timeout / 4) / len(rows)
        _search(progress, step, supervisor, seconds, _LONGER)
        waiting.remove(progress)


def _search(
    progress: RowProgress, step: SizePlan, supervisor: Supervisor, seconds: float, length: int = 1
) -> None:
    assert step.short_search is not None
    if seconds > 0 and not supervisor.not_deterministic:
        with supervisor.asking(progress.plan.title, supervisor.remaining):
            found = step.short_search(seconds, length)
        if found is not None:
            progress.keep(step, found)
        elif step not in progress.searched:
            progress.searched.append(step)
