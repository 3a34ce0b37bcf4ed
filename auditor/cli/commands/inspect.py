from typing import Annotated

from typer import Option

from auditor.cli import options as o
from auditor.cli.commands.run import Complete, DataFile, Encoding, Layout, remark
from auditor.cli.output import finish
from auditor.cli.progress import watching


def command(
    mech: o.Mech,
    file: DataFile,
    k: o.K = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="Audit the run with this seed. Default: all draws.")
    ] = None,
    notion: o.Notion = "universal",
    layout: Layout = None,
    complete: Complete = False,
    encoding: Encoding = None,
    problem: o.ProblemName = None,
    param: o.Params = None,
    timeout: o.Timeout = 60,
    jobs: o.Jobs = None,
    out: o.Out = o.DEFAULT_OUT,
    as_json: o.Json = False,
) -> None:
    """Find who can gain by lying on your data, and the welfare lost.

    Each agent gets its best lie while the others' reports stay as they are.
    """
    with watching():
        from auditor.api.inspections import inspect
        from auditor.claims.results import EXIT_CODES
        from auditor.telling.instances import inspect_told

        report = inspect(
            mech,
            file,
            k,
            seed=seed,
            problem=problem,
            params=o.parameters(param),
            notion=notion,
            layout=layout,
            complete=complete,
            encoding=encoding,
            timeout=timeout,
            jobs=jobs,
            out=out,
        )
    remark(file, report.results[0].notes)
    finish(report, inspect_told, as_json, EXIT_CODES[report.verdict])
