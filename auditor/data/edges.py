"""An edge list: two names and a weight in each row."""

import numpy

from auditor.data.grids import Grid, weighed
from auditor.data.instance import Instance
from auditor.data.intake import MOST_TOLD, Intake, within_limit
from auditor.data.numerals import BLANK, is_numeral, is_word, whole_numbers
from auditor.data.roster import Roster, distinct
from auditor.data.sides import by_sides
from auditor.data.tables import SAMPLE, Table, cell_at, skip_heading
from auditor.evidence.names import Names


def read_edges(table: Table, intake: Intake) -> Instance:
    if not table.bare:
        table = skip_heading(table, _headings(table), intake)
    for line, row in zip(table.lines, table.rows, strict=True):
        if not (2 <= len(row) <= 3 and row[0] and row[1]):
            intake.mistake(line, f"{', '.join(row)[:60]!r} is not two names and a weight")
    kept = [place for place, row in enumerate(table.rows) if len(row) > 1 and row[0] and row[1]]
    left, right, texts = ([cell_at(table.rows[p], column) for p in kept] for column in range(3))
    names = _names(left, right, intake)
    agents, options = Roster(names.agents), Roster(names.options)
    ends = numpy.array([[agents[name] for name in left], [options[name] for name in right]], int)
    [values], scale = whole_numbers([texts], table.delimiter)
    origin = numpy.full((len(names.agents), len(names.options)), -1, numpy.int32)
    pairs, firsts = numpy.unique(ends[0] * len(names.options) + ends[1], return_index=True)
    origin.flat[pairs] = firsts
    first = origin[ends[0], ends[1]]
    for place in numpy.flatnonzero(values != values[first])[:MOST_TOLD].tolist():
        twice = f"{left[place]}-{right[place]} is given twice"
        both = f"{texts[first[place]][:40]!r} and as {texts[place][:40]!r}"
        intake.mistake(table.lines[kept[place]], f"{twice}, as {both}")
    if not names.items:
        for place in numpy.flatnonzero((ends[0] == ends[1]) & (values > 0))[:MOST_TOLD].tolist():
            intake.mistake(table.lines[kept[place]], f"{left[place]} has a weight for themselves")

    def source(agent: int, option: int) -> tuple[int, str]:
        place = origin[agent, option]
        place = origin[option, agent] if place < 0 and not names.items else place
        return (0, "") if place < 0 else (table.lines[kept[place]], texts[place])

    cells = numpy.append(values, values.dtype.type(BLANK))[origin]
    return weighed("edges", Grid(names, cells, scale, source), intake, halved=True)


def _headings(table: Table) -> int:
    """A leading row is a title or header if it has no weight, and its names are in no other."""
    for place, row in enumerate(table.rows[:SAMPLE]):
        later = table.rows[place + 1 :]
        headed = any(is_word(cell_at(other, 2)) for other in later[:1])
        if len(row) >= 3 and is_numeral(row[2]) and not headed:
            return place
        if len(row) > 1 and any(row[0] in other[:2] for other in later if len(other) > 1):
            return place
        if len(row) == 3 and is_word(row[1]) and any(row[1] in other[:2] for other in later):
            return place
    return 0


def _names(left: list[str], right: list[str], intake: Intake) -> Names:
    """In the order in which they first appear."""
    first, second = distinct(left), distinct(right)
    within_limit(max(len(first), len(second)), "agents or items")
    if intake.has_items:
        return Names(tuple(first), tuple(second))
    apart = len(first) == len(second) and set(first).isdisjoint(second)
    if intake.has_sides and apart and len(left) <= len(first) * len(second):
        return Names((*first, *second))
    agents = distinct(name for pair in zip(left, right, strict=True) for name in pair)
    within_limit(len(agents))
    if intake.has_sides:
        roster, linked = Roster(agents), [list[int]() for _ in agents]
        for a, b in zip(left, right, strict=True):
            linked[roster[a]].append(roster[b])
            linked[roster[b]].append(roster[a])
        agents = [agents[agent] for agent in by_sides(agents, linked, intake)]
    return Names(tuple(agents))
