"""Which columns of a table of rankings hold the choices, and in which order."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from auditor.data import words
from auditor.data.intake import Ambiguous, Intake
from auditor.data.layouts.agents import known_content
from auditor.data.layouts.cells import list_mark
from auditor.data.layouts.columns import (
    OR_GRADES,
    Column,
    ask_if_kept,
    ask_which,
    kind_of,
    may_be_options,
    span,
)
from auditor.data.layouts.counts import may_weigh
from auditor.data.layouts.sheets import Sheet
from auditor.data.spelling import folded
from auditor.data.tables import SAMPLE, most

WIDE = 200  # columns, beyond which a table is not searched for those that hold no choices


def choice_columns(sheet: Sheet, placed: list[Column], intake: Intake) -> list[Column]:
    free = sheet.free
    spread = Counter(map(folded, intake.items))
    inner = {column.number for column in free[SAMPLE:-SAMPLE] if len(free) > WIDE}
    for column in (column for column in free if column.number not in inner):
        spread.update(column.values)

    def shares(column: Column) -> bool:
        if column.number in inner:
            return True
        return any(spread[name] > 1 and kind_of(name) != "blank" for name in column.values)

    if placed:
        return _extended(placed, free, intake)
    if intake.of_priorities and len(classes := _classes(free[1:], intake)) > 1:
        return classes
    rest = [
        c
        for c in free
        if any(c.cells) and (not known_content(c) or (c.kind != "text" and shares(c)))
    ]
    packed = [c for c in rest if not is_label(c) and list_mark(c)]
    if sheet.header is None:  # then a mark in a few cells is that of a tie
        packed = [
            c for c in packed if len(rest) > 2 and most(";" in x or ">" in x for x in c.sample)
        ]
    if len(packed) > 1:
        raise ask_which([[column] for column in packed], "several of its columns hold lists")
    if packed:
        return packed
    labels = list(filter(is_label, free))
    rest = [c for c in rest if c not in labels and (shares(c) or not c.is_headed(words.DETAIL))]
    if series := _series(rest):
        return _extended(series, free, intake)
    mailed = (
        any(c.kind == "email" for c in free if c not in rest)
        and rest
        and (shares(rest[0]) or not rest[0].is_distinct)
    )
    if sheet.names is None and not sheet.counts and not labels and rest:
        rest = rest[0 if mailed and intake.has_items else _leading_labels(rest, shares, intake) :]
    odd = [c for c in rest if not shares(c) and not words.CHOICES.search(c.heading) and c.sample]
    if not any(column.heading for column in odd):
        kinds = {_sort(column) for column in rest if shares(column)}
        odd = [c for c in odd if kinds and (len(set(c.sample)) > 1 or _sort(c) not in kinds)]
        sharing = [column.number for column in rest if shares(column)]
        odd = [c for c in odd if not sharing[0] < c.number < sharing[-1] and len(c.sample) > 1]
    if odd and len(rest) > 1:
        kept = [column for column in rest if column not in odd] or rest[1:]
        may_grade = may_be_options(rest) and intake.has_items and not intake.items
        said = " --as rankings" * may_grade
        fix = (
            f"give --columns {span(kept)}{said} to leave it out, or --columns {span(rest)}{said} "
            "if it holds choices"
        )
        if odd[0].kind == "number" and intake.has_items:
            raise Ambiguous(may_weigh(odd[0], sheet.lines, fix))
        why = f"{odd[0]} holds nothing that another column does"
        raise Ambiguous(f"{why}; {fix}{OR_GRADES * may_grade}")
    return rest


def placed_columns(columns: Sequence[Column]) -> list[Column]:
    """The columns whose headings name a place, best first."""
    places = {c: place for c in columns if (place := words.place_headed(c.heading))}
    placed = [column for column in places if column.kind != "place"] and list(places)
    if len(set(places.values())) < len(placed):
        starts = [0, *(at for at in range(1, len(placed)) if places[placed[at]] == 1), len(placed)]
        runs = [placed[a:b] for a, b in zip(starts, starts[1:], strict=False)]
        raise ask_which(runs, "its headings name a place more than once")
    return sorted(placed, key=places.__getitem__)


def is_label(column: Column) -> bool:
    """Whether its heading says that it names or counts the rows. `Ballot` may also head lists."""
    headed = words.heads_names(column.heading) or column.is_headed(words.COUNT)
    return headed and not any(">" in cell for cell in column.sample if "@" not in cell)


def _classes(columns: Sequence[Column], intake: Intake) -> list[Column]:
    """All the columns, if each is headed and holds students, as `Sibling` and `Walk zone` do."""
    students = set(intake.items)
    firsts = (re.split(" ?[,;|=]", cell)[0] for column in columns for cell in column.sample)
    fits = all(column.heading for column in columns) and students.issuperset(firsts)
    return list(columns) if fits else []


def _sort(column: Column) -> str:
    return "text" if column.kind == "mark" else column.kind


def _series(columns: Sequence[Column]) -> list[Column]:
    """The columns with headings such as `Option A` and `Option B`, in that order."""
    stems = defaultdict[str, list[tuple[int, Column]]](list)
    for column in columns:
        if found := words.numbered(column.heading):
            stems[found[0]].append((found[1], column))
    runs = [[column for _, column in sorted(run, key=lambda p: p[0])] for run in stems.values()]
    runs = [run for run in runs if len(run) > 1]
    if len(runs) > 1:
        raise ask_which(runs, "it has several runs of numbered columns")
    if not runs or words.CHOICES.search(runs[0][0].heading):
        return runs[0] if runs else []
    # Headings such as Q1 and Q2 number any questions, so those need choices in common.
    first, *later = (column.values for column in runs[0])
    return runs[0] if len(first) == 1 or not first.isdisjoint(set().union(*later)) else []


def _extended(block: list[Column], free: Sequence[Column], intake: Intake) -> list[Column]:
    """With the columns that hold further choices under other headings, such as `Last`."""
    if len(block) > WIDE:
        return [*block, *(c for c in free if not c.heading and c.number > block[-1].number)]
    options = set(map(folded, intake.items)).union(*(column.values for column in block))
    for column in free:
        if column in block or not column.sample or words.heads_names(column.heading):
            continue
        is_count = column.is_headed(words.COUNT) and column.kind == "number"
        if is_count or words.UNWANTED.search(column.heading):
            continue
        after = column.number > block[-1].number
        known = most(folded(cell) in options for cell in column.sample)
        named = bool(words.CHOICES.search(column.heading)) and not known_content(column)
        if not intake.has_items and not after and column.is_distinct:
            continue  # the names
        if after and (not column.heading or (named and column.number == block[-1].number + 1)):
            sure = column.is_headed(words.ONLY_CHOICES) or (
                not column.heading and (known or intake.items)
            )
            if not sure and not (known and not _repeats(column, block)):
                raise ask_if_kept(column, block)
            block = [*block, column]
        elif known and not _repeats(column, block):
            if not named and not (after and _completes(column, block, options)):
                raise ask_if_kept(column, block)
            block = [*block, column] if after else [column, *block]
    return block


def _repeats(column: Column, block: Sequence[Column]) -> bool:
    """Whether some row has the column's cell among its choices, so that it cannot be another."""
    rows = zip(column.cells, *(c.cells for c in block), strict=True)
    filled = ((cell, row) for cell, *row in rows if not words.is_no_choice(cell))
    return any(folded(cell) in map(folded, row) for cell, row in filled)


def _completes(column: Column, block: Sequence[Column], options: set[str]) -> bool:
    return len(block) + 1 == len(options | column.values)


def _leading_labels(
    rest: Sequence[Column], shares: Callable[[Column], bool], intake: Intake
) -> int:
    """How many columns come before the choices, where no heading says so."""
    first, later = rest[0], rest[1:]
    if not intake.has_items:  # the names are the first column that others mention
        found = next((at for at, column in enumerate(rest[:-1]) if shares(column)), 0)
        return found + 1 if first.is_distinct and rest[found].is_distinct else 1
    if not later or words.CHOICES.search(first.heading):
        return 0
    if not shares(first):
        return 1
    if first.is_distinct and _repeats(first, later):
        return 1  # the items are named after the agents, as houses are after their owners
    chosen = set().union(*(column.values for column in later))
    if first.kind == "number" and not most(cell in chosen for cell in first.cells):
        return 1
    if not first.is_distinct or most(folded(cell) in chosen for cell in first.cells):
        return 0
    raise Ambiguous(
        f"{first} could hold names or first choices; say which with --names {first.number} or "
        "--names none"
    )
