"""`auditor.reproduce`: the checks of the catalog's paper, run as a gate runs a project's."""

from importlib import resources
from pathlib import Path

from auditor.api.reports import Folder
from auditor.ci.expectations import Checked
from auditor.ci.gates import GateReport
from auditor.ci.running import Options, run_checks
from auditor.ci.settings import Check, read_checks
from auditor.model.errors import UsageError
from auditor.verdicts.results import Verdict


def paper_checks() -> list[Check]:
    return read_checks(Path(str(resources.files("auditor.mechanisms"))) / "paper" / "checks.toml")


def reproduce(
    *,
    timeout: float = 60,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Folder = None,
) -> GateReport:
    """Audit the paper's statements at small sizes, and find its counterexamples afresh.

    The verdict is `passed` if each check comes out as recorded. `timeout` is for each check.
    Files are written only if `out` is given, and those already there are never read or removed.
    """
    options = Options.of_library(timeout, jobs, scheduler, out)
    return GateReport(tuple(_written(check, options) for check in paper_checks()))


def _written(check: Check, options: Options) -> Checked:
    """A gate only warns of a file that it could not write. Here the files are the point."""
    [checked] = run_checks([check], options)
    refuted = (result for result in checked.results if result.verdict is Verdict.REFUTED)
    if options.write and any(result.counterexample is None for result in refuted):
        raise UsageError(checked.reason)
    return checked
