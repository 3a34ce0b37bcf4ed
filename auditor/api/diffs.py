"""`auditor.diff`."""

from dataclasses import replace
from typing import Any

from auditor.api.reports import (
    is_quick,
    lies_first,
    supervisor_for,
    unloadable,
    with_unreached,
    within_reach,
)
from auditor.diffs.sameness import DiffResult, decide_same, short_search_for_a_difference
from auditor.model.errors import LoadError, UsageError
from auditor.model.market import Market
from auditor.model.sizes import Sizes
from auditor.question import Question, asked, takes_options
from auditor.runtime.fingerprints import check_apart
from auditor.runtime.loading.references import Target, resolve
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import at_shared_sizes, rules_for
from auditor.runtime.subject import Subject
from auditor.runtime.valid_inputs import may_have_input, no_input
from auditor.verdicts.results import Report


@takes_options
def diff(
    old: Target, new: Target, n: Sizes = None, k: int | None = None, **options: Any
) -> Report[DiffResult]:
    """Prove that `old` and `new` give the same lottery on every profile, or find where they do not.

    They are compared at the sizes that both allow, by default up to 6 agents. If only one is
    decorated, the other is taken to solve the same problem.
    """
    question = asked(n=n, k=k, **options)
    supervisor = supervisor_for(question)
    subjects: list[Subject | None] = [None, None]
    # The second pass is for an undecorated `old`, which has to wait for the problem of `new`.
    for side in (0, 1, 0):
        target, other = (old, new)[side], subjects[1 - side]
        solves = question.problem if other is None else other.mechanism.problem
        try:
            subjects[side] = subjects[side] or resolve(target, solves, seconds=question.timeout)
        except LoadError as error:
            return unloadable(DiffResult, target, "same", error)
        except UsageError:
            if side == 1 or other is not None:
                raise
    before, after = subjects
    assert before is not None and after is not None
    before, after = _called_alike(before, after, question)
    # Runs and faults are filed under the reference, which two functions in memory may share.
    if before.reference == after.reference and old is not new and any(map(callable, (old, new))):
        before = replace(before, reference=f"{before.reference} (old)")
    if question.scheduler is not None:
        check_apart([before, after])
    listings = [rules_for(s, question.n, question.k, question.params) for s in (before, after)]
    every = at_shared_sizes(listings, f"both {before.reference} and {after.reference}")
    pairs, unreached = within_reach(every, question.timeout)
    sizes = [(was, now, _shared_market(was, now)) for was, now in pairs]
    if not (sizes := [size for size in sizes if may_have_input(size[:2], supervisor)]):
        raise no_input(pairs[-1], len(pairs) == 1)
    report = lies_first(
        sizes,
        lambda size, _: decide_same(*size, supervisor, question.seeds),
        lambda size, seconds: short_search_for_a_difference(*size, supervisor, seconds),
        lambda size: len(sizes) == 1 or is_quick(size[2]),
        supervisor,
        question.out,
    )
    return with_unreached(report, unreached[1] if unreached else None)


def _called_alike(old: Subject, new: Subject, question: Question) -> tuple[Subject, Subject]:
    """Both take the same reports and return the same kind. An undecorated one follows the other."""
    stated = [subject.called_as(question) for subject in (old, new)]
    kinds = {subject.interface[:2] for subject in stated if subject.decorated} or {
        stated[1].interface[:2]
    }
    if len(kinds) > 1:
        both = " and ".join(f"{reports} with {returns}" for reports, returns in sorted(kinds))
        raise UsageError(f"the two differ in their reports or what they return: {both}")
    global_random = any(subject.interface[2] for subject in stated)
    return old.taking(*min(kinds), global_random), new.taking(*min(kinds), global_random)


def _shared_market(old: Rule, new: Rule) -> Market:
    """The market to state. Replay gives its parameters to both, so both must take them."""
    fewer, more = sorted((new.market, old.market), key=lambda market: len(market.params))
    for name, value in fewer.params.items():
        if more.params[name] != value:
            raise UsageError(f"the two have other defaults for {name}; use --param {name}=VALUE")
    # Listing the options of thousands of agents takes seconds, so one problem is not asked twice.
    same = fewer.problem is more.problem and fewer.size == more.size
    if not same and (fewer.items, fewer.options) != (more.items, more.options):
        raise UsageError(f"the two define {fewer.problem.name} differently: who ranks whom differs")
    return fewer
