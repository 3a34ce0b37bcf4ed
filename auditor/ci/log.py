"""The gate's findings as plain text, which the other reports quote."""

import os
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from auditor.api.replays import Replayed
from auditor.ci.declared import uncovered
from auditor.ci.expectations import Checked, Status, culprits
from auditor.ci.settings import Check
from auditor.model.exact import to_json
from auditor.question import ASKING, CALLING
from auditor.report.phrases import replay_command
from auditor.report.stories import story
from auditor.report.text import columns, paragraphs, plural, printable
from auditor.report.verdicts import common, rests_on_text
from auditor.verdicts.results import RatioResult, Result, Verdict

HEADER = ("status", "check", "expected", "found", "time", "proved for")

_FATES = {
    "fixed": "it no longer reproduces, and is kept as a regression case",
    "changed": "the runs have changed, but its instance still exposes the mechanism",
    "undecided": "it could not be replayed",
}


def failure_text(checked: Checked) -> str:
    """What went wrong, the story behind it, and the commands that show it again."""
    if failed := [failure_text(part) for part in checked._parts if not part]:
        return "\n\n".join(failed)
    replayed = ["A stored counterexample still reproduces."] if checked.replayed else []
    parts = [paragraphs(f"{checked.status}  {checked.name}", [checked.reason or "", *replayed])]
    for result in culprits(checked):
        if result._evidence is not None:
            fault = result.reason if result.verdict is Verdict.FAULT else None
            parts.append(story(result._evidence, None, fault))
    return "\n\n".join(parts) + paragraphs("", _commands(checked))


def row(checked: Checked) -> list[str]:
    check, expected, found = checked._check, checked.expect, str(checked.verdict or "-")
    if check.value is not None and check.ratio is None:
        expected = str(to_json(check.value))
        for result in culprits(checked)[:1]:
            if isinstance(result, RatioResult) and result.verdict is not Verdict.FAULT:
                found = ends_text(result)
    if checked.replayed:
        found += " (stored)"
    proved = checked.proved if checked else ""
    return [checked.status, checked.name, expected, found, f"{checked.seconds:.1f} s", proved]


def ends_text(result: RatioResult) -> str:
    """The ratio, or the range in which it is known to lie."""
    low, high = to_json(result.at_least), to_json(result.at_most)
    return str(low) if low == high else f"{low} to {high}"


def tally(checks: Sequence[Checked]) -> str:
    counts = Counter(checked.status for checked in checks)
    totals = [f"{counts[status]} {status}" for status in Status if counts[status]]
    return f"{len(checks)} {plural('check', len(checks))}: {', '.join(totals)}"


def remarks(checked: Checked) -> list[str]:
    """The provisos of its proofs."""
    if checked._parts:
        return list(dict.fromkeys(said for part in checked._parts for said in remarks(part)))
    if not (proofs := [result for result in checked.results if result._proves_some]):
        return []
    proof = common(proofs)
    statement = proof.statement or f"holds {', '.join(proof._provisos)}"
    said = [f"It {statement}."] if proof._provisos else []
    said += [f"It cannot fail here, since {proof.cannot_fail}."] if proof.cannot_fail else []
    return said + rests_on_text(proofs)


def notes(checks: Sequence[Checked], stored: Sequence[Replayed]) -> list[str]:
    """What a reader should know even if the gate passes."""
    lines = [f"warning  {c.name}: {c.reason}" for c in checks if c and c.reason]
    lines += [f"warning  {warning}" for warning in uncovered(checks)]
    lines += [
        f"note  {checked.name}: {remark}" for checked in checks for remark in remarks(checked)
    ]
    lines += [
        f"unrefuted  {checked.name}: {result.reason}"
        for checked in checks
        if checked and checked.verdict is Verdict.UNDECIDED
        for result in culprits(checked)
    ]
    lines += [
        f"{file.verdict}  {file.file}: {_FATES[file.verdict]} ({file.reason})"
        for file in stored
        if file.verdict in _FATES
    ]
    if unused := sum(file.verdict == "unused" for file in stored):
        lines.append(f"unused  {unused} stored {plural('file', unused)} that no check asks about")
    return [printable(line) for line in lines]


def table_text(checks: Sequence[Checked], stored: Sequence[Replayed] = ()) -> str:
    table = columns([HEADER, *map(row, checks)], right=[4], gap=2)
    blocks = [table, notes(checks, stored), [tally(checks)]]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _commands(checked: Checked) -> list[str]:
    """The shell commands that repeat a check on a developer's own machine."""
    check = checked._check
    # `--param` can give a list only for an input of the problem.
    params = check.question.params or {}
    is_spelt = isinstance(check.question.property, str) and not checked._parts
    if not (checked.results and is_spelt) or any(isinstance(v, tuple) for v in params.values()):
        return [shlex.join(["auditor", "gate", "--config", str(check.settings)])]
    lines = []
    for result in culprits(checked):
        if result._evidence is not None and result.counterexample is not None:
            lines.append(replay_command(result._evidence, _inside(result.counterexample, check)))
        lines.append(shlex.join(map(str, _search(check, result))))
    # Mechanisms are named from the settings' folder, also in the stored files.
    there = os.path.relpath(check.folder)
    return [line if there == "." else f"(cd {shlex.quote(there)} && {line})" for line in lines]


def _inside(path: Path, check: Check) -> Path:
    return Path(os.path.relpath(path, check.folder))


def _search(check: Check, result: Result) -> Iterator[object]:
    question = check.question
    yield from ("auditor", check.verb, check.mechanism or question.problem)
    yield from [_inside(check.file, check)] if check.file else ["-n", result.n]
    claim, sketch = check.ratio if check.value is None else None, question.sketch
    valued = {
        "-k": result.params.get("k"),
        "--claim": claim,
        "--problem": check.mechanism and question.problem,
        "--sketch": sketch and _inside(sketch, check),
        "--timeout": question.timeout if "timeout" in check.given else None,
    }
    for flag, value in valued.items():
        yield from () if value is None else (flag, value)
    yield from question.flags(
        "properties",
        "feasible",
        *CALLING[1:],
        *ASKING,
        "measure",
        "engine",
        "seeds",
        "truthful",
        "deterministic",
    )
