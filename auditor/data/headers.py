"""A header that names the places, such as `name, 1st, 2nd`, says where each column belongs."""

import re
from collections.abc import Sequence

from auditor.data.intake import Intake
from auditor.data.tables import SAMPLE, Row, Table, cell_at, heads_names

_LATEST = 6  # rows at the top that may be the header
_WORDS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_CHOICE = "(?:choice|rank|ranking|pref|preference|pick|place)"
# The whole heading, or its end in brackets as a survey writes it.
_PLACE = re.compile(
    rf"(?:.*\[)?(?:(?:({'|'.join(_WORDS)})|(\d{{1,4}})(?:st|nd|rd|th))(?:[ _]{_CHOICE})?"
    rf"|{_CHOICE}[ _#]*(\d{{1,4}}))\]?",
    re.I | re.A,
)
# In any language: `1`, `Wunsch 1` or `1. Wahl`.
_NUMBER = re.compile(r"(?:[^\W\d]+[ _#]*)?(\d{1,4})(?:\.\D*)?")


def check_header(table: Table, intake: Intake) -> None:
    """Refuse columns that are not a name and then choices, best first, if the header shows it."""
    rows = table.rows[:SAMPLE]
    for at, row in enumerate(rows[:_LATEST]):
        places = _places(row)
        if len(places) < 2:
            continue
        elsewhere = {cell for other in rows if other is not row for cell in other}
        if elsewhere.isdisjoint(row[column] for column in places):
            if mistake := _misplaced(row, places, rows[at + 1 :], intake):
                intake.mistake(0, mistake)
                raise intake.refusal()
            return


def column_told(column: int, example: str) -> str:
    return f"column {column + 1} ({example[:40]!r})"


def names_come_late(column: str) -> str:
    return f"the names are in {column}; drop the columns before it"


def _places(row: Row) -> dict[int, int]:
    """The place that each heading names, by column."""
    places = {}
    for column, cell in enumerate(row):
        found = _PLACE.fullmatch(cell) or (heads_names(row[0]) and _NUMBER.fullmatch(cell))
        if found:
            said = next(filter(None, found.groups())).casefold()
            places[column] = _WORDS.index(said) + 1 if said in _WORDS else int(said)
    return places


def _misplaced(
    header: Row, places: dict[int, int], body: Sequence[Row], intake: Intake
) -> str | None:
    def told(column: int) -> str:
        return column_told(column, header[column])

    first, *rest = places
    for left, right in zip(places, rest, strict=False):
        if places[left] > places[right]:
            return f"{told(left)} comes before {told(right)}; put the choices in order, best first"
    names = [column for column, cell in enumerate(header) if cell and heads_names(cell)]
    if names and first < names[0]:
        return f"the names are in {told(names[0])}; move it to the front"
    # Any words can be items, so nothing else tells a column before the first choice from one.
    if intake.has_items and first > 1 and places[first] == 1:
        if named := max((column for column in names if column < first), default=0):
            return names_come_late(told(named))
        chosen = {cell for row in body for cell in row[first:]}
        if chosen.isdisjoint(cell_at(row, 1) for row in body):
            fix = "drop it, or if it holds choices, head the columns 1st, 2nd and so on"
            return f"{told(1)} comes before the first choice; {fix}"
    return None
