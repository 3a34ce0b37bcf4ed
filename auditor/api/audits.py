"""`auditor.audit`."""

import contextlib
import shlex
from dataclasses import replace
from pathlib import Path
from typing import Any

from auditor.api.audit_plan import plans
from auditor.api.audit_turns import RowProgress, faults_in, take_turns
from auditor.api.reports import load, stored, supervisor_for, unloadable
from auditor.engines.conclusions import scope_of
from auditor.evidence.store import check_file, write_file
from auditor.model.errors import LoadError, UsageError
from auditor.model.sizes import Sizes
from auditor.question import CALLING, Question, asked, takes_options
from auditor.report.pages import audit_page
from auditor.runtime.loading.references import Target
from auditor.verdicts.audit import Audit, AuditRow
from auditor.verdicts.results import Report, Result, Verdict


@takes_options
def audit(
    mech: Target, n: Sizes = None, k: int | None = None, *, timeout: float = 25, **options: Any
) -> Audit:
    """Ask every question that fits the mechanism, at small sizes.

    The report has a row for each. Its verdict follows only what the decorator claims: `truthful`,
    `ratio` and `properties`. `html` names a file to write it to, as one page with pictures.
    Raises `UsageError` for a bad option.
    """
    question = asked(n=n, k=k, timeout=timeout, **options)
    if question.html is not None:
        _check_page(question.html)
    report = _audited(mech, question)
    if question.html is not None:
        write_file(question.html, audit_page(report).encode())
    return report


def _check_page(path: Path) -> None:
    """Refuse it before the time is spent. A slip such as `--html rule.py` must lose nothing."""
    check_file(path)
    if path.is_file() and path.stat().st_size and path.suffix.lower() not in (".html", ".htm"):
        with contextlib.suppress(OSError), path.open("rb") as file:
            if not file.read(14).lower().startswith(b"<!doctype html"):
                raise UsageError(f"cannot write {path}: it exists, and is not an HTML page")


def _audited(mech: Target, question: Question) -> Audit:
    supervisor = supervisor_for(question)
    try:
        subject = load(mech, question)
    except LoadError as error:
        [fault] = results = unloadable(Result, mech, "truthful", error).results
        command = shlex.join(["auditor", "check", fault.mechanism])
        return Audit(results, (AuditRow(results, "truthful", {}, command, None),))
    planned, unreached = plans(subject, question, supervisor)
    reached = take_turns(planned, supervisor, all_sizes=question.n is not None)
    rows = tuple(_row(progress, question) for progress in reached if progress.results)
    results = tuple(result for row in rows for result in row.results)
    scope = scope_of(planned[0].steps[0].rule.market)
    if sizes := dict.fromkeys(fault.market.size_text for fault in faults_in(reached)):
        scope.append(f"It faults with {'; and with '.join(sizes)}.")
    if unreached:
        scope.append(f"The sizes from {unreached.market.size_text} on were not reached.")
    return Audit(results, rows, tuple(scope), _is_cut=unreached is not None)


def _row(progress: RowProgress, question: Question) -> AuditRow:
    plan, found = progress.plan, progress.results
    steps = [step for step in plan.steps if step in found]
    steps = [step for step in steps if step in progress.faulted or not progress.fails_before(step)]
    claimed = Report(tuple(found[step] for step in steps if step.is_claimed))
    is_claimed = any(step.is_claimed for step in plan.steps)
    beyond = [s for s in plan.steps[plan.steps.index(steps[-1]) + 1 :] if s in progress.searched]
    largest = sorted((step.rule.market for step in beyond), key=lambda market: market.nodes)[-1:]
    row = AuditRow(
        tuple(found[step] for step in steps),
        plan.title,
        plan.options,
        "",
        claimed.verdict if is_claimed else None,
        largest[0].size_text if largest and not progress.has_failed else None,
    )
    main = row.main
    results = tuple(
        stored(r, question.out) if r is main or r.verdict is not Verdict.PROVED else r
        for r in row.results
    )
    return replace(row, results=results, command=_command(row, plan.verb, question))


def _command(row: AuditRow, verb: str, question: Question) -> str:
    main = row.main
    covered = row.results if main._evidence is None else [main]
    first, last = covered[0].n, covered[-1].n
    words = [
        "auditor",
        verb,
        main.mechanism,
        "-n",
        f"{first}" if first == last else f"{first}-{last}",
    ]
    if len(ks := {result.params.get("k") for result in covered}) == 1 and None not in ks:
        words += ["-k", str(*ks)]
    problem = question.problem if isinstance(question.problem, str) else None
    same = replace(question, problem=problem, **row.options)
    words += same.flags(*CALLING, "ties", "metric", "assume", *row.options)
    if getattr(main, "failing", None) is not None:
        words.append("--count")
    return shlex.join(words)
