from typing import Annotated

from typer import Option

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


def command(
    mech: o.Mech,
    n: o.Sizes = None,
    k: o.K = None,
    claim: Annotated[
        str | None,
        Option(metavar="RATIO", help="Only decide this bound: 2, 1.7638, 32/17 or declared."),
    ] = None,
    problem: o.ProblemName = None,
    param: o.Params = None,
    ties: o.Ties = True,
    metric: o.Metric = True,
    engine: o.Engine = "search",
    seeds: o.Seeds = 20,
    timeout: o.Timeout = 60,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    checkpoint: o.Checkpoint = None,
    out: o.Out = o.DEFAULT_OUT,
    as_json: o.Json = False,
) -> None:
    """Find how much welfare a rule can lose, or decide a claimed ratio.

    The ratio is the best welfare over the rule's expected welfare, on the worst weights. If time
    runs out, it gives an instance for a lower bound, and any upper bound that is proved.
    """
    with watching():
        from auditor.api.ratios import ratio
        from auditor.claims.results import EXIT_CODES
        from auditor.telling.ratios import ratio_told

        report = ratio(
            mech,
            n,
            k,
            claim=claim,
            problem=problem,
            params=o.parameters(param),
            ties=ties,
            metric=metric,
            engine=engine,
            seeds=seeds,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            checkpoint=checkpoint,
            out=out,
        )
    finish(report, ratio_told, as_json, EXIT_CODES[report.verdict])
