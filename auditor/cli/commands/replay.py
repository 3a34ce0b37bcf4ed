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
    property: Annotated[
        str | None, Option(metavar="FILE:NAME", help="The same, for a property of your own.")
    ] = None,
    timeout: o.Timeout = 60,
    as_json: o.Json = False,
) -> None:
    """Check stored counterexamples, and run them again.

    Exit 0: all reproduce. 1: one no longer does. 2: one is unreadable, or is not what it says.
    """
    with watching():
        from auditor.api.replays import VERDICTS, replay

        report = replay(
            paths,
            mechanism=mechanism,
            baseline=baseline,
            problem=problem,
            property=property,
            timeout=timeout,
        )
    for result in report.results:
        if result.verdict == "invalid":
            complain(f"{result.file}: {result.reason}")
    finish(report, _text, as_json, VERDICTS[report.verdict])


def _text(report: "ReplayReport") -> str:
    from auditor.report.stories import story
    from auditor.report.text import printable

    lines = [result._line for result in report.results if result.verdict != "invalid"]
    only = report.results[0]
    if len(report.results) == 1 and only.verdict == "reproduced" and only._evidence:
        return (
            f"{printable(f'reproduced  {only.file}')}\n\n{story(only._evidence, None, only.reason)}"
        )
    return "\n".join(lines)
