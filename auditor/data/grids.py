"""A number for each agent and option, with the names of both. All numeric layouts come here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy

from auditor.data.dataset import Answers, Rows, StatedOrder
from auditor.data.intake import Intake
from auditor.data.lists import named_rows
from auditor.data.numerals import BLANK, whole_numbers
from auditor.data.sides import by_sides
from auditor.data.spelling import UNKNOWN, NameIndex, first_rows
from auditor.data.tables import TextRow, most
from auditor.model.errors import UsageError
from auditor.model.names import Names


@dataclass(frozen=True)
class Grid:
    names: Names
    #: For each agent and option, a whole number over `scale`, or `BLANK`, `NEGATIVE` or `GARBLED`.
    cells: Any
    scale: int
    #: The row of the file that has a cell, and its text.
    source: Callable[[int, int], tuple[int, str]]
    counts: Sequence[int] | None = None
    first_side: int | None = None

    def answers(self, layout: str, orders: Sequence[StatedOrder], values: Any = None) -> Answers:
        lines = [self.source(agent, 0)[0] for agent in range(len(orders))]
        parts = self.counts, values, self.scale, self.first_side
        return Answers(layout, self.names, lines, orders, *parts)


def grid_of(
    rows: Rows, header: TextRow, cells: Sequence[TextRow], top: int, delimiter: str, intake: Intake
) -> tuple[Grid, bool]:
    """The grid, and whether the rows are one side of a market and the columns the other."""
    intake.within_limits(len(cells), len(header))
    places = named_rows(rows, set(header), intake)
    agents, lines = [rows.names[at] for at in places], [rows.lines[at] for at in places]
    index = NameIndex(agents if not intake.has_items else [])
    across = intake.has_sides and not all(map(index.knows, header))
    across = across and not most(name in agents for name in header)
    if intake.has_items or across:
        columns = first_rows(header, [top] * len(header), header, intake)
    else:
        columns = _matched(header, cells, rows, index, top, intake)
    if not columns:
        raise (
            intake.refusal() if intake.mistakes else UsageError("it has no column for an option")
        )
    others, kept = [header[column] for column in columns], [cells[at] for at in places]
    if columns != list(range(len(header))):
        kept = [tuple(row[column] for column in columns) for row in kept]
    numbers, scale = whole_numbers(kept, delimiter)
    grid = Grid(Names(tuple(agents)), numbers, scale, lambda a, o: (lines[a], kept[a][o]))
    if intake.has_items:
        counts = None if rows.counts is None else [rows.counts[at] for at in places]
        return replace(grid, names=Names(tuple(agents), tuple(others)), counts=counts), False
    if across:
        return _across(grid, others, intake), True
    if not intake.has_sides:
        return grid, False
    linked = [numpy.flatnonzero(row > 0).tolist() for row in numbers]
    links = sum(len(row) - (agent in row) for agent, row in enumerate(linked))
    if 2 * links > len(agents) ** 2 + 2:  # too many to be all across, so they show no sides
        linked = [[] for _ in linked]
    order, half = by_sides(agents, linked, [], intake)

    def source(a: int, b: int) -> tuple[int, str]:
        return grid.source(order[a], order[b])

    names = Names(tuple(agents[agent] for agent in order))
    return Grid(names, numbers[numpy.ix_(order, order)], scale, source, None, half), False


def _across(block: Grid, second: Sequence[str], intake: Intake) -> Grid:
    first = block.names.agents
    half, n = len(first), len(first) + len(second)
    if shared := sorted(set(first) & set(second)):
        intake.mistake(0, f"{shared[0]} is on both sides; give all the agents different names")
    intake.raise_if_mistakes()
    intake.within_limits(n, 0)
    cells = numpy.full((n, n), BLANK, block.cells.dtype)
    cells[:half, half:] = block.cells

    def source(a: int, b: int) -> tuple[int, str]:
        return block.source(min(a, b, half - 1), max(a, b, half) - half)

    return Grid(Names((*first, *second)), cells, block.scale, source, None, half)


def _matched(
    header: TextRow,
    cells: Sequence[TextRow],
    rows: Rows,
    index: NameIndex,
    line: int,
    intake: Intake,
) -> list[int]:
    """The column of each agent, since they need not be in the order of the rows."""
    columns: dict[int, int] = {}
    for column, name in enumerate(header):
        if not name:
            for who, at, row in zip(rows.names, rows.lines, cells, strict=True):
                if row[column]:
                    intake.mistake(at, f"{who} has {row[column][:40]!r} under no heading")
        elif (agent := index[name]) == UNKNOWN:
            intake.mistake(line, f"there is a column but no row for {index.unknown(name, 'agent')}")
        elif columns.setdefault(agent, column) != column:
            intake.mistake(line, f"the column {name} is repeated")
    for agent, name in enumerate(index.names):
        if agent not in columns:
            intake.mistake(line, f"{name} has a row but no column")
    if len(columns) < len(index.names):
        raise intake.refusal()
    return [columns[agent] for agent in range(len(columns))]
