"""BLT files, which programs for the single transferable vote exchange.

One starts with the numbers of candidates and of seats. Each ballot is a count, the candidates'
numbers and a 0. After a lone 0 come the candidates' names, and a title.
"""

import re

from auditor.data.dataset import Answers, Rows
from auditor.data.formats.preflib import listing_of, needs_items, with_unique_names
from auditor.data.intake import Intake, some
from auditor.data.lists import from_lists
from auditor.data.numerals import whole_number
from auditor.data.spelling import tidy
from auditor.model.errors import UsageError

_START = re.compile(r"(?:\s*#.*\n)*\s*([0-9]{1,9})[ \t]+([0-9]{1,9})[ \t]*(?:#.*)?\n")
_END = re.compile(r"^[ \t]*0[ \t]*(?:#.*)?$", re.M)


def is_blt(text: str) -> bool:
    return bool(_START.match(text, 0, 2**14) and _END.search(text))


def read_blt(text: str, intake: Intake) -> Answers:
    needs_items("BLT", intake)
    if not (start := _START.match(text, 0, 2**14)):
        raise UsageError("it does not start with the numbers of candidates and of seats")
    if not (end := _END.search(text, start.end())):
        raise UsageError("it has no row with a lone 0, which must follow the last ballot")
    items = _candidates(text[end.end() :], int(start[1]))
    rows, counts, ballots, withdrawn = [], [], [], set[str]()
    first = text.count("\n", 0, start.end()) + 1
    for at, line in enumerate(text[start.end() : end.start()].split("\n"), first):
        cells = re.sub(r"^\s*\(.*?\)|#.*", "", line).split()  # without a ballot's ID, or a comment
        if all(re.fullmatch(r"-[0-9]+", cell) for cell in cells):
            withdrawn.update(cell[1:] for cell in cells)
        elif (count := whole_number(cells[0])) is None or cells[1:][-1:] != ["0"]:
            intake.mistake(at, f"{line.strip()[:60]!r} is not a whole count, candidates and a 0")
        else:
            rows.append(at)
            counts.append(count)
            ballots.append([cell.split("=") for cell in cells[1:-1] if cell != "-"])
    if gone := [items.pop(number) for number in sorted(withdrawn & items.keys())]:
        intake.note(f"set aside {some(gone)}, who withdrew")
    if int(start[2]) != 1:
        intake.note(
            f"the election fills {start[2]} seats; a committee takes --param size={start[2]}"
        )
    standing = ([[c for c in tier if c not in withdrawn] for tier in each] for each in ballots)
    lists = [listing_of(ballot, items, "candidate") for ballot in standing]
    voters = Rows(["voter"] * len(rows), rows, counts, as_cast=True)
    return from_lists("blt", voters, lists, intake, list(items.values()))


def _candidates(text: str, count: int) -> dict[str, str]:
    names: list[str] = []
    for line in map(tidy, text.split("\n")):
        if line.startswith('"'):
            quoted = re.findall(r'"((?:[^"]|"")*)"|(#.*)', line)
            found = [name.replace('""', '"').strip() for name, comment in quoted if not comment]
            # Some files give each candidate's party after the name.
            names += found if not names and len(found) >= count else found[:1]
        elif line and not line.startswith("#"):
            names.append(line)
    if len(names) < count:
        raise UsageError(f"it names {len(names)} candidates, and its first row says {count}")
    return with_unique_names({str(n): name or str(n) for n, name in enumerate(names[:count], 1)})
