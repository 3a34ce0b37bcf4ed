from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from auditor.cli import options as o
from auditor.cli.output import complain, finish
from auditor.cli.progress import watching

if TYPE_CHECKING:
    from auditor.api.replays import ReplayReport


def command(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Files, or folders of them.")],
    mechanism: Annotated[
        str | None, Option(metavar="MECH", help="Run this, not the one that the file names.")
    ] = None,
    baseline: Annotated[
        str | None, Option(metavar="MECH", help="The same, for the old side of a difference.")
    ] = None,
    problem: o.ProblemName = None,
    timeout: o.Timeout = 60,
    as_json: o.Json = False,
) -> None:
    """Check stored counterexamples, and run them again.

    Exit 0: all reproduce. 1: one no longer does. 2: one is unreadable, or is not what it says.
    """
    with watching():
        from auditor.api.replays import VERDICTS, replay

        report = replay(
            paths, mechanism=mechanism, baseline=baseline, problem=problem, timeout=timeout
        )
    for result in report.results:
        if result.verdict == "invalid":
            complain(f"{result.file}: {result.reason}")
    finish(report, _told, as_json, VERDICTS[report.verdict])


def _told(report: "ReplayReport") -> str:
    from auditor.telling.stories import story
    from auditor.telling.text import printable

    lines = [
        printable(f"{r.verdict}  {r.file}" + (f": {r.reason}" if r.reason else ""))
        for r in report.results
        if r.verdict != "invalid"
    ]
    only = report.results[0]
    if len(report.results) == 1 and only.verdict == "reproduced" and only._evidence:
        return (
            f"{printable(f'reproduced  {only.file}')}\n\n{story(only._evidence, None, only.reason)}"
        )
    return "\n".join(lines)
