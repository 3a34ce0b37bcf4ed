"""`auditor.gate`."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from auditor.api.replays import Replayed
from auditor.api.reports import Folder
from auditor.ci.declared import uncovered
from auditor.ci.expectations import Checked, Status, culprits
from auditor.ci.junit import check_junit, write_junit
from auditor.ci.log import table_text
from auditor.ci.running import GateOptions, run_checks
from auditor.ci.settings import Check, read_checks
from auditor.ci.stored import Store
from auditor.display import Displayed
from auditor.model.errors import UsageError
from auditor.report.stories import Passage, parts_of, story_of
from auditor.report.text import paragraphs
from auditor.runtime.loading.project import find_settings
from auditor.verdicts.results import Result

File = str | os.PathLike[str] | None


@dataclass(frozen=True)
class GateReport(Displayed):
    """True only if every check came out as expected."""

    checks: tuple[Checked, ...]
    #: What became of each file in the folders of counterexamples.
    stored: tuple[Replayed, ...] = ()

    @property
    def verdict(self) -> Status:
        found = {checked.status for checked in self.checks}
        return next((status for status in Status if status in found), Status.ERROR)

    @property
    def results(self) -> tuple[Result, ...]:
        return tuple(result for checked in self.checks for result in checked.results)

    @property
    def warnings(self) -> tuple[str, ...]:
        """One for each declared claim that no check covers."""
        return tuple(uncovered(self.checks))

    def __bool__(self) -> bool:
        return self.verdict is Status.PASSED

    def to_json(self) -> dict[str, Any]:
        numbered = list(enumerate(self.checks, 1))
        return {
            "verdict": self.verdict.value,
            "checks": [{"check": number} | checked.to_json() for number, checked in numbered],
            "results": [{"check": n} | r.to_json() for n, c in numbered for r in c.results],
            "warnings": list(self.warnings),
            "stored": [file.to_json() for file in self.stored],
        }


@parts_of.register
def _shown(report: GateReport) -> list[Passage]:
    """In a notebook: the table, then each check that did not pass, with its counterexample."""
    parts: list[Passage] = [f"{report.verdict}  the gate", table_text(report.checks, report.stored)]
    for checked in (checked for checked in report.checks if not checked):
        parts.append(paragraphs(f"{checked.status}  {checked.name}", [checked.reason or ""]))
        parts += filter(None, map(story_of, culprits(checked)))
    return parts


def gate(
    config: File = None,
    *,
    junit: File = None,
    timeout: float = 60,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Folder = None,
) -> GateReport:
    """Run a project's checks. The verdict is `passed`, `failed`, `undecided` or `error`.

    Counterexamples are replayed from `out`, or else from the folder in the settings. New ones are
    stored only if `out` is given. Raises `UsageError` if the settings as a whole are unusable.
    """
    options = GateOptions.of_library(timeout, jobs, scheduler, out)
    return run_gate(config, junit, options)


def run_gate(
    config: File, junit: File, options: GateOptions, on_each: Callable[[Checked], object] = id
) -> GateReport:
    path = find_settings() if config is None else Path(config)
    if path is None:
        raise UsageError("there are no checks: found no auditor.toml or pyproject.toml")
    checks, store, done = read_checks(path), Store(), []
    if junit is not None:
        check_junit(Path(junit))
    for checked in _findings(checks, options, store):
        done.append(checked)
        on_each(checked)
    done.sort(key=lambda checked: checked._check.number)
    if junit is not None:
        write_junit(done, Path(junit))
    return GateReport(tuple(done), tuple(store.files.values()))


def _findings(checks: list[Check], options: GateOptions, store: Store) -> Iterator[Checked]:
    """The checks, then an error for each invalid file, since what it guarded is now unguarded."""
    yield from run_checks(checks, options, store)
    invalid = (file for file in store.files.values() if file.verdict == "invalid")
    for number, file in enumerate(invalid, len(checks) + 1):
        entry = Check(
            number=number,
            settings=checks[0].settings,
            store=checks[0].store,
            name=f"stored file {file.file}",
            expect="valid",
        )
        reason = f"{file.file}: {file.reason}; restore the file, or move it out of the folder"
        yield Checked(status=Status.ERROR, reason=reason, _check=entry, _where=(str(file.file), 1))
