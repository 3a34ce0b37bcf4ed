"""From pairs of names, each with a number, to a grid."""

from collections.abc import Sequence

import numpy

from auditor.data.dataset import Answers
from auditor.data.grades import by_meaning
from auditor.data.grids import Grid
from auditor.data.intake import MOST_LISTED, Intake, within_places
from auditor.data.numerals import BLANK, whole_numbers
from auditor.data.sides import by_sides
from auditor.data.spelling import NameIndex, distinct
from auditor.data.tables import TextRow
from auditor.model.names import Names

PAIR_LAYOUTS = "rank-rows", "edges"


def from_pairs(
    left: TextRow,
    right: TextRow,
    texts: TextRow,
    lines: Sequence[int],
    delimiter: str,
    text: str,
    intake: Intake,
) -> Answers:
    """`text` is what is said about the numbers."""
    if "" in left or "" in right:
        for line, *row in zip(lines, left, right, texts, strict=True):
            if not (row[0] and row[1]):
                shown = ", ".join(filter(None, row))[:60]
                intake.mistake(line, f"{shown!r} is not two names and a weight")
        raise intake.refusal()
    names, first_side = _names(left, right, intake)
    within_places(len(names.agents), len(names.options))
    agents, options = NameIndex(names.agents), NameIndex(names.options)
    ends = numpy.array([[agents[name] for name in left], [options[name] for name in right]], int)
    [values], scale = whole_numbers([texts], delimiter)
    origin = numpy.full((len(names.agents), len(names.options)), -1, numpy.int32)
    pairs, firsts = numpy.unique(ends[0] * len(names.options) + ends[1], return_index=True)
    origin.flat[pairs] = firsts
    first = origin[ends[0], ends[1]]
    for place in numpy.flatnonzero(values != values[first])[:MOST_LISTED].tolist():
        twice = f"{left[place]}-{right[place]} is given twice"
        both = f"{texts[first[place]][:40]!r} and as {texts[place][:40]!r}"
        intake.mistake(lines[place], f"{twice}, as {both}")
    if not names.items:
        for place in numpy.flatnonzero((ends[0] == ends[1]) & (values > 0))[:MOST_LISTED].tolist():
            intake.mistake(lines[place], f"{left[place]} has a weight for themselves")

    def source(agent: int, option: int) -> tuple[int, str]:
        place = origin[agent, option]
        place = origin[option, agent] if place < 0 and not names.items else place
        return (0, "") if place < 0 else (lines[place], texts[place])

    cells = numpy.append(values, values.dtype.type(BLANK))[origin]
    # Agents who rank one another do so both ways, so pairs that come once hold no ranks.
    if not names.items and not ((cells > 0) & (cells.T > 0)).any() and not intake.of_priorities:
        text = "weight"
    grid = Grid(names, cells, scale, source, None, first_side)
    return by_meaning(PAIR_LAYOUTS, grid, text, intake, halved=True)


def _names(left: TextRow, right: TextRow, intake: Intake) -> tuple[Names, int | None]:
    """In the order in which they first appear, and the size of the first side."""
    first, second = distinct(left), distinct(right)
    intake.within_limits(len(first), len(second))
    if intake.has_items:
        return Names(tuple(first), tuple(second)), None
    if intake.has_sides and set(first).isdisjoint(second):
        return Names((*first, *second)), len(first)
    agents = distinct(name for pair in zip(left, right, strict=True) for name in pair)
    intake.within_limits(len(agents), 0)
    if not intake.has_sides:
        return Names(tuple(agents)), None
    index, linked = NameIndex(agents), [list[int]() for _ in agents]
    for a, b in zip(left, right, strict=True):
        linked[index[a]].append(index[b])
        linked[index[b]].append(index[a])
    order, half = by_sides(agents, linked, [], intake)
    return Names(tuple(agents[agent] for agent in order)), half
