"""The commands that take stored counterexamples."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import auditor
from auditor.cli import options as o
from auditor.cli.output import complain, finish, say, write
from auditor.cli.progress import watching
from auditor.cli.streams import output
from auditor.model.errors import UsageError

if TYPE_CHECKING:
    from auditor.api.replays import ReplayReport

Baseline = Annotated[
    str | None, Option(metavar="MECH", help="The same, for the old side of a difference.")
]
OwnProperty = Annotated[
    str | None, Option(metavar="FILE:NAME", help="The same, for a property of your own.")
]


def replay(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Files, or folders of them.")],
    mechanism: Annotated[
        str | None, Option(metavar="MECH", help="Run this, not the one that the file names.")
    ] = None,
    baseline: Baseline = None,
    problem: o.ProblemName = None,
    property: OwnProperty = None,
    timeout: o.Timeout = 60,
    as_json: o.Json = False,
) -> None:
    """Check stored counterexamples, and run them again.

    Exit 0: all reproduce. 1: one no longer does. 2: one is unreadable, or is not what it says.
    """
    with watching():
        from auditor.api.replays import VERDICTS

        report = auditor.replay(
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
        headline = printable(f"reproduced  {only.file}")
        return f"{headline}\n\n{story(only._evidence, None, only.reason)}"
    return "\n".join(lines)


def show(
    file: Annotated[Path, Argument(metavar="FILE", help="A stored counterexample.")],
    form: Annotated[
        str | None,
        Option(
            "--as",
            metavar="text|latex|pytest|html|svg|png|pdf",
            help="Default: what the suffix of -o says, or text.",
        ),
    ] = None,
    out: Annotated[
        Path | None, Option("-o", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    mechanism: Annotated[
        str | None, Option(metavar="MECH", help="Use this, not the one that the file names.")
    ] = None,
    baseline: Baseline = None,
    property: OwnProperty = None,
) -> None:
    """Show a counterexample as text, LaTeX, a test or a picture."""
    if out is None and form in ("png", "pdf") and output().isatty():
        raise UsageError(f"a terminal cannot show {form}; name a file with -o")
    with watching():
        shown = auditor.show(
            file, form, out=out, mechanism=mechanism, baseline=baseline, property=property
        )
    if out is not None:
        return
    if shown.form == "text":
        say(str(shown).removesuffix("\n"))
        return
    # These forms are files, so their bytes must not depend on the encoding of the terminal.
    write(bytes(shown))
