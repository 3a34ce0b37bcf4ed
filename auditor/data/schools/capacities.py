"""The schools, each with its number of seats."""

from collections.abc import Mapping, Sequence
from typing import Any

from auditor.data import words
from auditor.data.formats.structures import Cells, is_list
from auditor.data.intake import Intake
from auditor.data.layouts.agents import set_aside
from auditor.data.layouts.columns import span
from auditor.data.layouts.sheets import sheet_of
from auditor.data.numerals import whole_number
from auditor.data.sources import Workbook
from auditor.data.spelling import first_rows
from auditor.data.tables import TextRow, TextTable
from auditor.model.errors import UsageError


def read_capacities(content: Any, listed: frozenset[str], intake: Intake) -> dict[str, int]:
    """`listed` is what the students call the schools, folded, for a table with names and codes."""
    if isinstance(content, Workbook):
        if len(content) > 1:
            raise UsageError("it has several sheets; save the capacities in a file of their own")
        [content] = content.values()
    if isinstance(content, TextTable):
        schools, seats, lines = _columns(content, listed, intake)
    elif isinstance(content, Mapping) or is_list(content):
        given = content if isinstance(content, Mapping) else dict(enumerate(content))
        schools, seats = (Cells().row(part, "it") for part in (given, given.values()))
        lines = [0] * len(schools)
    else:
        raise UsageError("it must give each school a number of seats")
    found = {}
    for at in first_rows(schools, lines, (), intake):
        found[schools[at]] = whole_number(seats[at]) or 0
        if whole_number(seats[at]) is None:
            fault = f"the capacity of {schools[at]} is not a whole number: {seats[at][:40]!r}"
            intake.mistake(lines[at], fault)
    if not schools:
        raise UsageError("it names no school")
    intake.raise_if_mistakes()
    return found


def _columns(
    table: TextTable, listed: frozenset[str], intake: Intake
) -> tuple[TextRow, TextRow, Sequence[int]]:
    numbers = [[whole_number(cell) is not None for cell in row] for row in table.rows[:3]]
    if len(numbers) == 2 and not any(numbers[0]) and all(numbers[1][1:]):
        table = table.turned() if numbers[1][0] or len(numbers[1]) > 2 else table
    sheet = sheet_of(table, intake)
    seats = [c for c in sheet.columns if words.SEATS.fullmatch(c.heading.replace("_", " "))]
    seats = seats or [c for c in sheet.columns[1:] if c.kind == "number"]
    if len(seats) != 1:
        found = f"columns {span(seats)} could all hold" if seats else "no column holds"
        raise UsageError(f"{found} the capacities; keep one column of them, headed 'capacity'")
    others = [column for column in sheet.columns if column not in seats]
    labels = [c for c in others if c.is_headed(words.OPTION) or words.heads_names(c.heading)]
    best = max([*labels, *others], key=lambda column: len(column.values & listed))
    set_aside([c for c in others if c is not best and not words.place_headed(c.heading)], intake)
    return best.cells, seats[0].cells, sheet.lines
