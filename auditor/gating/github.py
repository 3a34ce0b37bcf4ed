"""The gate's findings for GitHub Actions: annotations, and a step summary in Markdown."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from auditor.api.replays import Replayed
from auditor.gating.expectations import Checked
from auditor.gating.log import HEADER, failure_told, notes, row, tally
from auditor.telling.text import printable

# An underscore inside a word is not emphasis. `://`, `www.` and `@` make a bare address a link.
_MARKUP = re.compile(r"[&<>|`*~\[\]\\$@#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_CHECK_HEADER = re.compile(r"\s*\[\[\s*(tool\s*\.\s*auditor\s*\.\s*)?check\s*\]\]")


def inert(log: str) -> str:
    """The runner obeys a line that starts with `::` or holds `##[`, so users' text must not."""
    return re.sub(r"(?m)^([^\S\n]*)::", r"\1\\::", log).replace("##[", "##\\u005b")


def annotation(checked: Checked, workspace: Path) -> str:
    file, line = _place(checked, workspace)
    title = printable(f"{checked.status}: {checked.name}")
    named = {"file": file, "line": str(line), "title": title}
    properties = ",".join(f"{key}={_escaped(value, ':,')}" for key, value in named.items())
    return f"::error {properties}::{_escaped(failure_told(checked))}"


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


def summary(checks: Sequence[Checked], stored: Sequence[Replayed]) -> str:
    rows = [HEADER, ["---"] * len(HEADER), *map(row, checks)]
    table = "\n".join(f"| {' | '.join(map(_plain, cells))} |" for cells in rows)
    texts = [failure_told(checked) for checked in checks if not checked]
    texts += filter(None, ["\n".join(notes(checks, stored))])
    # Markdown is not read inside `pre`, which only its closing tag can end.
    escaped = (text.replace("&", "&amp;").replace("<", "&lt;") for text in texts)
    blocks = [f"<pre>\n{text}\n</pre>" for text in escaped]
    return "\n\n".join([f"\n### auditor gate, {tally(checks)}", table, *blocks]) + "\n"


def _plain(text: str) -> str:
    return _MARKUP.sub(lambda match: f"&#{ord(match[0])};", printable(text))
