"""Delimited text as rows of tidy cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from auditor.data.intake import Intake, within_limit
from auditor.data.roster import tidy
from auditor.model.errors import UsageError

Row = tuple[str, ...]

SAMPLE = 60  # rows that are looked at to tell how a file is laid out
_SPARE = 50  # rows and columns that may hold something other than an agent
_CLOCK = r"\d{1,2}:\d\d(?::\d\d)?"
_DATE = r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){1,2}"
_TIMESTAMP = re.compile(rf"(?:{_DATE})(?:[T, ].{{0,40}})?|(?:.{{0,30}} )?{_CLOCK}.{{0,20}}")
_TIME_HEADING = re.compile(r"time ?stamp|(start|end|completion) (time|date)|submitted( at)?", re.I)
_EMAIL = re.compile(r"[^@ ]+@[^@ ]+\.\w+")
_NAME_HEADING = re.compile(
    r"(your |full )?(name|agent|student|person|voter|player|participant|member|id|who)s?|", re.I
)


@dataclass(frozen=True)
class Table:
    """No row is empty, or ends in an empty cell."""

    rows: Sequence[Row]
    #: Where each row is in the file, counting from 1; 0 if it did not come from a line of text.
    lines: Sequence[int]
    delimiter: str = ","
    #: Whether it was built from structured data, and so has no title, and a header only if due.
    bare: bool = False

    def skipping(self, count: int) -> "Table":
        return replace(self, rows=self.rows[count:], lines=self.lines[count:])


def cell_at(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def most(facts: Iterable[object]) -> bool:
    listed = [bool(fact) for fact in facts]
    return 2 * sum(listed) > len(listed)


def heads_names(cell: str) -> bool:
    """Whether this is blank, or a usual heading for a column of names."""
    return _NAME_HEADING.fullmatch(cell) is not None


def skip_heading(table: Table, count: int, intake: Intake) -> Table:
    if count:
        first, last = table.lines[0], table.lines[count - 1]
        rows = f"row {first}" if count == 1 else f"rows {first} to {last}"
        intake.note(f"skipped {rows} as a heading: {', '.join(table.rows[0])[:60]}")
    return table.skipping(count)


class _Tidied(dict[str, str]):
    """Equal cells share one string, which keeps a large file's rows small."""

    def __missing__(self, cell: str) -> str:
        neat = tidy(cell)
        self[cell] = neat = cell if neat == cell else neat
        return neat


def trimmed(cells: Iterable[str]) -> Row:
    row = list(cells)
    while row and not row[-1]:
        row.pop()
    return tuple(row)


def read_table(text: str, intake: Intake) -> Table:
    stated = re.match(r'"?sep=(.)"?\n', text, re.I)
    text = text[stated.end() - 1 :] if stated else text
    delimiter = stated[1] if stated else _delimiter(text)
    tidied, starts = _Tidied(), set[str]()
    rows, lines = list[Row](), list[int]()
    for line, cells in _records(text, delimiter):
        if len(cells) > _SPARE:
            within_limit(len(cells) - cells.count("") - _SPARE, "agents or items")
        if row := trimmed(map(tidied.__getitem__, cells)):
            rows.append(row)
            lines.append(line)
            if row[0] not in starts:
                starts.add(row[0])
                within_limit(len(starts) - _SPARE)
    if not rows:
        raise UsageError("it is empty")
    return _without_extras(Table(rows, lines, delimiter), intake)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = _lines(text)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader, start = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        raise UsageError(f"row {start} has a very long cell, or a quote that never ends") from None


def _delimiter(text: str) -> str:
    """The first that splits most rows. Commas and spaces come last, as cells hold them too."""
    sample = re.sub(r'"[^"]*"', "q", text[: 2**18])
    lines = [line for line in sample.split("\n") if re.search(r"\w", line)][:SAMPLE]
    splits = {
        mark: sum(re.search(rf"[^,;\s] *[{mark}]", line.rstrip()) is not None for line in lines)
        for mark in "\t;|,"
    }
    best = max(splits.values())
    spaced = sum(len(line.split()) > 1 for line in lines)
    if best <= 1 and spaced > best:
        return " "
    return next((mark for mark, count in splits.items() if 2 * count > best), ",")


def _without_extras(table: Table, intake: Intake) -> Table:
    """Drop the columns that are empty, and those in which a survey tool put times or addresses."""
    wide = [row for row in table.rows[:SAMPLE] if len(row) > 1]
    width = max(map(len, wide), default=0)
    dropped: dict[int, str] = {}
    for column in {*range(min(width, 8)), *range(max(width - 3, 0), width)}:
        cells = [cell_at(row, column) for row in wide]
        if most(map(_TIMESTAMP.fullmatch, cells)) or any(map(_TIME_HEADING.fullmatch, cells[:2])):
            dropped[column] = "timestamps"
        elif most(map(_EMAIL.fullmatch, cells)):
            dropped[column] = "email addresses"
    # Where the choices are dates or addresses too, only a leading column of times is extra.
    for kind in ("email addresses", "timestamps"):
        columns = [column for column in dropped if dropped[column] == kind]
        if (len(columns) > 1 and max(columns) >= width - 1) or len(columns) > width - 2:
            dropped = {c: k for c, k in dropped.items() if k != kind or (c, k) == (0, "timestamps")}
    for column, kind in sorted(dropped.items()):
        intake.note(f"ignored column {column + 1}, which holds {kind}")
    margin = 0
    while margin < width and not any(cell_at(row, margin) for row in table.rows if len(row) > 1):
        dropped[margin] = "nothing"
        margin += 1
    if not dropped:
        return table
    kept = [
        (line, _without(row, dropped)) for line, row in zip(table.lines, table.rows, strict=True)
    ]
    rows, lines = [row for _, row in kept if row], [line for line, row in kept if row]
    if not rows:
        raise UsageError("it holds no names")
    return replace(table, rows=rows, lines=lines)


def _without(row: Row, columns: Iterable[int]) -> Row:
    for column in sorted(columns, reverse=True):
        row = row[:column] + row[column + 1 :]
    return trimmed(row)
