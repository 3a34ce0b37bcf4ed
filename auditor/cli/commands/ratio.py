from typing import Any

from auditor.cli import options as o
from auditor.cli.output import finish
from auditor.cli.progress import watching


@o.command_of("ratio")
def command(mech: o.Mech, as_json: o.Json = False, **options: Any) -> None:
    """Find the worst welfare ratio, or decide a claimed one.

    The ratio is the best welfare over the rule's expected welfare, on the worst weights. If time
    runs out, it gives an instance for a lower bound, and any upper bound that is proved.
    """
    with watching():
        from auditor.api.ratios import ratio
        from auditor.report.ratios import ratio_text
        from auditor.verdicts.results import EXIT_CODES

        report = ratio(mech, **options)
    finish(report, ratio_text, as_json, EXIT_CODES[report.verdict])
