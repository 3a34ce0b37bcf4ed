"""Where the data of a table starts. A row above it must be known for a title or a header."""

import re
from collections.abc import Sequence

from auditor.data import words
from auditor.data.intake import Ambiguous, Intake
from auditor.data.layouts.columns import OR_GRADES, kind_of, usual_kind
from auditor.data.spelling import folded
from auditor.data.tables import SAMPLE, TextRow, TextTable, cell_at, most, shown, trimmed
from auditor.model.errors import UsageError

_LATEST = 30  # rows that may come before the data
_GLANCE = 40  # cells of a row that are compared with their columns
_MANY = 10  # rows


def find_header(table: TextTable, intake: Intake) -> tuple[int, TextRow]:
    """How many rows come before the data, and the headings, if there are any."""
    rows, said = table.rows, intake.hints.header
    if said == 0:
        return 0, ()
    if said is None and (stacked := _above_ovals(rows)):
        return stacked
    if said is not None and said not in table.lines:
        raise UsageError(f"--header names row {said}, which is empty")
    at = _header(rows, intake) if said is None else table.lines.index(said)
    if at is None and (grades := set(map(folded, intake.hints.declared("grades")))):
        first = next((n for n, row in enumerate(rows) if grades & set(map(folded, row[1:]))), 0)
        at = first - 1 if first else None
    if at is None:
        return _unheaded(table, intake)
    start, header = at + 1, rows[at]
    # Qualtrics has a row of codes, one of questions, and one of its own IDs.
    for ids, row in enumerate(rows[start : start + 2], start):
        if any(cell.startswith('{"ImportId"') for cell in row):
            return ids + 1, rows[ids - 1]
    while start < len(rows) - 1 and _is_second_header(rows[start], rows[start + 1 :], intake):
        header = _joined(header, rows[start]) if header[0] and not rows[start][0] else rows[start]
        start += 1
    return start, header


def _above_ovals(rows: Sequence[TextRow]) -> tuple[int, TextRow] | None:
    """Dominion's CSV has a row of contests, one of `Ann(1)`, and one of parties and headings."""
    for at, (upper, row, lower) in enumerate(zip(rows[:3], rows[1:], rows[2:-1], strict=False)):
        is_ovals = not row[0] and most(re.search(r"\(\d+\)$", cell) for cell in row if cell)
        if is_ovals and "number" not in map(kind_of, lower):
            named = (f"{cell_at(upper, n)}: {cell}" if cell else "" for n, cell in enumerate(row))
            return at + 3, tuple(cell or cell_at(lower, n) for n, cell in enumerate(named))
    return None


def is_title(cell: str, rows: Sequence[TextRow]) -> bool:
    """Whether a cell alone in its row is unlike the names that start the other rows."""
    starts = [row[0] for row in rows[-SAMPLE:]]
    for sign in (words.TITLE, words.RANKING):
        if sign.search(cell) and not any(map(sign.search, starts)):
            return True
    # Where other rows list nothing, one more word than their names have shows little.
    spare = any(len(row) == 1 for row in rows[1:][-SAMPLE:])
    return len(cell.split()) > max(len(start.split()) for start in starts) + spare


def _header(rows: Sequence[TextRow], intake: Intake) -> int | None:
    """The first row that is known for a header, unless a whole row of data comes before it."""
    widest = 0
    for at, row in enumerate(rows[: min(_LATEST, len(rows) - 1)]):
        below = rows[at + 1 :]
        if len(row) > widest and _is_header(row, below, intake):
            return at
        if _is_numeric(row) or _recurs(row, below[:SAMPLE]):
            widest = max(widest, len(row))
    return None


