from typing import Annotated, Any

from typer import Argument

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


@o.command_of("diff")
def command(
    old: Annotated[str, Argument(metavar="OLD", help="The mechanism as it was, named as MECH is.")],
    new: Annotated[str, Argument(metavar="NEW", help="The mechanism as it is now.")],
    as_json: o.Json = False,
    **options: Any,
) -> None:
    """Prove that two versions give the same lottery on every profile.

    Otherwise it stores a profile on which they differ. Without -n it compares each size up to 6.
    """
    with watching():
        from auditor.api.diffs import diff
        from auditor.report.diffs import diff_text
        from auditor.verdicts.results import EXIT_CODES

        report = diff(old, new, **options)
    finish(report, diff_text, as_json, EXIT_CODES[report.verdict])
