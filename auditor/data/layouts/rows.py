"""The rows of a table that hold no agent's report. Each is set aside with a note."""

import re
from collections.abc import Sequence

from auditor.data import words
from auditor.data.intake import Ambiguous, Intake
from auditor.data.layouts.columns import kind_of
from auditor.data.layouts.headers import is_title
from auditor.data.tables import SAMPLE, TextRow, TextTable, cell_at, shown
from auditor.model.errors import UsageError

_RULE = re.compile(r"[-=_:+ ]{3,}")
#: How Qualtrics marks the responses that come from trying a survey out, by heading.
_PREVIEWS = {
    "Response Type": ("Survey Preview", "Survey Test", "1", "2"),
    "Distribution Channel": ("preview", "test"),
}


def note_row(line: int, row: TextRow, what: str, intake: Intake) -> None:
    if line:
        intake.note(f"set aside row {line}, {what}: {shown(row)}")


def without_comments(table: TextTable, intake: Intake) -> TextTable:
    """Also without the rows that the user asked to skip."""
    dropped = {}
    for at in [at for at, row in enumerate(table.rows) if row[-1][0] in "#`-=_:+"]:
        row = table.rows[at]
        if all(map(_RULE.fullmatch, filter(None, row))):
            dropped[at] = "a ruled line"
        elif len(row) == 1 and row[0].startswith(("# ", "```")) and not words.meaning_of(row[0]):
            dropped[at] = "a comment"
    for first, last in intake.hints.skipped_rows:
        skipped = [at for at, line in enumerate(table.lines) if first <= line <= last]
        if not skipped:
            raise UsageError(f"--skip names row {first}, which is empty")
        dropped.update(dict.fromkeys(skipped, "which --skip leaves out"))
    if not dropped and intake.hints.skip is intake.hints.header is None and _is_size(table, intake):
        dropped[0] = "which gives its size"
    if not dropped:
        return table
    if not (kept := _others(range(len(table.rows)), dropped, table, intake)):
        raise UsageError("it holds only comments and rows that are skipped")
    return TextTable(
        [table.rows[at] for at in kept], [table.lines[at] for at in kept], table.delimiter
    )


def _is_size(table: TextTable, intake: Intake) -> bool:
    """Whether the first row is one or two numbers, of which one counts the wider rows below."""
    first, below = table.rows[0], table.rows[1 : SAMPLE + 1]
    if (
        len(first) > 2
        or not all(map(str.isdecimal, first))
        or str(len(table.rows) - 1) not in first
    ):
        return False
    if len(below) < 2 or (len(table.rows[-1]) <= len(first) and len(below[0]) <= len(first)):
        return False
    cells = set[str]().union(*(row[:SAMPLE] for row in below))
    is_list = len(set(first)) == len(first) and cells.issuperset(first)
    if not is_list or any(len(set(row)) < len(row) for row in below):
        return True
    if not intake.has_items:  # it is an agent's row, if the others name none but it and themselves
        starts = [row[0] for row in table.rows]
        return len(set(starts)) < len(starts) or not cells.issubset(starts)
    if min(map(len, below)) > len(first) and len(set(map(len, below))) == 1:
        line = table.lines[0]
        raise Ambiguous(
            f"row {line} ({shown(first)}) could give the size; give --skip {line} to leave it out, "
            "or --skip none if it is data"
        )
    return False


def data_rows(table: TextTable, start: int, header: TextRow, intake: Intake) -> list[int]:
    """The places of the rows from `start` on, but for footers, previews and further headers."""
    rows, end, dropped = table.rows, len(table.rows), dict[int, str]()
    keep_all = intake.hints.skip is not None and not intake.hints.skipped_rows
    while end - start > 2 and not keep_all:
        if not (what := _footer(rows[end - 1], rows[max(start, end - SAMPLE) : end - 1], header)):
            break
        end -= 1
        dropped[end] = what
    places = header[1:] if any(map(words.place_headed, header)) else None
    for at in range(start, end):
        again = rows[at] == header or rows[at][1:] == places
        if again or (intake.has_sides and _heads_side(rows[at], rows)):
            dropped[at] = "a header"
    if not keep_all and len(previews := _previews(rows, start, header)) < end - start:
        dropped.update(dict.fromkeys(previews, "a preview of the survey"))
    return _others(range(start, len(rows)), dropped, table, intake)


def _others(places: range, dropped: dict[int, str], table: TextTable, intake: Intake) -> list[int]:
    for at in sorted(dropped):
        note_row(table.lines[at], table.rows[at], dropped[at], intake)
    return [at for at in places if at not in dropped]


def _footer(last: TextRow, above: Sequence[TextRow], header: TextRow) -> str | None:
    """What the last row is, if it says so itself."""
    label, *rest = [cell for cell in last if cell]
    if any(label in row for row in (header, *above)):
        return None
    if words.TOTAL.fullmatch(label) and all(
        kind_of(c) != "text" or words.ERROR.fullmatch(c) for c in rest
    ):
        return "which sums up the others"
    if words.WINNER.fullmatch(label) and len(rest) < 2:
        return "which gives a result"
    if len(last) == 1 and words.TITLE.search(label) and is_title(label, above):
        return "a footer"
    return None


def _previews(rows: Sequence[TextRow], start: int, header: TextRow) -> set[int]:
    signs = [(at, _PREVIEWS[heading]) for at, heading in enumerate(header) if heading in _PREVIEWS]
    return {
        at
        for column, marks in (signs if "Response ID" in header else [])
        for at in range(start, len(rows))
        if cell_at(rows[at], column) in marks
    }


def _heads_side(row: TextRow, rows: Sequence[TextRow]) -> bool:
    """Whether it is `Mentors` or `Mentor, 1st, 2nd`, and not an agent whom someone ranks."""
    heads = all(map(words.place_headed, row[1:])) if row[1:] else words.SIDE.fullmatch(row[0])
    return bool(heads) and not any(row[0] in other[1:] for other in rows)
