"""From the cells of a row to the names that it lists, with ties and without what names nothing."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from auditor.data import words
from auditor.data.dataset import Listing, counted
from auditor.data.intake import Intake, some
from auditor.data.layouts.columns import Column
from auditor.data.layouts.sheets import Sheet
from auditor.data.numerals import is_numeral
from auditor.data.tables import most

_LONGEST_TIE = 2000  # characters


def _split(cell: str, mark: str) -> list[str]:
    if mark == "," and re.fullmatch(r"\[(?:'.*'|\".*\")\]", cell):  # as a data frame saves a list
        return [name for _, name in re.findall(r"""(['"])(.*?)\1""", cell)]
    parts = [part.strip() for part in cell.split(mark) if part.strip()]
    numbers = (f"{place}{sign} " for place in range(1, len(parts) + 1) for sign in cell[1:2])
    if cell.startswith(("1. ", "1) ")) and all(map(str.startswith, parts, numbers)):
        return [part.partition(" ")[2] for part in parts]
    return parts


def _by_names(cell: str, names: set[str]) -> tuple[str, ...]:
    """The known names that the cell consists of, with spaces, dashes or nothing between them."""
    within = sorted((name for name in names if name in cell), key=len, reverse=True)
    parts = re.split(f"({'|'.join(map(re.escape, within))})", cell) if within else [cell]
    gaps = (words.JOINER.sub("", gap) for gap in parts[::2])
    is_list = all(re.fullmatch(r"[-+\s/_.\u2013\u2192]*", gap) for gap in gaps)
    # 12 is no list of the agents 1 and 2, where there may be an agent 12.
    is_list = is_list and not (cell.isdecimal() and len(names) > 9)
    return tuple(parts[1::2] if is_list else filter(None, [cell]))


def list_mark(column: Column) -> str | None:
    """What separates the names, if the cells are lists: the same names come in different cells."""
    cells = set(column.sample)
    text = "".join(cells)
    for mark in filter(text.__contains__, ">;|" if ";" in text or ">" in text else "|,"):
        times = Counter(name for cell in cells for name in set(_split(cell, mark)))
        recur = 2 * sum(count for count in times.values() if count > 1) > times.total()
        if recur or (mark != "," and most(mark in cell for cell in cells)):
            return mark
    return None


def listings(block: Sequence[Column], sheet: Sheet, intake: Intake, placed: bool) -> list[Listing]:
    """Unless the columns are `placed`, which gives each one place, a lone one holds whole lists."""
    rows: list[tuple[str, ...]] = list(zip(*(column.cells for column in block), strict=True))
    names = {c for other in sheet.columns[:8] if other not in block for c in other.cells}
    names = set(intake.items) if intake.has_items else names - {""}
    one_place = words.place_in(block[0].heading) is not None
    if len(block) == 1 and not one_place and not names.issuperset(block[0].sample):
        commas = bool(names) or (not placed and bool(words.LISTS.search(block[0].heading)))
        text, marks = "".join(set(block[0].cells)), "" if placed else ">;|"
        if commas or (intake.hints.layout and ", " not in text):
            marks += ","
        mark = list_mark(block[0]) or next((mark for mark in marks if mark in text), None)
        split = cache(lambda row: tuple(_split(row[0], mark or "\n")))
        if mark is None and not most(map(names.__contains__, block[0].sample)):
            split = cache(lambda row: _by_names(row[0], names))
        rows = list(map(split, rows))
    return tidied(rows, names, intake)


def tidied(rows: Sequence[tuple[str, ...]], names: set[str], intake: Intake) -> list[Listing]:
    """A cell among `names` is taken as it stands."""
    odd = sorted((cells := set[str]().union(*rows)) - names)
    times = counted(rows if odd else ())
    # A word that every row has once, and not always at its end, is an option with an odd name.
    blanks = {
        cell
        for cell in filter(words.is_no_choice, odd)
        if not cell.isalpha()
        or words.UNDERVOTE.fullmatch(cell)
        or any(row.count(cell) != 1 for row in rows)
        or all(row[-1] == cell for row in rows)
    }
    if len(times) > 2 and not any(is_numeral(cell) for cell in times if cell not in ("0", "-1")):
        blanks.update({"0", "-1"}.intersection(odd))
    overvotes = set(filter(words.OVERVOTE.fullmatch, odd))
    ties = {cell: tie for cell in odd if (tie := _tie(cell, times, names))}
    if said := sorted(blanks - {""}):
        intake.note(f"read as no choice: {some(list(map(repr, said)))}")
    if overvotes:
        count = sum(not overvotes.isdisjoint(row) for row in rows)
        intake.note(f"an overvote ends its ballot, which happens in {count:,} of the rows")
    if not (blanks or overvotes or ties or "=" in cells):
        return list(rows)

    @cache
    def listing(row: tuple[str, ...]) -> Listing:
        end = min((row.index(cell) for cell in overvotes if cell in row), default=len(row))
        if "=" in row:  # where spaces separate the cells
            row = tuple("\n".join(row[:end]).replace("\n=\n", "\t").split("\n"))
            return tuple(tuple(c.split("\t")) if "\t" in c else c for c in row if c not in blanks)
        return tuple([ties.get(cell, cell) for cell in row[:end] if cell not in blanks])

    return list(map(listing, rows))


def _tie(cell: str, times: Counter[str], names: set[str]) -> tuple[str, ...]:
    """The names in `Tea = Soda`, or in `Tea|Soda` if each of them is commoner alone."""
    if len(cell) > _LONGEST_TIE or not (mark := re.search(r"=|[|;,/]", cell.strip("="))):
        return ()
    parts = tuple(_split(cell.strip("{}"), "=" if "=" in cell else mark[0]))
    known = [part in names or times[part] >= times[cell] for part in parts]
    sure = " = " in cell or ("=" in cell and any(part in times for part in parts))
    return parts if len(parts) > 1 and (sure or all(known)) else ()
