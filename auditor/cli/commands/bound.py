from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from auditor.cli import options as o
from auditor.cli.commands.run import Complete, Encoding, Layout
from auditor.cli.output import finish
from auditor.cli.progress import watching


def command(
    problem: Annotated[
        str, Argument(metavar="PROBLEM", help="A built-in problem, file.py or file.py:Name.")
    ],
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="One profile, as `auditor run` reads it.")
    ] = None,
    n: o.Sizes = None,
    k: o.K = None,
    param: Annotated[
        list[str] | None,
        Option("--param", metavar="NAME=VALUE", help="A parameter of your problem. May repeat."),
    ] = None,
    truthful: Annotated[
        bool, Option("--truthful", help="Only mechanisms that are truthful in expectation.")
    ] = False,
    ties: o.Ties = True,
    metric: o.Metric = True,
    layout: Layout = None,
    complete: Complete = False,
    encoding: Encoding = None,
    timeout: o.Timeout = 60,
    as_json: o.Json = False,
) -> None:
    """Find the best ratio that any ordinal lottery reaches.

    It is taken on the profile in FILE or, with -n, on the worst profile of that size.
    """
    with watching():
        from auditor.api.bounds import bound
        from auditor.claims.results import EXIT_CODES
        from auditor.telling.bounds import bound_told

        report = bound(
            problem,
            file,
            n=n,
            k=k,
            params=o.parameters(param),
            truthful=truthful,
            ties=ties,
            metric=metric,
            layout=layout,
            complete=complete,
            encoding=encoding,
            timeout=timeout,
        )
    finish(report, bound_told, as_json, EXIT_CODES[report.verdict])
