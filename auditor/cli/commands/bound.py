from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


@o.command_of("bound")
def command(
    problem: Annotated[
        str, Argument(metavar="PROBLEM", help="A built-in problem, file.py or file.py:Name.")
    ],
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="One profile, as `auditor run` reads it.")
    ] = None,
    as_json: o.Json = False,
    **options: Any,
) -> None:
    """Find the best ratio that any ordinal lottery reaches.

    It is taken on the profile in FILE or, with -n, on the worst profile of that size.
    """
    with watching():
        from auditor.api.bounds import bound
        from auditor.report.bounds import bound_text
        from auditor.verdicts.results import EXIT_CODES

        report = bound(problem, file, **options)
    finish(report, bound_text, as_json, EXIT_CODES[report.verdict])
