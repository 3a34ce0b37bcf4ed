from typing import Annotated

from typer import Option

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


def command(
    timeout: Annotated[float, Option(metavar="SECONDS", help="For each check.")] = 60,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    out: o.Out = o.DEFAULT_OUT,
    as_json: o.Json = False,
) -> None:
    """Audit the paper, and regenerate its counterexamples.

    Exit 0: each row comes out as recorded. 1: one differs. 3: one is undecided.
    """
    with watching():
        from auditor.ci.expectations import EXIT_CODES
        from auditor.ci.paper import reproduce
        from auditor.ci.statements import paper_text

        report = reproduce(timeout=timeout, jobs=jobs, scheduler=scheduler, out=out)
    finish(report, paper_text, as_json, EXIT_CODES[report.verdict])
