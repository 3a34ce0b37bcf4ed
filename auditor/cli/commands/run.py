import contextlib
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching

DataFile = Annotated[
    Path,
    Argument(metavar="FILE", help="Rankings, a matrix, an edge list, TSPLIB, PrefLib or JSON."),
]
Layout = Annotated[
    str | None,
    Option(
        "--as",
        metavar="LAYOUT",
        help="rankings, weights, ranks, edges, tsplib, preflib or counterexample. "
        "Default: told from the file.",
    ),
]
Complete = Annotated[bool, Option("--complete", help="Fill in incomplete lists, in file order.")]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The code page of a file that is not Unicode.")
]


def command(
    mech: o.Mech,
    file: DataFile,
    k: o.K = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="Fixes the draws. Default: a new one, printed.")
    ] = None,
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help="Also write it as .csv or .json."),
    ] = None,
    layout: Layout = None,
    complete: Complete = False,
    encoding: Encoding = None,
    problem: o.ProblemName = None,
    param: o.Params = None,
    timeout: o.Timeout = 60,
    out: o.Out = o.DEFAULT_OUT,
    as_json: o.Json = False,
) -> None:
    """Print the outcome of a mechanism on your data."""
    with watching():
        from auditor.api.runs import run
        from auditor.claims.results import EXIT_CODES
        from auditor.telling.instances import run_told

        result = run(
            mech,
            file,
            k,
            seed=seed,
            problem=problem,
            params=o.parameters(param),
            layout=layout,
            complete=complete,
            encoding=encoding,
            output=output,
            timeout=timeout,
            out=out,
        )
    remark(file, result.notes)
    finish(result, run_told, as_json, EXIT_CODES[result._settled.verdict])


def remark(file: Path, notes: Iterable[str]) -> None:
    """On standard error, so that a file as it was saved prints just what a clean one does."""
    from auditor.telling.text import printable

    with contextlib.suppress(BrokenPipeError):
        for note in notes:
            print(printable(f"note: {file}: {note}"), file=sys.stderr)
