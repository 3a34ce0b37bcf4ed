from typing import Any

from auditor.cli import options as o
from auditor.cli.commands.run import DataFile, remark
from auditor.cli.output import finish
from auditor.cli.progress import watching


@o.command_of("inspect")
def command(mech: o.Mech, file: DataFile, as_json: o.Json = False, **options: Any) -> None:
    """Find who can gain by lying on your data, and the welfare lost.

    Each agent gets its best lie while the others' reports stay as they are. With --property, it
    decides that property of the outcome. Without --seed, it covers all draws.
    """
    with watching():
        from auditor.api.inspections import inspect
        from auditor.report.instances import inspect_text
        from auditor.verdicts.results import EXIT_CODES

        report = inspect(mech, file, **options)
    remark(file, report.results[0].notes)
    finish(report, inspect_text, as_json, EXIT_CODES[report.verdict])
