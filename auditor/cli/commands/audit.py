from typing import Any

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


@o.command_of("audit")
def command(
    mech: o.Mech, as_json: o.Json = False, *, timeout: o.Timeout = 25, **options: Any
) -> None:
    """Ask every question that fits a mechanism. Start here.

    The answers come in one table. The exit status follows only what the decorator claims:
    truthful, ratio and properties.
    """
    with watching():
        from auditor.api.audits import audit
        from auditor.report.audits import audit_text
        from auditor.verdicts.results import EXIT_CODES

        report = audit(mech, timeout=timeout, **options)
    finish(report, audit_text, as_json, EXIT_CODES[report.verdict])
