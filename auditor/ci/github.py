"""The gate's findings for GitHub Actions: annotations, and a step summary in Markdown."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from auditor.api.replays import Replayed
from auditor.ci.expectations import Checked
from auditor.ci.log import HEADER, failure_text, notes, row, tally
from auditor.report.text import printable

# An underscore inside a word is not emphasis. `://`, `www.` and `@` make a bare address a link.
_MARKUP = re.compile(r"[&<>|`*~\[\]\\$@#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_CHECK_HEADER = re.compile(r"\s*\[\[\s*(tool\s*\.\s*auditor\s*\.\s*)?check\s*\]\]")
# GitHub drops the whole summary of a step if it is over 1 MiB. Some room is left for other tools.
_MOST_BYTES = 1_000_000
#: GitHub shows no more errors than this for one step.
MOST_ANNOTATIONS = 10
_CUT_SHORT = "\nThis is all that fits into a step summary. The log has the rest.\n"


def annotation(checks: Sequence[Checked], workspace: Path) -> str:
    """One check's whole story or, for several, a line each at the place of the first."""
    file, line = _place(checks[0], workspace)
    titles = [printable(f"{checked.status}: {checked.name}") for checked in checks]
    title, text = f"{len(checks)} more checks did not pass", "\n".join(titles)
    if len(checks) == 1:
        title, text = titles[0], failure_text(checks[0])
    named = {"file": file, "line": str(line), "title": title}
    properties = ",".join(f"{key}={_escaped(value, ':,')}" for key, value in named.items())
    return f"::error {properties}::{_escaped(text)}"


def _escaped(text: str, also: str = "") -> str:
    return re.sub(f"[%\r\n{also}]", lambda match: f"%{ord(match[0]):02X}", text)


def _place(checked: Checked, workspace: Path) -> tuple[str, int]:
    """The mechanism's line if that is in the repository, and otherwise the check's."""

    def inside(file: str | Path) -> Path:
        return Path(os.path.relpath(os.path.realpath(file), os.path.realpath(workspace)))

    if checked._where and (file := inside(checked._where[0])).parts[0] != "..":
        return file.as_posix(), checked._where[1]
    check = checked._check
    try:
        lines = check.settings.read_text(encoding="utf-8-sig").split("\n")
    except (OSError, ValueError):
        lines = []
    starts = [number for number, line in enumerate(lines, 1) if _CHECK_HEADER.match(line)]
    return inside(check.settings).as_posix(), (starts[check.number - 1 :] or [1])[0]


def summary(checks: Sequence[Checked], stored: Sequence[Replayed], written: int = 0) -> str:
    """As much as fits into a step's summary that already holds `written` bytes."""
    title = f"\n### auditor gate, {tally(checks)}\n\n"
    room = _MOST_BYTES - written - _size(title + _CUT_SHORT)
    rows = [_table_row(HEADER), _table_row(["---"] * len(HEADER))]
    rows += (_table_row(row(checked)) for checked in checks)
    texts = [failure_text(checked) for checked in checks if not checked]
    texts += filter(None, ["\n".join(notes(checks, stored))])
    # Markdown is not read inside `pre`, which only its closing tag can end.
    escaped = (text.replace("&", "&amp;").replace("<", "&lt;") for text in texts)
    parts = [*rows, *(f"\n<pre>\n{text}\n</pre>\n" for text in escaped)]
    # The failures' rows matter most, then their stories, and the rows that passed least.
    passed = {place for place, checked in enumerate(checks, 2) if checked}
    kept = set()
    for place in sorted(range(len(parts)), key=passed.__contains__):
        if _size(parts[place]) <= room:
            room -= _size(parts[place])
            kept.add(place)
    ending = _CUT_SHORT if len(kept) < len(parts) else ""
    return title + "".join(parts[place] for place in sorted(kept)) + ending if room >= 0 else ""


def _table_row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(map(_plain, cells))} |\n"


def _size(text: str) -> int:
    return len(text.encode(errors="replace"))


def _plain(text: str) -> str:
    return _MARKUP.sub(lambda match: f"&#{ord(match[0])};", printable(text))
