"""A table in which each row lists options: a column for each place, or all in one cell."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from auditor.data import words
from auditor.data.dataset import Answers, Listing, names_in
from auditor.data.intake import Ambiguous, Intake, WrongShape
from auditor.data.layouts.agents import identify, known_content
from auditor.data.layouts.cells import list_mark, listings
from auditor.data.layouts.choice_columns import WIDE, choice_columns, is_label, placed_columns
from auditor.data.layouts.columns import OR_GRADES, Column, kind_of, marked_alike, span
from auditor.data.layouts.sheets import Sheet
from auditor.data.lists import from_lists
from auditor.data.spelling import folded
from auditor.data.tables import SAMPLE, most


def read_rankings(sheet: Sheet, intake: Intake) -> Answers:
    placed = placed_columns(sheet.chosen or sheet.free)
    if not placed and intake.hints.layout is None:
        _check_shape(sheet, intake)
    block = sheet.chosen or choice_columns(sheet, placed, intake)
    if not block:
        raise WrongShape("it has no column of choices")
    if not sheet.chosen:
        _check_order(block)
    lists = listings(block, sheet, intake, bool(placed))
    named = {column.heading for column in block if kind_of(column.heading) == "text"}
    if (
        len(named) == len(block) > 1
        and named <= set().union(*lists)
        and intake.hints.header is None
    ):
        raise Ambiguous(
            f"row {sheet.header} looks like a header, but lists options as the others do; give "
            f"--header {sheet.header} if it is one, or --header 0 if it is data"
        )
    mentioned = () if intake.has_items else set(map(folded, names_in(set().union(*lists[:WIDE]))))
    rows = identify(sheet, block, intake, mentioned)
    cells = set().union(*(column.cells for column in block)) if intake.is_election else ()
    rows = replace(rows, as_cast=rows.as_cast or any(map(words.UNDERVOTE.fullmatch, cells)))
    if not placed and _are_approvals(block, lists, intake):
        tiers = [(names_in(each),) if each else () for each in lists]
        return from_lists("approvals", rows, tiers, intake)
    return replace(from_lists("rankings", rows, lists, intake), columns=[c.number for c in block])


def _check_order(block: Sequence[Column]) -> None:
    """Columns count from the left as best first, so no heading may say otherwise."""
    for column in (column for column in block[:WIDE] if not words.place_headed(column.heading)):
        early = words.LAST.search(column.heading) and not words.LAST.search(block[-1].heading)
        if early or (len(block) > 1 and words.UNWANTED.search(column.heading)):
            order = f"{block[-1].number}-{block[0].number}" if early else span(block)
            raise Ambiguous(
                f"the heading of {column} does not fit its place among the choices; list their "
                f"columns, best first, as in --columns {order}"
            )


def _check_shape(sheet: Sheet, intake: Intake) -> None:
    """Without headings for places, cells that grade an option must not pass for options."""
    skip = not sheet.free or not words.numbered(sheet.free[0].heading)
    columns = sheet.chosen or [
        c for c in sheet.free[skip:] if not known_content(c) and c.kind != "blank"
    ]
    columns = [column for column in columns if not is_label(column)]
    if any(list_mark(column) for column in columns[:SAMPLE] if column.kind == "text"):
        return
    questions = Counter(words.question_and_part(c.heading)[0] for c in sheet.chosen or sheet.free)
    del questions[""]
    if max(questions.values(), default=0) > 1:
        why = "its headings are options, and its cells are not ranks, numbers or marks"
        raise WrongShape(why + OR_GRADES)
    marks = marked_alike(columns) and not all(map(_may_head_choices, columns))
    if (
        sheet.header is not None
        and columns[1:]
        and most(c.kind == "place" or (c.kind == "mark" and marks) for c in columns)
    ):
        raise WrongShape("its cells are places or marks, not options")
    if most(column.kind == "number" for column in columns) and not _are_options(
        columns, sheet, intake
    ):
        raise WrongShape("its cells are numbers that do not name options")


def _may_head_choices(column: Column) -> bool:
    heading = column.heading
    return bool(words.numbered(heading) or words.CHOICES.search(heading)) or not heading


def _are_options(columns: Sequence[Column], sheet: Sheet, intake: Intake) -> bool:
    """Whether numbers stand for options, as the codes of projects do."""
    columns = [column for column in columns if column.kind == "number"]
    if sheet.header is not None:
        headed = list(filter(_may_head_choices, columns))
        columns = headed if headed or intake.has_items else columns
    cells = zip(*(column.cells[:SAMPLE] for column in columns), strict=True)
    rows = [[cell for cell in row if kind_of(cell) != "blank"] for row in cells]
    pool = set().union(*rows)
    if not pool or intake.items:
        return most(cell in intake.items for cell in pool)
    if not intake.has_items:
        labels = [column for column in sheet.columns[:8] if column.is_distinct] or sheet.columns
        if len(columns) >= len(sheet.lines):  # more places than there are other agents
            return False
        return any(
            most(map(set(c.cells).__contains__, pool))
            for c in labels
            if c is not columns[0] or not columns[1:]
        )
    if not all(map(str.isdecimal, pool)) or any(len(set(row)) < len(row) for row in rows):
        return False
    if sheet.header is None:
        starts = set(sheet.free[0].cells)
        named = 0 if pool.isdisjoint(starts) else len(rows)
        return 2 * len(pool) <= sum(map(len, rows)) + named
    coded = len({len(cell) for cell in pool}) == 1 and len(min(pool)) > 2
    return len(columns) > 1 and len(pool) <= max(len(columns) * (1 + coded), len(rows) // 2)


def _are_approvals(block: Sequence[Column], lists: Sequence[Listing], intake: Intake) -> bool:
    """A form writes ticked boxes as it writes a ranking, but mostly in the order of the boxes."""
    heading = block[0].heading
    if intake.hints.layout is not None:
        return intake.hints.layout == "approvals"
    if len(block) > 1 or list_mark(block[0]) in (None, ">") or not heading:
        return False
    if intake.of_priorities or (intake.has_schools and not intake.kind.is_set):
        return False
    if words.APPROVING.search(heading) or words.RANKING.search(heading):
        return bool(words.APPROVING.search(heading))
    different = set(lists)
    pairs = {(a, b) for each in different for at, a in enumerate(each) for b in each[at + 1 :]}
    # Each lists all the items, or as many of the other agents.
    if len(set(map(frozenset if intake.has_items else len, different - {()}))) == 1:
        return False
    # Microsoft Forms, which ends a list with a semicolon, keeps the order of the clicks.
    clicked = most(cell.endswith(";") for cell in block[0].sample)
    if not clicked and any((b, a) in pairs for a, b in pairs):
        return False
    if intake.kind.is_set:
        return True
    raise Ambiguous(
        f"the lists in {block[0]} could be ticked boxes or rankings; say what they are with "
        "--as approvals or --as rankings"
    )
