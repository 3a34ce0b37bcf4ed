"""A table as its header and its columns of data, with every other row accounted for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from auditor.data import words
from auditor.data.intake import Intake, some
from auditor.data.layouts.columns import Column, kind_of, picked
from auditor.data.layouts.headers import find_header
from auditor.data.layouts.rows import data_rows, note_row, without_comments
from auditor.data.spelling import folded
from auditor.data.tables import SAMPLE, TextRow, TextTable, cell_at, columns_of, most, trimmed
from auditor.model.errors import UsageError


@dataclass(frozen=True)
class Sheet:
    #: Without those that have neither a heading nor a cell.
    columns: list[Column]
    #: Where each row of data is in the file.
    lines: Sequence[int]
    #: Where the header is, or `None` if there is none.
    header: int | None
    titles: str
    delimiter: str
    #: The columns that the user named. An empty list stands for "none".
    names: list[Column] | None = None
    counts: list[Column] | None = None
    chosen: list[Column] | None = None

    @property
    def free(self) -> list[Column]:
        """The columns that the user has not said are names or counts."""
        taken = [*(self.names or []), *(self.counts or [])]
        return [column for column in self.columns if column not in taken]


def sheet_of(table: TextTable, intake: Intake) -> Sheet:
    table, margin = _without_margin(without_comments(table, intake))
    if len(table.rows) == 1 and any(map(words.heads_names, table.rows[0])):
        raise UsageError("it has no rows below its header")
    start, header = find_header(table, intake)
    top = start - 1 if header else start
    titles = " ".join(cell for row in table.rows[:top] for cell in row)
    if _is_on_its_side(header, table.rows[start:], intake):
        for line, row in zip(table.lines[:top], table.rows, strict=False):
            note_row(line, row, "a title", intake)
        intake.note("each agent has a column, so the table was read with its columns as rows")
        table, margin = TextTable(table.rows[top:], table.lines[top:], table.delimiter).turned(), 0
        start, header = (0, ()) if folded(header[0]) in intake.mentioned else (1, table.rows[0])
    for line, row in zip(table.lines[:start], table.rows, strict=False):
        heads = header and len(row) > 1 and 2 * len(row) > len(header)
        note_row(line, row, "a header" if heads or row == header else "a title", intake)
    kept = data_rows(table, start, header, intake)
    rows = [table.rows[at] for at in kept]
    if not rows:
        raise UsageError("it has no rows below its header")
    header = _aligned(header, rows)
    cells = [("",) * len(rows)] * margin + columns_of(rows, len(header))
    headings = ("",) * margin + header
    columns = [Column(at + 1, cell_at(headings, at), each) for at, each in enumerate(cells)]
    if intake.hints.grades is not None:
        columns = _graded(columns, intake)
    return Sheet(
        [column for column in columns if column.heading or any(column.cells)],
        [table.lines[at] for at in kept],
        table.lines[start - 1] if header else None,
        titles,
        table.delimiter,
        *_hinted(columns, intake),
    )


def _graded(columns: Sequence[Column], intake: Intake) -> list[Column]:
    """With a place for each of `--grades`, or a score from 0 up if the mechanism takes scores."""
    grades = intake.hints.declared("grades")
    meant = {
        folded(grade): str(len(grades) - place) if intake.kind.is_scores else f"rank {place}"
        for place, grade in enumerate(grades, 1)
    }
    graded = [c for c in columns if not words.heads_names(c.heading)]
    graded = [c for c in graded if most(folded(cell) in meant for cell in c.cells if cell)]
    if not graded:
        raise UsageError(f"no column holds the --grades ({some(grades)})")
    return [
        replace(c, cells=tuple(meant.get(folded(x), x) for x in c.cells)) if c in graded else c
        for c in columns
    ]


def _without_margin(table: TextTable) -> tuple[TextTable, int]:
    """Without the empty columns at the left, where only a title may stand, and their number."""
    wide = [row for row in table.rows if len(row) > 1]
    margin = 0
    while wide and not any(row[margin] for row in wide):
        margin += 1
    rows = [row[margin:] or row for row in table.rows] if margin else table.rows
    return TextTable(rows, table.lines, table.delimiter), margin


def _is_on_its_side(header: TextRow, body: Sequence[TextRow], intake: Intake) -> bool:
    """Whether the agents are along the top, as in a textbook's table of ballots."""
    hints, starts = intake.hints, [row[0] for row in body[:SAMPLE]]
    if not header or any(hint is not None for hint in (hints.names, hints.counts, hints.columns)):
        return False
    if (
        intake.of_priorities
        and intake.mentioned
        and not any(folded(start) in intake.mentioned for start in starts)
    ):
        return most(folded(cell) in intake.mentioned for cell in header[1:])
    if any(map(words.place_headed, header[1:])):
        return False
    places = list(range(1, len(starts) + 1))
    if words.RANKING.fullmatch(header[0]) and starts == list(map(str, places)):
        return True
    corners = ["item", "option", "alternative"]
    if intake.is_election:
        corners.append("candidate")
    if intake.has_items and header[0].casefold().removesuffix("s") in corners:
        return len(set(starts)) == len(starts) and not any(map(words.heads_names, header))
    return len(starts) > 1 and list(map(words.place_headed, starts)) == places


def _aligned(header: TextRow, rows: Sequence[TextRow]) -> TextRow:
    """R and people who type leave out the cell above the names."""
    if not header or not header[0] or not most(len(r) == len(header) + 1 for r in rows[:SAMPLE]):
        return header
    numbers = all(kind_of(cell) != "text" for row in rows[:SAMPLE] for cell in row[1:SAMPLE])
    numbers = numbers and not words.CHOICES.search(header[-1])
    shifted = words.place_headed(header[0]) or (numbers and not words.heads_names(header[0]))
    return trimmed(("", *header)) if shifted else header


def _hinted(columns: Sequence[Column], intake: Intake) -> list[list[Column] | None]:
    found: list[list[Column] | None] = []
    for name in ("names", "counts", "columns"):
        said = getattr(intake.hints, name)
        none = name != "columns" and str(said).casefold() in ("none", "0")
        found.append(None if said is None else [] if none else picked(columns, said, f"--{name}"))
    named = [column for each in found for column in each or []]
    if len(set(named)) < len(named):
        raise UsageError(f"{max(named, key=named.count)} is named twice in the options")
    if len(found[1] or []) > 1:
        raise UsageError("--counts takes one column")
    return found
