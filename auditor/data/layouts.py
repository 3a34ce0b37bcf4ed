"""Telling the layout of a table from its shape, and reading it."""

from collections import Counter
from collections.abc import Callable
from copy import copy

from auditor.data.edges import read_edges
from auditor.data.instance import Instance
from auditor.data.intake import Intake, TooLarge
from auditor.data.matrices import Ambiguous, read_ranks, read_weights
from auditor.data.numerals import is_blank, is_numeral, is_word
from auditor.data.rankings import read_rankings
from auditor.data.roster import Roster
from auditor.data.tables import SAMPLE, Table, heads_choices, most
from auditor.model.errors import UsageError

READERS: dict[str, Callable[[Table, Intake], Instance]] = {
    "rankings": read_rankings,
    "weights": read_weights,
    "ranks": read_ranks,
    "edges": read_edges,
}
_GLANCE = 20  # cells of a row
#: Each layout in a few words.
LAYOUTS = {
    "rankings": "rankings",
    "weights": "a weight matrix",
    "ranks": "a rank matrix",
    "edges": "an edge list",
    "tsplib": "TSPLIB",
    "preflib": "PrefLib",
    "counterexample": "a counterexample",
}


def read_guessed(layout: str, table: Table, intake: Intake) -> Instance:
    """Read in a layout that the user did not name, and so say which if that fails."""
    try:
        if layout == "weights":
            return read_weights(table, copy(intake), stated=False)
        return READERS[layout](table, copy(intake))
    except (TooLarge, Ambiguous):
        raise
    except UsageError as error:
        raise UsageError(f"read as {LAYOUTS[layout]} (see --as), {error}") from None


def read_any(table: Table, intake: Intake) -> Instance:
    """The instance under the one layout that fits."""
    layouts, found, errors = _plausible(table, intake), [], []
    for layout in layouts:
        try:
            found.append(read_guessed(layout, table, intake))
        except TooLarge:
            raise
        except UsageError as error:
            errors.append(error)
    fitting = [instance.layout for instance in found]
    if any(isinstance(error, Ambiguous) for error in errors) and found:
        fitting += [layout for layout in ("ranks", "weights") if _fits(layout, table, intake)]
    # Any numbers make weights for items, so that they can be read as such shows nothing.
    elif fitting == ["weights"] and intake.has_items:
        fitting = layouts
    if len(fitting) > 1:
        choices = " or ".join(f"--as {layout}" for layout in fitting)
        raise UsageError(f"its layout is ambiguous; say which it is with {choices}")
    if not found:
        raise errors[0]
    return found[0]


def _fits(layout: str, table: Table, intake: Intake) -> bool:
    try:
        READERS[layout](table, copy(intake))
    except UsageError:
        return False
    return True


def _plausible(table: Table, intake: Intake) -> list[str]:
    """The layouts that have this shape, allowing for mistakes. The likeliest is first."""
    rows = [row for row in table.rows[-SAMPLE:] if len(row) > 1]
    # Titles and headers are words in any layout, so leading rows of words do not count.
    worded = [most(is_word(c) for c in row[1:][-_GLANCE:] if not is_blank(c)) for row in rows]
    numeric = [row for row, words in zip(rows, worded, strict=True) if not words]
    last = rows[len(rows) // 2 :]
    triples = most(len(row) == 3 for row in last)
    if triples and most(is_numeral(row[2]) and is_word(row[1]) for row in last if len(row) == 3):
        return ["edges"]
    # An edge list with columns to spare: two names and a number, and the first name repeats.
    spare = most(len(row) > 3 and is_word(row[1]) and is_numeral(row[2]) for row in last)
    if spare and len({row[0] for row in rows}) < len(rows) - 1:
        return ["edges"]
    headed = any(len(row) > 1 and heads_choices(row[1]) for row in table.rows[:3])
    if headed or not numeric or most(worded[len(rows) // 2 :]):
        return ["rankings"]
    starts = [row[0] for row in numeric]
    repeats = len(set(starts)) < len(starts)
    listed = ["edges"] if triples and (repeats or len(numeric) == 1) else []
    if intake.has_items:
        [(_, same)] = Counter(frozenset(row[1:]) for row in numeric).most_common(1)
        [(_, ballots)] = Counter(frozenset(row) for row in numeric).most_common(1)
        strict = most(len(set(row[1:])) == len(row) - 1 for row in numeric)
        lists = strict and max(same, ballots) > max(len(numeric) / 2, 1)
    else:
        roster = Roster([row[0] for row in table.rows])
        lists = most(roster.knows(cell) for row in numeric for cell in row[1:_GLANCE] if cell)
    # Only a matrix leaves the corner of its header empty.
    if not listed and any(not row[0] and most(row[1:]) for row in table.rows[:SAMPLE]):
        return ["weights", *["rankings"] * (lists and not intake.has_items)]
    others = [*listed, *["rankings"] * lists]
    hollow = all(row[place : place + 1] == ("0",) for place, row in enumerate(table.rows[:SAMPLE]))
    return ["weights", *others] if hollow else [*others, "weights"]
