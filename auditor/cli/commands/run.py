import contextlib
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching

DataFile = Annotated[
    Path,
    Argument(metavar="FILE", help="A table, a workbook, JSON, PrefLib, BLT or TSPLIB."),
]
Output = Annotated[
    Path | None, Option("-o", "--output", metavar="FILE", help="Also write it as .csv or .json.")
]


@o.command_of("run")
def command(
    mech: o.Mech, file: DataFile, output: Output = None, as_json: o.Json = False, **options: Any
) -> None:
    """Print the outcome of a mechanism on your data."""
    with watching():
        from auditor.api.runs import run
        from auditor.report.runs import run_text
        from auditor.verdicts.results import EXIT_CODES

        result = run(mech, file, output=output, **options)
    remark(file, result.notes)
    finish(result, run_text, as_json, EXIT_CODES[result._settled.verdict])


def remark(file: Path, notes: Iterable[str]) -> None:
    """On standard error, so that a file as it was saved prints just what a clean one does."""
    from auditor.report.text import printable

    with contextlib.suppress(BrokenPipeError):
        for note in notes:
            print(printable(f"note: {file}: {note}"), file=sys.stderr)
