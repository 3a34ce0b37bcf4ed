"""Cells as exact numbers, in whichever way the file writes them."""

import math
import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

import numpy

from auditor.model.errors import UsageError

# A cell that is not a weight stands in the table as one of these.
BLANK, NEGATIVE, GARBLED = -1, -2, -3

_BLANKS = {"", "-", "--", "\u2013", "\u2014", ".", "x", "na", "n/a", "#n/a", "nan", "null", "none"}
_NUMERAL = re.compile(r"[-+\u2212]?[.,]?\d[\d.,' \u2019]*(?:[eE][-+]?\d+|/\d+)?", re.ASCII)
_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_FRACTION = re.compile(r"([-+]?\d+)/(0*[1-9]\d*)", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' \u2019])\d{3}(?:\1\d{3})*(?!\1)(?:[.,]\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_LONGEST = 400
_LARGEST_SCALE = 10**1500


def is_numeral(cell: str) -> bool:
    return _NUMERAL.fullmatch(cell) is not None


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def is_word(cell: str) -> bool:
    return not (is_numeral(cell) or is_blank(cell))


def whole_numbers(rows: Sequence[Sequence[str]], delimiter: str) -> tuple[Any, int]:
    """Rows of one length as an array of whole numbers, and the denominator that they share."""
    cells: set[str] = set()
    for row in rows:
        cells.update(row)
    mark = _decimal_mark(cells, delimiter)
    ratios = {cell: _ratio(cell, mark) for cell in cells}
    scale = 1
    for bottom in {bottom for _, bottom in ratios.values() if bottom}:
        if (scale := math.lcm(scale, bottom)) > _LARGEST_SCALE:
            raise UsageError("its fractions have too many different denominators; use decimals")
    values = {c: top * (scale // bottom) if bottom else top for c, (top, bottom) in ratios.items()}
    largest = max(values.values(), default=0)
    kind = numpy.int32 if largest < 2**30 else numpy.int64 if largest < 2**62 else object
    table = numpy.empty((len(rows), len(rows[0]) if rows else 0), kind)
    for number, row in enumerate(rows):
        table[number] = list(map(values.__getitem__, row))
    return table, scale


def _decimal_mark(cells: Collection[str], delimiter: str) -> str:
    """The point or the comma. In 1,234 it could also mark thousands, so other cells decide."""
    sure: dict[str, str] = {}
    unsure: dict[str, str] = {}
    for cell in cells:
        last = max(cell.rfind("."), cell.rfind(","))
        if last < 0 or (cell[last] in sure and cell.count(cell[last]) == 1):
            continue
        mark = cell[last]
        if _EITHER.fullmatch(cell):
            unsure[mark] = min(cell, unsure.get(mark, cell))
        elif cell.count(mark) == 1 and is_numeral(cell):
            sure[mark] = cell
        elif _GROUPED.fullmatch(cell):
            sure["." if mark == "," else ","] = cell
    usual = "," if delimiter == ";" else "."
    if len(sure) == 2 and not unsure:
        return ""
    if len(sure) == 1 or not unsure:
        return next(iter(sure), usual)
    if list(unsure) == [usual] and not sure:
        return usual
    # Marks of thousands would leave the smaller numbers bare.
    bare = any(cell.isdigit() and cell.strip("0") for cell in cells)
    if len(unsure) == 1 and not (sure or bare or delimiter == ","):
        return next(iter(unsure))
    doubt = f"{min(unsure.values())} could be a decimal or a number of thousands"
    raise UsageError(f"{doubt}; save the numbers without a mark for thousands, or as in 1.2340")


def _ratio(cell: str, mark: str) -> tuple[int, int]:
    """A numerator and a denominator, or what else the cell is and 0. No `mark` allows either."""
    if len(cell) > _LONGEST:
        return GARBLED, 0
    text = cell
    if mark == "," or not _PLAIN.fullmatch(text):
        text = text.replace("\u2212", "-")
        if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != mark:
            text = text.replace(grouped[1], "")
        text = text.replace(",", ".")
    if _PLAIN.fullmatch(text):
        top, bottom = Decimal(text).as_integer_ratio()
    elif fraction := _FRACTION.fullmatch(text):
        top, bottom = int(fraction[1]), int(fraction[2])
    else:
        return BLANK if is_blank(cell) else GARBLED, 0
    return (top, bottom) if top >= 0 else (NEGATIVE, 0)
