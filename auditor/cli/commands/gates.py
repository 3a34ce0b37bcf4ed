"""The commands that run a list of checks: a project's, or the paper's."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

import auditor
from auditor.cli import options as o
from auditor.cli.output import complain, finish, say, write
from auditor.cli.progress import watching

if TYPE_CHECKING:
    from auditor.ci.expectations import Checked


def gate(
    config: Annotated[
        Path | None,
        Option(metavar="FILE", help="Default: the nearest auditor.toml or pyproject.toml."),
    ] = None,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Write JUnit XML here.")] = None,
    timeout: Annotated[
        float, Option(metavar="SECONDS", help="For each check that sets none of its own.")
    ] = 60,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Where counterexamples are kept. Default: by the settings."),
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Run a project's checks, stored counterexamples first.

    Exit 0: all as expected. 1: one differs. 2: one is broken. 3: one is undecided.
    """
    failures: list[Checked] = []

    def announce(checked: "Checked") -> None:
        """Tell of a failure at once, since the other checks may take minutes."""
        if checked.status is Status.ERROR:
            complain(printable(checked.reason or ""))
        elif not (checked or as_json):
            say(failure_text(checked) + "\n")
        if not checked:
            failures.append(checked)
            _annotate([checked] if len(failures) < MOST_ANNOTATIONS else [], as_json)

    with watching():
        from auditor.ci.expectations import EXIT_CODES, Status
        from auditor.ci.gates import run_gate
        from auditor.ci.github import MOST_ANNOTATIONS, summary
        from auditor.ci.log import failure_text, table_text
        from auditor.ci.running import GateOptions
        from auditor.report.text import printable

        options = GateOptions(timeout=timeout, jobs=jobs, scheduler=scheduler, out=out)
        report = run_gate(config, junit, options, announce)
    _annotate(failures[MOST_ANNOTATIONS - 1 :], as_json)
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            with open(path, "a", encoding="utf-8") as file:
                file.write(summary(report.checks, report.stored, file.tell()))
        except OSError as error:
            complain(f"cannot write the step summary {path}: {error.strerror}")
    finish(report, lambda r: table_text(r.checks, r.stored), as_json, EXIT_CODES[report.verdict])


def _annotate(checks: "list[Checked]", as_json: bool) -> None:
    if checks and os.environ.get("GITHUB_ACTIONS") == "true":
        from auditor.ci.github import annotation

        line = annotation(checks, Path(os.environ.get("GITHUB_WORKSPACE") or "."))
        if as_json:  # the runner reads both streams
            print(line, file=sys.stderr)
        else:
            write(line + "\n")


def reproduce(
    timeout: Annotated[float, Option(metavar="SECONDS", help="For each check.")] = 60,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    out: o.Out = o.DEFAULT_OUT,
    as_json: o.Json = False,
) -> None:
    """Audit the paper, and regenerate its counterexamples.

    Exit 0: each row comes out as recorded. 1: one differs. 3: one is undecided.
    """
    with watching():
        from auditor.ci.expectations import EXIT_CODES
        from auditor.ci.paper import paper_text

        report = auditor.reproduce(timeout=timeout, jobs=jobs, scheduler=scheduler, out=out)
    finish(report, paper_text, as_json, EXIT_CODES[report.verdict])
