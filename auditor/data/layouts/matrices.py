"""A table with a column for each option, whose cells are ranks, weights or marks of approval."""

from dataclasses import replace

from auditor.data import words
from auditor.data.dataset import Answers
from auditor.data.grades import by_meaning, weighed
from auditor.data.grids import grid_of
from auditor.data.intake import Intake, WrongShape, some
from auditor.data.layouts.agents import identify
from auditor.data.layouts.columns import Column, kind_of, marked_alike
from auditor.data.layouts.option_columns import GRADED, graded_kind, option_columns, question_of
from auditor.data.layouts.sheets import Sheet
from auditor.data.spelling import folded
from auditor.data.tables import TextRow
from auditor.model.errors import UsageError


def read_matrix(sheet: Sheet, intake: Intake) -> Answers:
    stated = intake.hints.layout is not None
    if not stated and sum(bool(words.place_headed(c.heading)) for c in sheet.columns) > 1:
        raise WrongShape("its headings are places, not options")
    graded = GRADED if sheet.header is not None else ("number", "place")
    if not any(graded_kind(column) in graded for column in sheet.chosen or sheet.free):
        raise WrongShape("it has no column of ranks, numbers or marks")
    if sheet.header is None:
        sheet = _headed(sheet, intake)
    block = sheet.chosen or option_columns(sheet, intake)
    if intake.has_items and len(block) < 2 and intake.hints.layout in (None, "approvals"):
        raise WrongShape("it has fewer than two columns of ranks, numbers or marks")
    question, header = question_of(block)
    if not stated and len(block) < 4 and any(column.is_headed(words.VALUE) for column in block):
        raise WrongShape("it has one column of ranks or weights, and not one for each option")
    rows = identify(sheet, block, intake, () if intake.has_items else set(map(folded, header)))
    if not intake.has_items and len(block) == len(sheet.free) and not sheet.names:
        if len(header) != len(rows.names):
            raise UsageError(f"its header has {len(header)} names, for {len(rows.names)} rows")
        rows, intake.notes = replace(rows, names=header), intake.notes[:-1]
    kinds = {graded_kind(column) for column in block} - {"blank"}
    marks = kinds == {"mark"} or intake.hints.layout == "approvals"
    if marks and not stated and not marked_alike(block):
        raise WrongShape("its cells are not marks of one kind")
    cells = list(zip(*(_numerals(column, marks) for column in block), strict=True))
    grid, across = grid_of(rows, header, cells, sheet.header or 0, sheet.delimiter, intake)
    if marks:
        return weighed("approvals", grid, intake)
    # Words in the cells, as in `1 (best)`, say more than the question, and that more than a title.
    worded = {cell for column in block[:20] for cell in column.sample if kind_of(cell) == "place"}
    corner = " ".join(c.heading for c in sheet.columns[:1] if c not in block)
    texts = [" ".join(worded), "rank" if worded else "", question, corner, sheet.titles]
    text = next(filter(words.meaning_of, texts), "")
    if across and (intake.hints.layout or words.meaning_of(text)) == "ranks":
        raise UsageError("both sides rank, so a matrix of ranks needs a row for every agent")
    return by_meaning(("ranks", "weights"), grid, "weight" if across else text, intake, across)


def _numerals(column: Column, marks: bool) -> TextRow:
    if not marks and column.kind == "number" and all(kind_of(c) == "number" for c in column.sample):
        odd = {cell for cell in column.cells if not cell[-1:].isdigit() or not cell[0].isdigit()}
    else:
        odd = set(column.cells)
    own, meant = words.question_and_part(column.heading)[1], {}
    for cell in odd:
        if marks and (cell.casefold() in words.YES or cell == own):
            meant[cell] = "1"
        elif words.is_no_choice(cell) or (marks and cell.casefold() in words.NO):
            meant[cell] = "0" if marks else ""
        elif place := words.place_in(cell):
            meant[cell] = str(place)
    return (
        tuple(map(meant.get, column.cells, column.cells)) if any(meant) or marks else column.cells
    )


def _with_numbered_items(sheet: Sheet, intake: Intake) -> Sheet:
    if intake.hints.layout is None:
        raise UsageError(
            "a matrix needs a header: an empty cell, then the names of the items; to number the "
            "items instead, give --as ranks, --as weights or --as approvals"
        )
    block = sheet.chosen or sheet.free[sheet.names is None and sheet.free[0].kind == "text" :]
    items = intake.items if len(intake.items) == len(block) else range(1, len(block) + 1)
    intake.note(f"it has no header, so its columns stand for {some(list(map(str, items)))}")
    headed = {c: replace(c, heading=str(item)) for c, item in zip(block, items, strict=True)}
    columns = [headed.get(column, column) for column in sheet.columns]
    return replace(sheet, columns=columns, header=0, chosen=list(headed.values()))


def _headed(sheet: Sheet, intake: Intake) -> Sheet:
    """A matrix whose header is all numbers, or a square one that has none."""
    columns, lines = sheet.columns, sheet.lines
    top, starts = [column.cells[0] for column in columns], columns[0].cells
    labelled = columns[0].kind != "number"
    corner = len(columns) > 2 and not top[0].isdecimal() and sorted(top[1:]) == sorted(starts[1:])
    bare = not labelled and len(set(top)) == len(top) == len(lines) - 1
    if corner or (bare and not intake.has_items):
        headings = ["", *top[1:]] if corner else top
        headed = [Column(c.number, h, c.cells[1:]) for c, h in zip(columns, headings, strict=True)]
        now = dict(zip(columns, headed, strict=True))
        said = (sheet.names, sheet.counts, sheet.chosen)
        hinted = (each and [now[column] for column in each if column in now] for each in said)
        return Sheet(headed, lines[1:], lines[0], sheet.titles, sheet.delimiter, *hinted)
    if intake.has_items:
        return _with_numbered_items(sheet, intake)
    numbers = columns[labelled:]
    if labelled and len(numbers) == len(lines) - 1 and not any(top[1:]):  # the lower half
        numbers = [*numbers, Column(len(columns) + 1, "", ("",) * len(lines))]
    if len(numbers) != len(lines):
        shape = f"{len(lines)} rows and {len(numbers)} columns of numbers"
        raise UsageError(f"it has {shape}; a matrix without a header must be square")
    if not labelled:
        intake.note("the rows have no names, so the agents are numbered from 1")
    names = starts if labelled else [str(number) for number in range(1, len(lines) + 1)]
    headed = [replace(column, heading=name) for column, name in zip(numbers, names, strict=True)]
    return replace(sheet, columns=[*columns[:labelled], *headed], header=0, chosen=headed)
