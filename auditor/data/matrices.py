"""A matrix of weights or ranks: a row for each agent, and a column for each option."""

import re
from collections.abc import Sequence

import numpy

from auditor.data.grids import Grid, by_rank, looks_ranked, weighed
from auditor.data.instance import Instance
from auditor.data.intake import Intake, within_limit
from auditor.data.numerals import BLANK, is_numeral, is_word, whole_numbers
from auditor.data.roster import UNKNOWN, Roster, first_rows
from auditor.data.sides import by_sides
from auditor.data.tables import SAMPLE, Row, Table, cell_at, heads_names, most, skip_heading
from auditor.evidence.names import Names
from auditor.model.errors import UsageError

_TOTAL = re.compile(r"(grand )?totals?:?|sum|average|mean", re.I)
_SERIAL = re.compile(r"((student|voter|agent|respondent)[ _]?)?(id|no\.|number)|#", re.I)


class Ambiguous(UsageError):
    """The data can be read in more than one way."""


def read_ranks(table: Table, intake: Intake) -> Instance:
    grid, across = _grid(table, intake)
    if across:
        raise UsageError("both sides rank, so a matrix of ranks needs a row for every agent")
    return by_rank(grid, intake)


def read_weights(table: Table, intake: Intake, stated: bool = True) -> Instance:
    """Unless the layout was `stated`, a matrix that may well hold ranks is refused."""
    grid, across = _grid(table, intake)
    if not stated and not across and (doubt := _doubt(grid)):
        intake.stop_if_mistaken()
        raise Ambiguous(f"{doubt}; say which with --as ranks or --as weights")
    return weighed("weights", grid, intake, halved=across)


def _doubt(grid: Grid) -> str | None:
    cells, square = grid.cells, not grid.names.items
    if not looks_ranked(grid, square):
        return None
    counted = all(
        ranks == list(range(1, len(ranks) + 1))
        for row in cells[:SAMPLE].tolist()
        for ranks in [sorted(cell for cell in row if cell > 0)]
    )
    if counted or not square:
        return "its rows count 1, 2, 3 and so on, so they could be ranks or weights"
    both = (cells > 0) & (cells.T > 0)
    uneven = numpy.triu(both & (cells != cells.T))
    if uneven.sum() < max(2, both.sum() / 8):
        return None
    a, b = divmod(int(uneven.argmax()), len(cells))
    (line, here), (_, there), who = grid.source(a, b), grid.source(b, a), grid.names.agents
    return (
        f"it is not symmetric ({f'in row {line} ' if line else ''}{who[a]} has {here} for "
        f"{who[b]}, who has {there} for {who[a]}), so it could be ranks, or weights with mistakes"
    )


def _grid(table: Table, intake: Intake) -> tuple[Grid, bool]:
    """The grid, and whether the rows are one side of a market and the columns the other."""
    if not table.bare:
        table = skip_heading(table, _titles(table.rows), intake)
    header, labels, body, skip = _parts(table, intake)
    within_limit(max(len(labels), len(header)), "agents or items")
    for kind, name in (("row", labels[-1:]), ("column", header[-1:])):
        if intake.has_items and name and _TOTAL.fullmatch(name[0]):
            raise UsageError(f"the last {kind} ({name[0]!r}) sums up the others; drop it")
    if intake.has_items and not table.bare and header and _SERIAL.fullmatch(header[0]):
        raise UsageError(f"column {skip + 1} ({header[0]!r}) labels the agents; drop it")
    places = first_rows(labels, body.lines, header, intake)
    agents, lines = [labels[p] for p in places], [body.lines[p] for p in places]
    rows = [body.rows[place] for place in places]
    for who, line, row in zip(agents, lines, rows, strict=True):
        if len(row) - skip > len(header):
            intake.mistake(line, f"{who} has {len(row) - skip} cells, for {len(header)} columns")
    roster, top = Roster(agents), table.lines[0]
    across = intake.has_sides and not all(map(roster.knows, header))
    across = across and not most(name in agents for name in header)
    if intake.has_items or across:
        columns = first_rows(header, [top] * len(header), header, intake)
        others = [header[column] for column in columns]
    else:
        columns, others = _matched(header, roster, top, intake), []
    if columns == list(range(len(header))):
        cells = [row[skip : skip + len(header)] for row in rows]
        cells = [row + ("",) * (len(header) - len(row)) for row in cells]
    else:
        cells = [tuple(cell_at(row, skip + column) for column in columns) for row in rows]
    numbers, scale = whole_numbers(cells, table.delimiter)
    if intake.has_items:
        names = Names(tuple(agents), tuple(others))
        return Grid(names, numbers, scale, lambda a, o: (lines[a], cells[a][o])), False
    if across:
        return _across(
            agents,
            others,
            Grid(Names(()), numbers, scale, lambda a, o: (lines[a], cells[a][o])),
            intake,
        ), True
    order = list(range(len(agents)))
    if intake.has_sides:
        order = by_sides(agents, [numpy.flatnonzero(row > 0).tolist() for row in numbers], intake)
        numbers = numbers[numpy.ix_(order, order)]
    names = Names(tuple(agents[agent] for agent in order))
    return Grid(
        names, numbers, scale, lambda a, o: (lines[order[a]], cells[order[a]][order[o]])
    ), False


