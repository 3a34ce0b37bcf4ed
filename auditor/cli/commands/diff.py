from typing import Annotated

from typer import Argument

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


def command(
    old: Annotated[str, Argument(metavar="OLD", help="The mechanism as it was, named as MECH is.")],
    new: Annotated[str, Argument(metavar="NEW", help="The mechanism as it is now.")],
    n: o.Sizes = None,
    k: o.K = None,
    problem: o.ProblemName = None,
    param: o.Params = None,
    seeds: o.Seeds = 20,
    timeout: o.Timeout = 60,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    out: o.Out = o.DEFAULT_OUT,
    as_json: o.Json = False,
) -> None:
    """Prove that two versions give the same lottery on every profile.

    Otherwise it stores a profile on which they differ. Without -n it compares each size up to 6.
    """
    with watching():
        from auditor.api.diffs import diff
        from auditor.claims.results import EXIT_CODES
        from auditor.telling.diffs import diff_told

        report = diff(
            old,
            new,
            n,
            k,
            problem=problem,
            params=o.parameters(param),
            seeds=seeds,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            out=out,
        )
    finish(report, diff_told, as_json, EXIT_CODES[report.verdict])
