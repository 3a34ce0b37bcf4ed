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
_MOST_SHARED = 20_000
_UNTIDY = re.compile(r"[^!-~]")
_CHOICE_HEADING = re.compile(
    r"(first|1st|top)( \w+)?|(choice|rank|ranking|pref|preference|pick|place)s?[ _#]*1?", re.I
)
_NAME_HEADING = re.compile(
    r"(your |full )?(name|agent|student|person|voter|player|participant|member|respondent|id|who)s?"
    r"([ _](name|id|no\.?|number))?|",
    re.I,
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


def heads_choices(cell: str) -> bool:
    """Whether this is a usual heading for the column of first choices."""
    return _CHOICE_HEADING.fullmatch(cell) is not None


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

    def row(self, cells: list[str]) -> Iterable[str]:
        # Past this many, the cells are numbers that seldom repeat, and looking them up is slow.
        if len(self) > _MOST_SHARED and not _UNTIDY.search("".join(cells)):
            return cells
        return map(self.__getitem__, cells)


def trimmed(cells: Iterable[str]) -> Row:
    row = list(cells)
    while row and not row[-1]:
        row.pop()
    return tuple(row)


def read_table(text: str) -> Table:
    stated = re.match(r'"?sep=(.)"?\n', text, re.I)
    text = text[stated.end() - 1 :] if stated else text
    delimiter = stated[1] if stated else _delimiter(text)
    tidied, starts = _Tidied(), set[str]()
    rows, lines = list[Row](), list[int]()
    for line, cells in _records(text, delimiter):
        if len(cells) > _SPARE:
            within_limit(len(cells) - cells.count("") - _SPARE, "agents or items")
        if row := trimmed(tidied.row(cells)):
            rows.append(row)
            lines.append(line)
            if row[0] not in starts:
                starts.add(row[0])
                within_limit(len(starts) - _SPARE)
    if not rows:
        raise UsageError("it is empty")
    return Table(rows, lines, delimiter)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = _lines(text)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        yield from lines
        ended = True

    reader, start = csv.reader(watched(), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if ended:  # only an open quote makes the reader look past the last line for a row
                raise UsageError(f"row {start} has a quote that never ends")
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
    mark = next((mark for mark, count in splits.items() if 2 * count > best), ",")
    return "," if mark in ";|" and _joins_lists(mark, lines) else mark


def _joins_lists(mark: str, lines: Sequence[str]) -> bool:
    """Whether `mark` lies inside the cells of a comma table, as in a survey's `Ann,Tea;Soda`."""
    if len({line.count(",") for line in lines}) != 1 or "," not in lines[0]:
        return False
    headed = mark not in lines[0]
    rows = lines[headed:]
    lists = [row.rpartition(",")[2].split(mark) for row in rows]
    starts = {cells[0].strip() for cells in lists}
    later = {cell.strip() for cells in lists for cell in cells[1:]}
    # Either sign shows that what follows the comma is a choice, and not the rest of a name.
    chosen = starts <= later or len(starts) == 1
    if headed:
        return chosen or not any(", " in row for row in rows)
    return chosen and all(re.match(rf"[^{mark}]*[^\d{mark}],[^ ,][^,]*$", row) for row in rows)
