"""BLT files, which programs for the single transferable vote exchange.

One starts with the numbers of candidates and of seats. Each ballot is a count, the candidates'
numbers and a 0. After a lone 0 come the candidates' names, and a title. Many files leave out
either kind of 0, and some are saved as CSV.
"""

import csv
import re

from auditor.data import words
from auditor.data.dataset import Answers
from auditor.data.formats.tallies import (
    Ballot,
    from_ballots,
    needs_items,
    note_seats,
    with_unique_names,
)
from auditor.data.intake import Intake, some
from auditor.data.numerals import is_numeral
from auditor.data.spelling import tidy
from auditor.model.errors import UsageError

_START = re.compile(r"(?:\s*#.*\n)*+\s*([0-9]{1,9})([ \t]+|[,;] ?)([0-9]{1,9})[ \t,;]*(?:#.*)?\n")
_ZERO = re.compile(r"^[ \t]*0[ \t,;]*(?:#.*)?$", re.M)
_BALLOTS = re.compile(r"(?:(?:[ \t]*\(.*?\))?[-\d.=/ \t,;]*(?:#.*)?(?:\n|\Z))*+")
_QUOTED = re.compile(r'["\u201c]((?:[^"\u201d]|"")*)["\u201d]|(#.*)')


def _unquoted(text: str) -> str:
    """A program that saves CSV may put every number in quotes."""
    is_quoted = re.match(r'"[0-9]+"[,;]', text)
    return re.sub(r'(?<![^,;\n])"([0-9]*)"(?=[,;\n])', r"\1", text) if is_quoted else text


def is_blt(text: str) -> bool:
    text = _unquoted(text)
    if not (start := _START.match(text, 0, 2**14)):
        return False
    if start[2].isspace() and _ZERO.search(text):
        return True
    # Or else only names show it: rows of numbers, and then as many names as its first row says.
    end = _end_of_ballots(text, start.end())
    rows = _fields(text[end : end + 2**18], start[2])
    worded = not any(is_numeral(row[0]) for row in rows) and text[start.end() : end].strip() != ""
    return worded and (sum(map(len, rows)) >= max(2, int(start[1])) or text.startswith('"', end))


def read_blt(text: str, intake: Intake) -> Answers:
    needs_items("BLT", intake)
    text = _unquoted(text)
    if not (start := _START.match(text, 0, 2**14)):
        raise UsageError("it does not start with the numbers of candidates and of seats")
    if zero := _ZERO.search(text, start.end()):
        end, rest = zero.span()
    else:
        end = rest = _end_of_ballots(text, start.end())
    items = _candidates(_fields(text[rest:], start[2]), int(start[1]), intake)
    rows, withdrawn = dict[int, list[str]](), set[str]()
    first = text.count("\n", 0, start.end()) + 1
    for at, line in enumerate(text[start.end() : end].split("\n"), first):
        cells = re.sub(r"^\s*\(.*?\)|#.*|[,;]", " ", line).split()  # without an ID or a comment
        if all(re.fullmatch(r"-[0-9]+", cell) for cell in cells):
            withdrawn.update(cell[1:] for cell in cells)
        else:
            rows[at] = cells
    _check_zeros(rows, len(items), intake)
    if gone := [items.pop(number) for number in sorted(withdrawn & items.keys())]:
        intake.note(f"set aside {some(gone)}, who withdrew")
    note_seats(start[3], intake)
    unsaid = withdrawn | {"-", "0"}

    def tier(cell: str) -> list[str]:
        return [items.get(c, f"candidate {c}") for c in cell.split("=") if c not in unsaid]

    ballots = [Ballot(at, cells[0], list(map(tier, cells[1:]))) for at, cells in rows.items()]
    return from_ballots("blt", ballots, list(items.values()), intake)


def _end_of_ballots(text: str, start: int) -> int:
    return found.end() if (found := _BALLOTS.match(text, start)) else start


def _check_zeros(rows: dict[int, list[str]], candidates: int, intake: Intake) -> None:
    """A 0 within a ballot skips a rank, unless it seems that a row is not just one ballot."""
    are_closed = 2 * sum(cells[-1] == "0" for cells in rows.values()) >= len(rows)
    for at, (count, *places) in rows.items():
        if are_closed and places[-1:] != ["0"] and len(places) < candidates:
            fault = "is not a whole count, candidates and a 0"
        elif "0" in places[:-1] and any(place != "0" for place in places[candidates:]):
            fault = "has too many places; give each ballot a row of its own"
        else:
            continue
        intake.mistake(at, f"{' '.join([count, *places])[:60]!r} {fault}")


def _fields(text: str, separator: str) -> list[list[str]]:
    """The texts in each row that has any."""
    rows: list[list[str]] = []
    for line in map(tidy, text.split("\n")):
        if line.startswith("#"):
            continue
        if not separator.isspace():
            cells = next(csv.reader([line[:2000]], delimiter=separator[0], skipinitialspace=True))
            cells = [re.sub(r'^"(.*)"$', r"\1", cell) for cell in cells]
        elif line.startswith(('"', "\u201c")):
            cells = [name.replace('""', '"') for name, note in _QUOTED.findall(line) if not note]
        else:
            cells = [line]
        while cells and not cells[-1] and (len(cells) > 1 or '"' not in line):
            cells.pop()
        # Scottish counts have rows of "Candidate 1", a name and a party.
        is_labelled = len(cells) > 1 and cells[0].casefold() == f"candidate {len(rows) + 1}"
        is_labelled = is_labelled and not cells[1].casefold().startswith("candidate")
        if cells:
            rows.append([cell.strip() for cell in (cells[1:2] if is_labelled else cells)])
    return rows


def _candidates(rows: list[list[str]], count: int, intake: Intake) -> dict[str, str]:
    """What follows a name in its row may be more names, or its party."""
    names = [name for row in rows for name in row]
    widths = [len(row) for row in rows[:count]]
    if len(rows) >= count and max(widths, default=1) > 1:
        with_party = min(widths[:-1], default=0) > 1 and (count > 2 or len(rows) > count)
        ends = {sum(widths[: at + 1]) for at in range(count)}
        if with_party or widths[0] == 1 or (count not in ends and widths[0] < count):
            names = [row[0] for row in rows]
        elif len(rows) > count and 1 in (
            widths[at] for at in range(count) if sum(widths[:at]) < count
        ):
            raise UsageError(
                f"{names[1]!r:.60} could be a candidate or a party; give each name a row"
            )
    if len(names) == count > 1:
        *others, last = names
        titled = words.TITLE.search(last) or words.TITLE_WORD.search(last)
        wordy = len(last.split()) > 1 + max(len(name.split()) for name in others)
        if titled or wordy or (len(rows[-1]) == 1 < min(map(len, rows[:-1]), default=0)):
            names.pop()
        else:
            intake.note(f"it has no title, unless {last[:60]!r} is that and a name is missing")
    if len(names) < count:
        raise UsageError(f"it names {len(names)} candidates, and its first row says {count}")
    return with_unique_names({str(n): name or str(n) for n, name in enumerate(names[:count], 1)})
