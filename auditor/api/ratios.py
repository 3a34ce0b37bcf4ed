"""`auditor.ratio`."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from auditor.api.reports import (
    load,
    over_sizes,
    rules_asked,
    supervisor_for,
    unloadable,
    with_found,
    with_unreached,
)
from auditor.engines.checkpoints import checkpointing
from auditor.model.errors import LoadError, UsageError
from auditor.model.exact import exact
from auditor.model.measures import WELFARE
from auditor.model.problem import size_text
from auditor.model.sizes import Sizes, read_sizes
from auditor.model.weights import Model, no_ratio
from auditor.question import Question, asked, takes_options
from auditor.ratios.ratio.worst_ratio import decide_ratio
from auditor.runtime.loading.references import Target
from auditor.runtime.mechanism import StatedNumber, declared_ratio
from auditor.runtime.rule import Rule
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import RatioResult, Report, Verdict

_Claimed = tuple[Rule, Fraction | None]

_SHARE_TO_LOOK_AHEAD = 1 / 2  # of the time that is left
_MOST_SIZES_TO_SHARE = 8
_MOST_DELAY = 30  # seconds


@takes_options
def ratio(
    mech: Target, n: Sizes = None, k: int | None = None, **options: Any
) -> Report[RatioResult]:
    """Find the worst ratio of the best welfare to the mechanism's expected welfare at each size.

    With `measure="cost"` it is the metric distortion, and with `"unit-sum"` the utilitarian one.
    With a `claim`, such as `2`, `"7/4"` or `"declared"`, decide only whether it is at most that.
    Raises `UsageError` for a bad option.
    """
    question = asked(n=n, k=k, **options)
    supervisor = supervisor_for(question)
    try:
        subject = load(mech, question)
    except LoadError as error:
        return unloadable(RatioResult, mech, "ratio", error)
    return ratio_subject(subject, question, supervisor)


def ratio_subject(
    subject: Subject, question: Question, supervisor: Supervisor
) -> Report[RatioResult]:
    """`ratio`, for a mechanism that is already loaded."""
    if question.checkpoint is not None and question.engine != "search":
        raise UsageError("--checkpoint needs the search engine")
    question = with_measure(question, subject)
    n, model = read_sizes(question.n), question.model
    subject = subject.measured_by(str(question.measure))
    rules, unreached = rules_asked(subject, question, supervisor)
    if reason := no_ratio(rules[0].market) or question.why_not_assumed(rules[0].market):
        raise UsageError(reason)
    saved = {
        "claim": "ratio",
        "ratio": question.claim,
        "n": n,
        "k": question.k,
        "params": question.params or {},
    }
    saved |= {
        "ties": model.ties,
        "metric": question.metric,
        **question.given("reports", "returns", "global_random", "assume"),
        **({} if question.measure == WELFARE.name else {"measure": question.measure}),
    }
    claimed = _claimed(rules, question.claim, model)

    def decide(size: _Claimed, clock: Supervisor) -> RatioResult:
        return decide_ratio(size[0], question, clock, size[1])

    with checkpointing(supervisor, subject, lambda: saved):
        if question.claim is None:
            report = over_sizes(claimed, lambda s: decide(s, supervisor), supervisor, question.out)
        else:
            report = _looking_ahead(claimed, decide, supervisor, question.out)
    return with_unreached(report, unreached)


def with_measure(question: Question, subject: Subject) -> Question:
    """The question with its measure filled in. A declared ratio has that of its decorator."""
    declared = subject.mechanism.measure
    if not _is_declared(question.claim):
        return replace(question, measure=question.measure or WELFARE.name)
    if question.measure not in (None, declared):
        raise UsageError(
            f"{subject.reference} declares no ratio for the measure {question.measure}; "
            "claim a number"
        )
    return replace(question, measure=declared)


def _is_declared(claim: object) -> bool:
    return isinstance(claim, str) and claim == "declared"


def _looking_ahead(
    sizes: list[_Claimed],
    decide: Callable[[_Claimed, Supervisor], RatioResult],
    supervisor: Supervisor,
    out: Path | None,
) -> Report[RatioResult]:
    """`over_sizes`, but once it turns out slow, each later size gets a short search.

    What that refutes is reported only if the sizes end without a failure. So a size that cannot be
    finished hides nothing, and a command that finishes gives what it would without the look.
    """
    later, refuted = list(sizes), list[RatioResult]()

    def decide_next(size: _Claimed) -> RatioResult:
        del later[0]
        return decide(size, supervisor)

    def look_ahead() -> None:
        kept = supervisor.remaining * (1 - _SHARE_TO_LOOK_AHEAD)
        for at, size in enumerate(later):
            seconds = (supervisor.remaining - kept) / min(len(later) - at, _MOST_SIZES_TO_SHARE)
            if seconds <= 0:
                return
            if (result := decide(size, supervisor.aside(seconds))).verdict is Verdict.REFUTED:
                refuted.append(result)
                return

    with supervisor.if_slower_than(min(supervisor.remaining / 6, _MOST_DELAY), look_ahead):
        report = over_sizes(sizes, decide_next, supervisor, out)
    return with_found(report, refuted[0] if refuted else None, out)


def _claimed(rules: list[Rule], claim: StatedNumber | None, model: Model) -> list[_Claimed]:
    """Each size with its claim. One where the author declares none is left out."""
    if claim is None:
        return [(rule, None) for rule in rules]
    if not _is_declared(claim):
        claims: list[Fraction | None] = [exact(claim, "the claim")] * len(rules)
    else:
        claims = [declared_ratio(r.subject.mechanism, r.market.size, model.metric) for r in rules]
    given = [value for value in claims if value is not None]
    if not given:
        last = rules[-1].market
        where = f"for {size_text(last.n, last.params)}" if len(rules) == 1 else "at these sizes"
        raise UsageError(f"{rules[0].reference} declares no ratio {where}; claim a number")
    if min(given) <= 0:
        raise UsageError(f"a claimed ratio must be positive, not {min(given)}")
    return [(rule, value) for rule, value in zip(rules, claims, strict=True) if value is not None]
