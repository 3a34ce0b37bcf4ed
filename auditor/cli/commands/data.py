"""The commands that work on a user's own data."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import auditor
from auditor.cli import options as o
from auditor.cli.output import conclude, finish
from auditor.cli.progress import watching

DataFile = Annotated[
    Path,
    Argument(metavar="FILE", help="A table, a workbook, JSON, PrefLib, BLT or TSPLIB."),
]
ProblemName = Annotated[
    str,
    Option(
        "--problem", metavar="NAME", help="What the data is for, such as voting, or file.py:Name."
    ),
]
Output = Annotated[
    Path | None, Option("-o", "--output", metavar="FILE", help="Also write it as .csv or .json.")
]


@o.takes_flags
def run(
    mech: o.Mech, file: DataFile, output: Output = None, as_json: o.Json = False, **options: Any
) -> None:
    """Print the outcome of a mechanism on your data."""
    with watching():
        from auditor.report.runs import run_text
        from auditor.verdicts.results import EXIT_CODES

        result = auditor.run(mech, file, output=output, **options)
    _remark(file, result.notes)
    finish(result, run_text, as_json, EXIT_CODES[result._settled.verdict])


@o.takes_flags
def read(file: DataFile, problem: ProblemName, as_json: o.Json = False, **options: Any) -> None:
    """Show how a file is understood, and run nothing.

    It gives the agents, the items, the first reports, and each row or column that was set aside.
    """
    with watching():
        from auditor.report.reads import read_text
        from auditor.verdicts.results import EXIT_CODES, Verdict

        result = auditor.read(file, problem, **options)
    finish(result, read_text, as_json, 0 if result else EXIT_CODES[Verdict.UNDECIDED])


@o.takes_flags
def inspect(mech: o.Mech, file: DataFile, as_json: o.Json = False, **options: Any) -> None:
    """Find who can gain by lying on your data, and the welfare lost.

    Each agent gets its best lie while the others' reports stay as they are. With --property, it
    decides that property of the outcome. Without --seed, it covers all draws.
    """
    with watching():
        from auditor.report.instances import inspect_text

        report = auditor.inspect(mech, file, **options)
    _remark(file, report.results[0].notes)
    conclude(report, inspect_text, as_json)


def _remark(file: Path, notes: Iterable[str]) -> None:
    """On standard error, so that a file as it was saved prints just what a clean one does."""
    from auditor.api.watching import note

    for text in notes:
        note(f"{file}: {text}")