def _is_header(row: TextRow, below: Sequence[TextRow], intake: Intake) -> bool:
    sample = [other for other in below[:SAMPLE] if other != row]
    if not sample:
        return False
    if len(row) == 1:
        lone = all(len(other) == 1 for other in sample)
        return lone and bool(words.RANKING.search(row[0]))
    columns = [[cell_at(other, at) for other in sample] for at in range(min(len(row), _GLANCE))]
    fresh = [cell for cell, column in zip(row, columns, strict=False) if cell not in column]
    kinds = [(kind_of(c), usual_kind(column)) for c, column in zip(row, columns, strict=False)]
    typed = [(own, usual) for own, usual in kinds if usual not in ("text", "blank")]
    if any(words.heads_names(cell) or words.TIME.fullmatch(cell) for cell in fresh):
        return not any(row[0] in other[1:] for other in sample)
    if any(words.place_headed(c) and u != "place" for c, (_, u) in zip(row, kinds, strict=False)):
        return any(map(words.place_headed, fresh)) and not most(map(words.place_headed, columns[0]))
    if (
        _is_series(row, sample)
        and not any(row[0] in other for other in sample)
        and not _is_like(row, below)
    ):
        return True
    corners = [words.COUNT, words.RANKING, *([words.OPTION] if intake.of_priorities else [])]
    if any(corner.fullmatch(row[0]) for corner in corners):
        return row[0] in fresh
    if intake.of_priorities and sum(folded(cell) in intake.mentioned for cell in row) > 1:
        return not any(folded(cell) in intake.mentioned for cell in columns[0])
    if not row[0]:
        return bool(typed) or not _is_like(row, below)
    if most(words.place_headed(cell) for cell in columns[0]) and not words.place_headed(row[0]):
        return True
    differ = [own != usual and own in ("text", "time", "email", "mark") for own, usual in typed]
    unlike = sum(differ) > sum(own == usual for own, usual in typed)
    clear = len(typed) > 1 and all(differ)
    return unlike and (clear or not _is_like(row, below)) and 2 * len(row) > max(map(len, sample))


def _is_second_header(row: TextRow, below: Sequence[TextRow], intake: Intake) -> bool:
    if set(map(kind_of, row)) - {"blank"} != {"text"} or _is_like(row, below):
        return False
    graded = any(kind_of(cell) in ("number", "place", "time") for cell in below[-1])
    signs = (words.heads_names, words.TIME.fullmatch, lambda c: words.question_and_part(c)[0])
    worded = not row[0] or any(sign(cell) for sign in signs for cell in row[:_GLANCE])
    return graded and worded and _is_header(row, below, intake)


def _is_series(row: TextRow, sample: Sequence[TextRow]) -> bool:
    """Whether it numbers columns, as `Topic 1, Topic 2` does, in words that no other row has."""
    series = [words.numbered(cell) for cell in row[:_GLANCE]]
    runs = zip(series, series[1:], strict=False)
    for at, (one, two) in enumerate(runs):
        if one and one[1] == 1 and two == (one[0], 2):
            stems = (words.numbered(cell) for other in sample for cell in other[at : at + _GLANCE])
            if all(found is None or found[0] != one[0] for found in stems):
                return True
            return at > 0 and kind_of(row[0]) == "text" and kind_of(sample[-1][0]) == "number"
    return False


def _is_like(row: TextRow, below: Sequence[TextRow]) -> bool:
    """Whether a word of the row comes again in its own column."""
    named = [(at, cell) for at, cell in enumerate(row[:_GLANCE]) if kind_of(cell) == "text"]
    return any(cell_at(other, at) == cell for other in below[:SAMPLE] for at, cell in named)


def _recurs(row: TextRow, below: Sequence[TextRow]) -> bool:
    """Whether the row shares a name or a number with another."""
    own = {folded(part.strip()) for cell in row for part in cell.replace(";", ">").split(">")}
    cells = set[str]().union(*below)
    parts = (part for cell in cells for part in cell.replace(";", ">").split(">"))
    return any(kind_of(part) != "blank" and folded(part.strip()) in own for part in parts)


def _is_numeric(row: TextRow) -> bool:
    return any(kind_of(cell) in ("number", "place") for cell in row[1:_GLANCE])


def _joined(upper: TextRow, lower: TextRow) -> TextRow:
    """A question stands above the first of its parts only."""
    headings, question = [], ""
    for at in range(max(len(upper), len(lower))):
        question, part = cell_at(upper, at) or question, cell_at(lower, at)
        alone = not part or part.endswith("Response")
        headings.append(cell_at(upper, at) if alone else f"{question} [{part}]")
    return trimmed(headings)


