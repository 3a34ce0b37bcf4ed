from typing import Any

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


@o.command_of("check")
def command(mech: o.Mech, as_json: o.Json = False, **options: Any) -> None:
    """Prove that no lie pays, or find one that does.

    --property asks another question, such as whether the outcome is stable. Without -n it checks
    each size up to 6, and without -k each valid k. It stops at the first
    size that fails.
    """
    with watching():
        from auditor.api.checks import check
        from auditor.report.verdicts import check_text
        from auditor.verdicts.results import EXIT_CODES

        report = check(mech, **options)
    finish(report, check_text, as_json, EXIT_CODES[report.verdict])
