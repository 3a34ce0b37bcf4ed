from pathlib import Path
from typing import Annotated

from typer import Option

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


def command(
    mech: o.Mech,
    n: o.Sizes = None,
    k: o.K = None,
    problem: o.ProblemName = None,
    param: o.Params = None,
    notion: o.Notion = "universal",
    others: o.Others = "any",
    ties: o.Ties = True,
    metric: o.Metric = True,
    engine: o.Engine = "search",
    seeds: o.Seeds = 20,
    sketch: Annotated[
        Path | None, Option(metavar="FILE", help="Complete this half-written counterexample.")
    ] = None,
    count: Annotated[bool, Option("--count", help="Count the manipulable profiles.")] = False,
    timeout: o.Timeout = 60,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    checkpoint: o.Checkpoint = None,
    out: o.Out = o.DEFAULT_OUT,
    as_json: o.Json = False,
) -> None:
    """Prove that no lie pays, or find one that does.

    Without -n it checks each size up to 6, and without -k each valid k. It stops at the first
    size that fails.
    """
    with watching():
        from auditor.api.checks import check
        from auditor.claims.results import EXIT_CODES
        from auditor.telling.verdicts import check_told

        report = check(
            mech,
            n,
            k,
            problem=problem,
            params=o.parameters(param),
            notion=notion,
            others=others,
            ties=ties,
            metric=metric,
            engine=engine,
            seeds=seeds,
            sketch=sketch,
            count=count,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            checkpoint=checkpoint,
            out=out,
        )
    finish(report, check_told, as_json, EXIT_CODES[report.verdict])
