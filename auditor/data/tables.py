"""A table as rows of tidy cells."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from auditor.data.intake import within_places
from auditor.data.spelling import tidy
from auditor.model.errors import UsageError

TextRow = tuple[str, ...]

SAMPLE = 60  # rows that are looked at to tell how a file is laid out
_MOST_SHARED = 20_000
_UNTIDY = re.compile(r"[^!-~]")


@dataclass(frozen=True)
class TextTable:
    """No row is empty, or ends in an empty cell."""

    rows: Sequence[TextRow]
    #: Where each row is in the file, counting from 1; 0 if it is not a row of the file.
    lines: Sequence[int]
    delimiter: str = ","

    def turned(self) -> "TextTable":
        """With rows for columns."""
        rows = [row for column in columns_of(self.rows) if (row := trimmed(column))]
        return TextTable(rows, [0] * len(rows), self.delimiter)


def columns_of(rows: Sequence[TextRow], least: int = 0) -> list[TextRow]:
    width = max(least, *map(len, rows))
    within_places(len(rows), width)
    if min(map(len, rows)) < width:
        rows = [row + ("",) * (width - len(row)) for row in rows]
    return list(zip(*rows, strict=True))


def cell_at(row: TextRow, column: int) -> str:
    return row[column] if column < len(row) else ""


def shown(row: TextRow) -> str:
    """The start of a row, for a message."""
    text = ", ".join(row).strip(", ")
    return text if len(text) <= 60 else text[:57].rstrip(", ") + "..."


def most(facts: Iterable[object]) -> bool:
    listed = [bool(fact) for fact in facts]
    return 2 * sum(listed) > len(listed)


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


def trimmed(cells: Iterable[str]) -> TextRow:
    row = list(cells)
    while row and not row[-1]:
        row.pop()
    return tuple(row)


def table_of(records: Iterable[tuple[int, list[str]]], delimiter: str = ",") -> TextTable:
    tidied, rows, lines = _Tidied(), list[TextRow](), list[int]()
    for line, cells in records:
        row = tuple(tidied.row(cells))
        if row := row if row and row[-1] else trimmed(row):
            rows.append(row)
            lines.append(line)
    if not rows:
        raise UsageError("it is empty")
    return TextTable(rows, lines, delimiter)
