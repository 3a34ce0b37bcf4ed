"""From text to a table. The separator is detected from the first rows."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from auditor.data.tables import SAMPLE, TextTable, most, table_of
from auditor.model.errors import UsageError

_TIMES_LAST = re.compile(r"^(?= *\w)([^*\n]+)(?:\* ?(\d+) *)?$", re.M)


_LABELLED = re.compile(r'([^,;\t|:">]+?) ?:(?!(?<=\d:)\d\d\b)(.*)')


def split_text(text: str) -> TextTable:
    if stated := re.match(r'"?sep=(.)"?\n', text, re.I):
        return table_of(_records(text[stated.end() - 1 :], stated[1]), stated[1])
    if 2 * text.count("->", 0, 2**14) > text.count(">", 0, 2**14):
        text = text.replace("->", ">")
    if re.search(r">[^>*\n]+\* ?\d+ *$", text[: 2**14], re.M):  # as in `Tea > Soda * 12`
        text = _TIMES_LAST.sub(lambda line: f"{line[2] or 1}x: {line[1]}", text)
    lines = [line.strip() for line in text[: 2**18].split("\n") if line.strip()][:SAMPLE]
    labelled = [found for line in lines if (found := _LABELLED.fullmatch(line))]
    labels = [found[1] for found in labelled]
    if 2 * len(labels) > len(lines):
        lists = "\n".join(found[2] for found in labelled)
        within = (
            re.search(rf"[,;\t>] ?{re.escape(label)}: ", "\n".join(lines)) for label in labels
        )
        if not most(within):  # or the colon is part of a name
            return table_of(_typed(text, _delimiter(lists)))
    delimiter = _delimiter(text)
    if delimiter == ">" and not _start_with_choices(lines):
        return table_of((at, line.split(None, 1)) for at, line in enumerate(_lines(text), 1))
    return table_of(_records(text, delimiter), delimiter)


def _typed(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Lines such as `Ann: Bo, Cy` and `3: Tea > Soda`."""
    for at, line in enumerate(_lines(text), 1):
        label, _, rest = line.partition(":")
        yield at, [label, *next(csv.reader([rest.strip()], delimiter=delimiter), [])]


def _start_with_choices(lines: Sequence[str]) -> bool:
    """Whether lines of `Al Li > Bo` start with the choice Al Li, and not with the name Al."""
    lists = [[cell.strip() for cell in re.split("[>=]", line)] for line in lines]
    later = {cell for cells in lists for cell in cells[1:]}
    return any(cells[0] in later for cells in lists) or not most(" " in c[0] for c in lists)


def _lines(text: str) -> Iterator[str]:
    """It splits a piece at a time, so that a large file is not held twice."""
    for piece in re.finditer(r"(?s).{1,65536}[^\n]*\n?", text):
        yield from io.StringIO(piece[0])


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
    if 2 * best <= len(lines) and best < sum(">" in line for line in lines):
        return ">"
    if best <= 1 and spaced > best:
        return " "
    mark = next((mark for mark, count in splits.items() if 2 * count > best), ",")
    return "," if mark in ";|" and _joins_lists(mark, lines) else mark


def _joins_lists(mark: str, lines: Sequence[str]) -> bool:
    """Whether `mark` lies inside the cells of a comma table, as in a survey's `Ann,Tea;Soda`."""
    while lines[0].count(",") != lines[-1].count(",") and mark not in lines[0]:
        lines = lines[1:]  # a title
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
