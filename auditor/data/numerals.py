"""Cells as exact numbers, in whichever way the file writes them."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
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
_BATCH = 20_000
_WIDEST = 24
_LONGEST = 400
_LARGEST_SCALE = 10**1500


def is_numeral(cell: str) -> bool:
    return _NUMERAL.fullmatch(cell) is not None


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def whole_number(cell: str) -> int | None:
    """A count, also as `1,200` or `12.0`."""
    if re.fullmatch(r"[1-9][0-9]{0,2}([,' ][0-9]{3}){1,5}", cell):
        return int(re.sub(r"\D", "", cell))
    found = re.fullmatch(r"([0-9]{1,18})([.,]00?|[eE]\+00)?", cell)
    return int(found[1]) if found else None


def has_fractions(cells: Iterable[str]) -> bool:
    return any(_denominator(cell) > 1 for cell in cells)


def why_not_counts(cells: Sequence[str], lines: Sequence[int]) -> str | None:
    """One message for all the cells that are numbers but not whole."""
    bottoms = {cell: bottom for cell in set(cells) if (bottom := _denominator(cell)) > 1}
    if not bottoms:
        return None
    line, cell = next(each for each in zip(lines, cells, strict=True) if each[1] in bottoms)
    factor = math.lcm(*set(bottoms.values()))
    return (
        f"row {line}: the count {cell[:40]!r} is not a whole number, and a ballot cannot be split; "
        f"multiply all the weights by {factor if factor < 10**9 else 'one number'}"
    )


def _denominator(cell: str) -> int:
    return _ratio(cell, "")[1] if whole_number(cell) is None else 1


def whole_numbers(rows: Sequence[Sequence[str]], delimiter: str) -> tuple[Any, int]:
    """Rows of one length as an array of whole numbers, and the denominator that they share."""
    cells = [cell for row in rows for cell in row]
    mark = _decimal_mark(cells, delimiter)
    digits, places = numpy.empty(len(cells), numpy.int64), numpy.empty(len(cells), numpy.int8)
    for start in range(0, len(cells), _BATCH):
        batch = slice(start, start + _BATCH)
        digits[batch], places[batch] = _simple_decimals(cells[batch], mark or ".")
    others = numpy.flatnonzero(places < 0).tolist()
    digits[others] = places[others] = 0
    ratios = {cell: _ratio(cell, mark) for cell in {cells[place] for place in others}}
    scale = 10 ** (longest := int(places.max(initial=0)))
    for bottom in {bottom for _, bottom in ratios.values() if bottom}:
        if (scale := math.lcm(scale, bottom)) > _LARGEST_SCALE:
            raise UsageError("its fractions have too many different denominators; use decimals")
    values = {c: top * (scale // bottom) if bottom else top for c, (top, bottom) in ratios.items()}
    factors = [scale // 10**count for count in range(longest + 1)]
    tops = (int(digits[places == p].max(initial=1)) * factor for p, factor in enumerate(factors))
    largest = max(*tops, *values.values(), 0)
    # The sum of two must fit as well.
    kind = numpy.int32 if largest < 2**30 else numpy.int64 if largest < 2**62 else object
    table = digits.astype(kind) * numpy.array(factors, kind)[places]
    table[others] = [values[cells[place]] for place in others]
    # Data frames write 1.0 for 1. Whole numbers must be seen to be whole, as they may be ranks.
    if 1 < scale <= largest and not (table[table > 0] % scale).any():
        table, scale = numpy.where(table > 0, table // scale, table), 1
    return table.reshape(len(rows), len(rows[0]) if rows else 0), scale


def _simple_decimals(cells: Sequence[str], mark: str) -> tuple[Any, Any]:
    """Each cell's digits as one number, and how many follow the mark; -1 for any other cell.

    Nearly all of a large file is such cells, so they are read together, a character at a time.
    """
    lengths = numpy.fromiter(map(len, cells), int, len(cells))
    width = int(lengths.max().clip(1, _WIDEST))
    letters = numpy.array(cells, f"U{width}").view(numpy.int32).reshape(len(cells), width)
    digits, count, places, marks = numpy.zeros((4, len(cells)), numpy.int64)
    fits = numpy.ones(len(cells), bool)
    for letter in letters.T.copy():
        is_digit = (letter >= ord("0")) & (letter <= ord("9"))
        fits &= ~is_digit | (digits < 10**17)
        digits = numpy.where(is_digit & fits, 10 * digits + letter - ord("0"), digits)
        count += is_digit
        places += is_digit & (marks > 0)
        marks += letter == ord(mark)
    simple = fits & (count > 0) & (marks <= 1) & (count + marks == lengths)
    return digits, numpy.where(simple, places, -1)


def _decimal_mark(cells: Collection[str], delimiter: str) -> str:
    """The point or the comma. In 1,234 it could also mark thousands, so other cells decide."""
    usual, unusual = ",." if delimiter == ";" else ".,"
    if unusual not in "".join(cells):
        return usual
    sure: dict[str, str] = {}
    unsure: dict[str, str] = {}
    for cell in set(cells):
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