def _unheaded(table: TextTable, intake: Intake) -> tuple[int, TextRow]:
    """Leading rows that share nothing with the rest are titles, an unusual header, or data."""
    rows = table.rows
    for at, row in enumerate(rows[: min(_LATEST, len(rows) - 1)]):
        below = rows[at + 1 :]
        matrix = (
            (intake.of_priorities or not intake.has_items)
            and _is_numeric(row)
            and _is_numeric(below[-1])
        )
        known = folded(row[0]) in intake.mentioned or not set(row).isdisjoint(intake.items)
        if matrix or known or _recurs(row, below) or _starts_half(rows[at:]):
            return at, ()
        narrow = len(row) < min(map(len, below[-SAMPLE:]))
        if len(row) == 1 or narrow:
            # Where agents rank one another, one whom nobody ranks is hardly one of them.
            full = not intake.has_items and any(len(other) >= len(below) for other in below)
            numeric = usual_kind(below[-1][1:]) == "number" and intake.has_items
            apart = (
                table.lines[at + 1] > table.lines[at] + 1 and table.lines[-1] < 2 * len(rows) - 1
            )
            if full or numeric or apart or (len(row) == 1 and _are_complete(below, intake)):
                continue
            if is_title(text := " ".join(row), below):
                if len(row) > 1 and intake.has_items and not words.TITLE.search(text):
                    raise _is_it_data(row, table.lines[at])
                continue
            if len(row) == 1 and intake.has_items and not intake.of_priorities and narrow:
                raise _is_it_data(row, table.lines[at])
        if len(row) > 1 and _heads_choices(row, below, table.lines[at], intake):
            return at + 1, row
        fix = f"if it is a header or a title, give --header {table.lines[at]}"
        intake.doubt(f"row {table.lines[at]} shares nothing with the others, and was kept; {fix}")
        return at, ()
    return 0, ()


def _are_complete(rows: Sequence[TextRow], intake: Intake) -> bool:
    """Whether all the rows list the same options, or those of a side do, with or without names."""
    lists = ({frozenset(row[start:]) for row in rows[:SAMPLE]} for start in (0, 1))
    same = any(len(sets) == 1 + intake.has_sides and min(map(len, sets)) > 1 for sets in lists)
    return same and len(rows) > 1 + intake.has_sides


def _starts_half(rows: Sequence[TextRow]) -> bool:
    """Whether each row is a name and a number for each row above it, so the first is a lone name.

    If the rows all end alike, that is a diagonal, and the lone cell is a title.
    """
    return len({row[-1] for row in rows[1:SAMPLE]}) > 1 and all(
        len(row) == at + 1 and all(kind_of(cell) == "number" for cell in row[1:])
        for at, row in enumerate(rows[:SAMPLE])
    )


def _heads_choices(row: TextRow, below: Sequence[TextRow], line: int, intake: Intake) -> bool:
    if len(below[-1]) == 3 and kind_of(below[-1][1]) == "text" and _is_numeric(row):
        return False  # the first of some pairs, each with its number
    for at, cell in enumerate(row[:_GLANCE]):
        if words.RANKING.search(cell) and any({*";>"} & {*cell_at(r, at)} for r in below[:SAMPLE]):
            return True
    if not intake.has_items or intake.items:
        return True
    if most(map(words.CHOICES.search, row[1:])):
        # `Best dish, Next dish` heads choices, and `First Aid, Best Buddies` may be two of them.
        rest = {folded(words.ONLY_CHOICES.sub("", cell)) for cell in row[1:]}
        if len(rest - {""}) > 1:
            raise _is_it_data(row, line)
        return True
    lists, sample = [frozenset(other[1:]) for other in below], below[:SAMPLE]
    if len(set(lists)) == 1 and (len(lists) >= _MANY or _share_a_word(row[1:], sample)):
        return True
    if _is_numeric(row) or not _is_explained(row, below):
        raise _is_it_data(row, line)
    return False


def _share_a_word(cells: TextRow, sample: Sequence[TextRow]) -> bool:
    """Whether they are worded alike, as `Main task, Spare task` are, in a word that no row has."""
    shared = set.intersection(*(set(folded(cell).split()) for cell in cells))
    used = {word for row in sample for cell in row for word in folded(cell).split()}
    return len(cells) > 2 and bool(shared - used)


def _is_explained(row: TextRow, below: Sequence[TextRow]) -> bool:
    """Whether the table itself explains a first row with choices that no other row has."""
    sample = below[:SAMPLE]
    if most(not _recurs(r, [*sample[:at], *sample[at + 1 :]]) for at, r in enumerate(sample)):
        return True  # that is usual here
    stems = [
        {n[0] for r in rows for c in r[1:] if (n := words.numbered(c))} for rows in ([row], sample)
    ]
    return bool(stems[0] & stems[1])  # its Lab A is like their Lab C


def _is_it_data(row: TextRow, line: int) -> Ambiguous:
    return Ambiguous(
        f"row {line} ({shown(row)}) shares nothing with the others; give --header {line} if it is "
        f"a header or a title, or --header 0 if it is data{OR_GRADES * (len(row) > 1)}"
    )
