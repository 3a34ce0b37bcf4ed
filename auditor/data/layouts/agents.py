"""Whose the rows are. This accounts for every column that does not hold their reports."""

from collections.abc import Collection, Sequence

from auditor.data import words
from auditor.data.dataset import Rows
from auditor.data.intake import Ambiguous, Intake, some
from auditor.data.layouts.columns import Column, span
from auditor.data.layouts.counts import (
    are_counts,
    check_for_counts,
    headed_counts,
    may_weigh,
    whole_counts,
)
from auditor.data.layouts.sheets import Sheet
from auditor.data.spelling import folded
from auditor.data.tables import most
from auditor.model.errors import UsageError


def known_content(column: Column) -> str | None:
    """What the column holds, if that shows without a look at the others."""
    timed = column.kind == "time" and most(":" in cell for cell in column.sample)
    if column.is_headed(words.TIME) or (timed and not column.heading and column.number < 3):
        return "timestamps"
    if column.kind == "email":
        return "email addresses"
    if words.REMARK.search(column.heading) and column.kind in ("text", "blank", "mark"):
        return "remarks"
    return "totals" if column.is_headed(words.TOTAL) else None


def identify(
    sheet: Sheet, block: Sequence[Column], intake: Intake, mentioned: Collection[str] = ()
) -> Rows:
    """`block` holds the reports. `mentioned` is what it calls the agents, folded."""
    taken = set(block)
    others = [column for column in sheet.free if column not in taken]
    counts = headed_counts(others) if sheet.counts is None else sheet.counts
    names = sheet.names
    if names is None:
        rest = [column for column in others if column not in counts]
        names = name_columns(rest, block, {*mentioned, *intake.mentioned})
        if len(names) == 1 and sheet.counts is None and not counts:
            counts = names if are_counts(names[0], block, sheet.lines, intake) else []
            names = [] if counts else names
    if counts and not intake.has_items:
        raise UsageError(f"{counts[0]} counts agents, who must each have a row; see --counts")
    if sheet.counts is None and counts and names and not intake.is_election:
        raise Ambiguous(may_weigh(counts[0], sheet.lines, "give --counts none"))
    if sheet.counts is None and not counts and intake.is_election:
        check_for_counts(others, names, block, sheet.lines)
    others = [column for column in others if column not in (*names, *counts)]
    unknown = [column for column in others if not known_content(column)]
    if unknown and sheet.header is None and intake.has_items and sheet.chosen is None:
        fix = f"give --columns {span(block)} to leave it out, or --names none if it holds choices"
        raise Ambiguous(f"{unknown[0]} has no heading to say what it is; {fix}")
    set_aside(others, intake)
    lines, advice = sheet.lines, ""
    if names:
        labels = [" ".join(filter(None, c)) for c in zip(*(c.cells for c in names), strict=True)]
        if sheet.names is None and (others or intake.has_items):
            advice = f"the names are from {names[0]}; --names takes another column, or none"
    elif counts:
        labels = ["voter" if intake.is_election else "agent"] * len(lines)
    else:
        intake.note("the rows have no names, so the agents are numbered from 1")
        labels = [str(number) for number in range(1, len(lines) + 1)]
    if counts:
        intake.note(f"{counts[0]} says how many agents each row stands for")
    return Rows(
        labels,
        lines,
        whole_counts(counts[0], lines, intake) if counts else None,
        [column.cells for column in others if intake.has_sides and len(set(column.cells)) == 2],
        advice,
        intake.is_election and any("ballot" in c.heading.casefold() for c in sheet.columns),
    )


def set_aside(columns: Sequence[Column], intake: Intake) -> None:
    for column in columns:
        if column.is_headed(words.CONTEST) and len(contests := sorted(set(column.cells))) > 1:
            raise UsageError(f"{column} names several contests ({some(contests)}); keep just one")
        held = known_content(column) or ("nothing" if not any(column.cells) else None)
        if held is None and words.heads_names(column.heading):
            held = "other names or IDs"
        why = f"holds {held}" if held else "is not among the choices"
        if intake.hints.columns is not None and not held:
            why = "--columns leaves out"
        intake.note(f"set aside {column}, which {why}")


def name_columns(
    columns: Sequence[Column], block: Sequence[Column], mentioned: Collection[str]
) -> list[Column]:
    """The column that names the agents best, or those of given and family names, or none."""
    start = min((column.number for column in block), default=0)

    def merit(column: Column) -> float:
        if not most(column.cells) or column.is_headed(words.TIME) or column.kind == "time":
            return 0
        if most(cell.casefold().startswith("anon") for cell in column.sample):
            return 0
        if column.is_headed(words.NAME):
            return 6
        if column.is_headed(words.PERSON, words.GIVEN_NAME, words.FAMILY_NAME):
            return 5
        if column.kind == "email":
            return 3
        if column.is_headed(words.ID):
            return 2
        if known_content(column) or column.is_headed(words.DETAIL, words.CONTEST):
            return 0
        if column.number > start:
            return float(column.kind == "number")
        return 4 if column.is_distinct and column.kind == "text" else 1

    def overlap(cells: Sequence[str]) -> int:
        return sum(folded(cell) in mentioned for cell in set(cells)) if mentioned else 0

    best = max(columns, key=lambda column: (overlap(column.cells), merit(column)), default=None)
    if best is None:
        return []
    parts = [
        column
        for pattern in (words.GIVEN_NAME, words.FAMILY_NAME)
        for column in [c for c in columns if c.is_headed(pattern) and merit(c)][:1]
    ]
    if len(parts) == 2 and (mentioned or merit(best) < 6):
        whole = [" ".join(pair) for pair in zip(parts[0].cells, parts[1].cells, strict=True)]
        if overlap(whole) >= overlap(best.cells):
            return parts
    return [best] if overlap(best.cells) or merit(best) else []
