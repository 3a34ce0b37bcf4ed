"""Whether a column says how many agents each row stands for."""

from collections.abc import Sequence

from auditor.data import words
from auditor.data.intake import Ambiguous, Intake
from auditor.data.layouts.columns import Column
from auditor.data.numerals import has_fractions, whole_number, why_not_counts


def headed_counts(columns: Sequence[Column]) -> list[Column]:
    """The column whose heading says so, or whose cells do, as `12 voters` does."""
    for column in columns:
        worded = any(map(words.count_in, column.sample)) and None not in map(_count, column.cells)
        if worded or (column.is_headed(words.COUNT) and column.kind == "number"):
            return [column]
    return []


def are_counts(
    column: Column, block: Sequence[Column], lines: Sequence[int], intake: Intake
) -> bool:
    """Whether the column that would name the rows counts them. Raises if it could do either."""
    if not intake.has_items or intake.of_priorities or intake.has_schools:
        return False
    if words.heads_names(column.heading) and column.heading != "#":
        return False
    numbers = [n for n in map(_count, column.cells) if n is not None and n < 10**9]
    if len(numbers) < len(column.cells):
        if intake.is_election and column.kind == "number" and has_fractions(column.sample):
            raise Ambiguous(may_weigh(column, lines, f"give --names {column.number}"))
        return False
    if column.is_distinct:
        if not column.heading and block[0].heading and block[0].kind == "number":
            return False  # the empty corner of a matrix
        is_tally = intake.is_election and (
            _may_be_tally(block) if min(numbers) < 1000 else _different(block) == len(lines)
        )
        if not is_tally or _are_ids(column, numbers):
            if not column.heading:
                intake.note(f"{column} was read as names; if it counts agents, give --counts")
            return False
    elif _different(block) == len(lines) and intake.is_election and not column.heading:
        return True
    number = column.number
    raise Ambiguous(
        f"the numbers in {column} could be counts of agents or their names; say which with "
        f"--counts {number} or --names {number}"
    )


def check_for_counts(
    others: Sequence[Column], names: Sequence[Column], block: Sequence[Column], lines: Sequence[int]
) -> None:
    """Raise if a column of numbers beside the ballots may weigh them."""
    singly = any(c.kind in ("time", "email") or words.heads_names(c.heading) for c in others)
    for column in (column for column in others if column not in names):
        if column.kind != "number" or not column.heading or column.is_headed(words.DETAIL):
            continue
        summed = column.is_headed(words.TOTAL) and block[0].kind == "number"
        is_beside = column.number in (block[0].number - 1, block[-1].number + 1) or not singly
        splits = is_beside and block[0].kind != "number" and has_fractions(column.sample)
        is_tally = not singly and not summed and _may_be_tally(block)
        if column.is_headed(words.SHARES) or splits or is_tally:
            raise Ambiguous(may_weigh(column, lines, "give --counts none"))


def may_weigh(column: Column, lines: Sequence[int], otherwise: str) -> str:
    """The question about a column that may be one of counts, or the refusal if it is."""
    if why := why_not_counts(column.cells, lines):
        return f"{why}\n  note: if {column} does not weigh ballots, {otherwise}"
    may = f"{column} may say how many agents each row stands for"
    return f"{may}; give --counts {column.number} if so, or else {otherwise}"


def whole_counts(column: Column, lines: Sequence[int], intake: Intake) -> list[int]:
    counts = list(map(_count, column.cells))
    if None in counts and (why := why_not_counts([c.rstrip("% ") for c in column.cells], lines)):
        raise Ambiguous(why)
    for line, cell, count in zip(lines, column.cells, counts, strict=True):
        if count is None:
            intake.mistake(line, f"the count {cell[:40]!r} is not a whole number")
    return [count or 0 for count in counts]


def _count(cell: str) -> int | None:
    number = whole_number(cell.rstrip("% "))
    return words.count_in(cell) if number is None else number


def _may_be_tally(block: Sequence[Column]) -> bool:
    """A table with counts may have a report twice, but not most of many."""
    return len(block[0].cells) <= 2 * _different(block) + 3


def _different(block: Sequence[Column]) -> int:
    return len(set(zip(*(column.cells for column in block), strict=True)))


def _are_ids(column: Column, numbers: list[int]) -> bool:
    """Whether the numbers have a pattern that counts would hardly have by chance."""
    if not all(map(str.isdecimal, column.cells)):
        return False
    rows, widths = len(numbers), set(map(len, column.cells))
    rising, falling = (numbers == sorted(numbers, reverse=way) for way in (False, True))
    steps = {b - a for a, b in zip(sorted(numbers), sorted(numbers)[1:], strict=False)}
    serial = steps <= {1} and rising and numbers[0] < 2
    even = len(steps) == 1 and rows > 4 and not falling
    close = min(widths) > 2 and max(numbers) - min(numbers) < 4 * rows and not falling
    coded = len(widths) == 1 and min(widths) > (2 if rows > 8 and not falling else 5)
    padded = any(cell[0] == "0" and len(cell) > 1 for cell in column.cells)
    return serial or even or close or coded or padded