def _across(first: list[str], second: list[str], block: Grid, intake: Intake) -> Grid:
    half = len(first)
    if half != len(second):
        intake.mistake(0, f"the sides must be of equal size, not {half} and {len(second)}")
    if shared := sorted(set(first) & set(second)):
        intake.mistake(0, f"{shared[0]} is on both sides; give all the agents different names")
    intake.stop_if_mistaken()
    within_limit(2 * half)
    cells = numpy.full((2 * half, 2 * half), BLANK, block.cells.dtype)
    cells[:half, half:] = block.cells
    names = Names((*first, *second))
    return Grid(names, cells, block.scale, lambda a, b: block.source(min(a, b), max(a, b) - half))


def _matched(header: Row, roster: Roster, line: int, intake: Intake) -> list[int]:
    """The column of each agent, since they need not be in the order of the rows."""
    columns: dict[int, int] = {}
    for column, name in enumerate(header):
        # A survey's grid question heads its columns "Rank them [Ann]".
        agent = roster[name if roster.knows(name) else name.rpartition("[")[2].rstrip("]")]
        if agent == UNKNOWN:
            intake.mistake(
                line, f"there is a column but no row for {roster.unknown(name, 'agent')}"
            )
        elif columns.setdefault(agent, column) != column:
            intake.mistake(line, f"the column {name} is repeated")
    for agent, name in enumerate(roster.names):
        if agent not in columns:
            intake.mistake(line, f"{name} has a row but no column")
    if len(columns) < len(roster.names):
        raise intake.refusal()
    return [columns[agent] for agent in range(len(columns))]


def _titles(rows: Sequence[Row]) -> int:
    """How many rows come before the header, or before the numbers if there is none."""
    width = max(map(len, rows[:SAMPLE]))
    for place, row in enumerate(rows[: min(SAMPLE, len(rows) - 1)]):
        following = rows[place + 1]
        if len(row) > 1 and not row[0] and most(row[1:]):
            return place
        if len(row) == 1 and _is_lower_half(rows[place:]):
            return place
        headed = len(following) > 1 and (not following[0] or most(map(is_word, following[1:])))
        if not is_word(row[0]) or (2 * len(row) > width and len(row) > 1 and not headed):
            return place
        if len(row) > 1 and not any(map(is_word, row[1:])) and not headed:
            return place
    return 0


def _is_lower_half(rows: Sequence[Row]) -> bool:
    """Whether each row is a name and a number for each row above it. The first is a lone name.

    If the rows all end alike, that is a diagonal, and the lone cell is a title.
    """
    return len({row[-1] for row in rows[1:SAMPLE]}) > 1 and all(
        len(row) == place + 1 and is_word(row[0]) and not any(map(is_word, row[1:]))
        for place, row in enumerate(rows[:SAMPLE])
    )


def _parts(table: Table, intake: Intake) -> tuple[Row, list[str], Table, int]:
    """The names of the columns and of the rows, the rows, and where their numbers start."""
    first, body = table.rows[0], table.skipping(1)
    starts = [row[0] for row in body.rows]
    worded = most(map(is_word, starts))
    wide = max(map(len, body.rows), default=0)
    if table.bare or (not first[0] and most(first[1:]) and (worded or _same(first[1:], starts))):
        return first[1:], starts, body, 1
    if _same(first, starts) and not (is_numeral(first[0]) and wide <= len(first)):
        return first, starts, body, 1  # no cell above the names
    if most(map(is_word, first[1:])) or (heads_names(first[0]) and len(first) > 1 and first[0]):
        if worded and wide > len(first) and most(len(row) == wide for row in body.rows):
            return first, starts, body, 1
        if worded or heads_names(first[0]) or _same(first[1:], starts):
            return first[1:], starts, body, 1
        if intake.has_items:
            if all(map(str.isdecimal, starts)) and _rises(starts):
                fix = "leave its heading empty if it holds names, or add a column that does"
                raise UsageError(f"column 1 ({first[0][:40]!r}) could be names or an item; {fix}")
            return first, _numbered(len(starts), intake), body, 0
        return first, _rows_as_columns(first, body), body, 0
    if is_word(first[0]) and _same(first[1:], starts):
        return first[1:], starts, body, 1
    if not first[0] and (intake.has_items or intake.has_sides) and most(first[1:]):
        return first[1:], starts, body, 1
    if intake.has_items:
        raise UsageError("a matrix needs a header: an empty cell, then the names of the items")
    if not worded and len(first) == len(starts) == wide and len(set(first)) == wide:
        return first, list(first), body, 0
    skip = int(worded)
    labels = [first[0], *starts] if worded else _numbered(len(table.rows), intake)
    if max(wide, len(first)) - skip != len(labels) and not _is_lower_half(table.rows):
        shape = f"{len(labels)} rows and {max(wide, len(first)) - skip} columns of numbers"
        raise UsageError(f"it has {shape}; a matrix without a header must be square")
    return tuple(labels), labels, table, skip


def _rises(numerals: Sequence[str]) -> bool:
    keys = [(len(numeral), numeral) for numeral in numerals]
    return len(keys) > 2 and keys == sorted(set(keys))


def _same(header: Sequence[str], labels: Sequence[str]) -> bool:
    roster = Roster(labels)
    return sorted(roster[name] for name in header) == list(range(len(labels)))


def _rows_as_columns(header: Row, body: Table) -> list[str]:
    if len(header) != len(body.rows):
        raise UsageError(f"its header has {len(header)} names, for {len(body.rows)} rows")
    return list(header)


def _numbered(count: int, intake: Intake) -> list[str]:
    intake.note("the rows have no names, so the agents are numbered from 1")
    return [str(number) for number in range(1, count + 1)]
