"""`auditor.reproduce`: the checks of the catalog's paper, and a row for each statement."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from auditor.api.reports import Folder
from auditor.ci.expectations import Checked
from auditor.ci.gates import GateReport
from auditor.ci.log import ends_text, failure_text, tally
from auditor.ci.running import GateOptions, run_checks
from auditor.ci.settings import Check, read_checks
from auditor.model.errors import UsageError
from auditor.report.text import columns
from auditor.verdicts.results import RatioResult, Report, Result, Verdict

_DIFFERS = "*"
_MOST_SIZES_LISTED = 3
_CLAIM_WIDTH = 30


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
    options = GateOptions.of_library(timeout, jobs, scheduler, out)
    return GateReport(tuple(_written(_timed(check, timeout), options) for check in paper_checks()))


def _timed(check: Check, timeout: float) -> Check:
    """A long check has a limit of its own, which goes down and up with that of the others."""
    own = check.question.timeout * timeout / GateOptions.timeout
    return replace(check, question=replace(check.question, timeout=own))


def _written(check: Check, options: GateOptions) -> Checked:
    """A gate only warns of a file that it could not write. Here the files are the point."""
    [checked] = run_checks([check], options)
    refuted = (result for result in checked.results if result.verdict is Verdict.REFUTED)
    if options.write and any(result.counterexample is None for result in refuted):
        raise UsageError(checked.reason)
    return checked


class StatementRow(NamedTuple):
    where: str
    mechanism: str
    claim: str
    #: Whether it is said to hold: "yes", "no" or "open".
    stance: str
    sizes: str
    verdict: str
    worst: str


HEADER = StatementRow("where", "mechanism", "claim", "claimed", "n/k", "verdict", "worst ratio")


def paper_text(report: GateReport) -> str:
    table = rows(report.checks)
    notes = ["A proof covers only the sizes named, and says nothing of larger ones."]
    if any(_DIFFERS in row.verdict for row in table):
        notes.insert(0, f"{_DIFFERS} The audit differs from the paper here.")
    lines = [line for row in (HEADER, *table) for line in _wrapped(row)]
    blocks = [columns(lines, gap=2), notes, _files(report.checks)]
    stories = [failure_text(checked) for checked in report.checks if not checked]
    ending = tally(report.checks) + ("; every row came out as recorded" if report else "")
    return "\n\n".join([*("\n".join(block) for block in blocks if block), *stories, ending])


def rows(checks: Sequence[Checked]) -> list[StatementRow]:
    groups: dict[tuple[str, str | None, str], list[Checked]] = {}
    for checked in checks:
        key = checked.name, checked._check.mechanism, _reading(checked._check)
        groups.setdefault(key, []).append(checked)
    return [_row(group) for group in groups.values()]


def _row(group: Sequence[Checked]) -> StatementRow:
    check, (where, _, said) = group[0]._check, group[0].name.partition(": ")
    stance = "no" if said.startswith("not ") else "open" if said.endswith("?") else "yes"
    claim = said.removeprefix("not ").removesuffix("?")
    verdict = Report(tuple(result for checked in group for result in checked.results)).verdict
    found = str(verdict)
    if (stance, verdict) in (("yes", Verdict.REFUTED), ("no", Verdict.PROVED)):
        found += f" {_DIFFERS}"
    if not all(group):
        found += ", not as recorded"
    # The last result is the measurement, which follows that of the claim.
    worst = [_worst(c.results[-1]) for c in group if c._check.value is not None and c.results]
    return StatementRow(
        where,
        check.mechanism or f"any for {check.question.problem}",
        f"{claim} ({reading})" if (reading := _reading(check)) else claim,
        stance,
        " ".join(dict.fromkeys(size for checked in group for size in _sizes(checked))),
        found,
        ", ".join(worst),
    )


def _wrapped(row: StatementRow) -> list[list[str]]:
    cells = [[cell] for cell in row]
    cells[StatementRow._fields.index("claim")] = textwrap.wrap(row.claim, _CLAIM_WIDTH)
    cells[StatementRow._fields.index("worst")] = row.worst.split(", ")
    height = max(map(len, cells))
    return [["".join(cell[line : line + 1]) for cell in cells] for line in range(height)]


def _reading(check: Check) -> str:
    """How the question differs from the paper's own."""
    model = check.question.model
    notes = {
        "others truthful": model.others == "truthful",
        "no ties": not model.ties,
        "in expectation": model.notion == "expectation",
        "non-metric": not model.metric,
    }
    return ", ".join(note for note, applies in notes.items() if applies)


def _size(result: Result) -> str:
    return f"{result.n}/{result.params['k']}" if "k" in result.params else str(result.n)


def _sizes(checked: Checked) -> list[str]:
    """The sizes at which the verdict was reached. A long run of them is given by its ends."""
    reached = [result for result in checked.results if result.verdict is checked.verdict]
    sizes = list(dict.fromkeys(map(_size, reached)))
    if len(sizes) <= _MOST_SIZES_LISTED or checked.verdict is not Verdict.PROVED:
        return sizes
    ks = f"/{checked._check.question.k or 'all'}" if "k" in reached[0].params else ""
    return [f"{reached[0].n}-{reached[-1].n}{ks}"]


def _worst(result: Result) -> str:
    assert isinstance(result, RatioResult)
    return f"{ends_text(result)} at {_size(result)}"


def _files(checks: Sequence[Checked]) -> list[str]:
    written: dict[str, list[str]] = {}
    for checked in checks:
        check = checked._check
        for result in checked.results:
            if result.counterexample is not None:
                how = (
                    f"from the sketch {check.question.sketch.name}"
                    if check.question.sketch
                    else _reading(check)
                )
                row = [str(result.counterexample), checked.name.partition(": ")[0], how]
                written.setdefault(row[0], row)
    return columns(list(written.values()), gap=2)
