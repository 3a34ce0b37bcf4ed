"""The columns that survey tools and spreadsheets put around the data."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from auditor.data.intake import Intake
from auditor.data.numerals import is_word
from auditor.data.tables import SAMPLE, Row, Table, cell_at, most, trimmed
from auditor.model.errors import UsageError

_DATE = re.compile(r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d){1,2})(?![\d.]\d)")
_CLOCK = re.compile(r"\d:\d\d")
_TIME_HEADING = re.compile(r"time ?stamp|(start|end|completion) (time|date)|submitted( at)?", re.I)
_EMAIL = re.compile(r"[^@ ]+@[^@ ]+\.\w+")
_LEADING, _TRAILING = 8, 3  # columns that are looked at


def without_extras(table: Table, intake: Intake) -> Table:
    """Drop columns of timestamps and of email addresses, and empty ones at the left."""
    rows = [row for row in table.rows[:SAMPLE] if len(row) > 1]
    width = max(map(len, rows), default=0)
    dropped = []
    for column in sorted({*range(min(width, _LEADING)), *range(max(width - _TRAILING, 0), width)}):
        if kind := _extra(rows, column, intake):
            dropped.append(column)
            intake.note(f"ignored column {column + 1}, which holds {kind}")
    for column in range(width):
        if any(cell_at(row, column) for row in table.rows if len(row) > 1):
            break
        dropped.append(column)
    if not dropped:
        return table
    kept = [(at, _without(row, dropped)) for at, row in zip(table.lines, table.rows, strict=True)]
    if not any(row for _, row in kept):
        raise UsageError("it holds no names")
    return replace(table, rows=[r for _, r in kept if r], lines=[at for at, r in kept if r])


def _extra(rows: Sequence[Row], column: int, intake: Intake) -> str | None:
    cells = [cell_at(row, column)[:100] for row in rows]
    dated, timed = most(map(_DATE.match, cells)), most(map(_CLOCK.search, cells))
    headed = any(map(_TIME_HEADING.fullmatch, cells[:3]))
    # Items may be dates or hours, but agents are not, and the first column is about agents.
    if column == 0 and (dated or timed or cells[0].lower() in ("date", "time")):
        headed = headed or most(re.search(r"\d", cell) for cell in cells)
    if headed or (dated and timed and not intake.has_items and not _recurs(rows, column)):
        return "timestamps"
    if not most(map(_EMAIL.fullmatch, cells)) or _recurs(rows, column):
        return None
    # Addresses serve as the names, unless a column beside them does.
    for other in (column + 1, max(column - 1, 0)):
        names = [cell_at(row, other) for row in rows]
        plain = other != column and most(is_word(n) and not _CLOCK.search(n) for n in names)
        if not (intake.has_items or intake.has_sides) or (
            plain and (intake.has_sides or not _recurs(rows, other))
        ):
            return "email addresses"
    return None


def _recurs(rows: Sequence[Row], column: int) -> bool:
    """Whether other columns have the cells of this one, as they do if those are names."""
    elsewhere = {cell for row in rows for cell in (*row[:column], *row[column + 1 :])}
    return most(cell_at(row, column) in elsewhere for row in rows)


def _without(row: Row, columns: Iterable[int]) -> Row:
    for column in sorted(columns, reverse=True):
        row = row[:column] + row[column + 1 :]
    return trimmed(row)
