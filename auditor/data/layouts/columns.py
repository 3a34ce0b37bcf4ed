"""The columns of a table, and what kind of cell each one holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from auditor.data import words
from auditor.data.intake import Ambiguous
from auditor.data.numerals import is_numeral
from auditor.data.spelling import folded
from auditor.data.tables import SAMPLE, TextRow
from auditor.model.errors import UsageError

_TIME = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d){1,2})(?![\d.]\d).*"
    r"|.*\b\d{4}\b.*\d:\d\d.*|\d\d?:\d\d:\d\d( ?[ap]m)?",
    re.I,
)
OR_GRADES = "; if the cells grade the headings, list the grades, best first, with --grades"
_EMAIL = re.compile(r"[^@ ]+@[^@ ]+\.\w+")


@lru_cache(maxsize=2**12)
def kind_of(cell: str) -> str:
    """`blank`, `number`, `place`, `mark`, `time`, `email` or `text`."""
    cell = cell[:100]
    if words.is_no_choice(cell) or words.OVERVOTE.fullmatch(cell):
        return "blank"
    if _TIME.fullmatch(cell):
        return "time"
    if is_numeral(cell):
        return "number"
    if cell.casefold() in words.YES or cell.casefold() in words.NO:
        return "mark"
    if words.place_in(cell) is not None:
        return "place"
    return "email" if _EMAIL.fullmatch(cell) else "text"


def usual_kind(cells: Sequence[str]) -> str:
    """The kind of most of the cells that are not blank."""
    kinds = Counter(map(kind_of, cells))
    del kinds["blank"]
    if kinds["number"]:  # as the diagonal of a matrix
        del kinds["mark"]
    elif kinds["mark"] and not words.are_marks(c for c in cells if kind_of(c) != "blank"):
        kinds["text"] += kinds.pop("mark")
    kind, count = max(kinds.items(), key=lambda pair: (pair[1], pair[0] != "text"), default=("", 0))
    return "blank" if not kinds else kind if 2 * count >= kinds.total() else "text"


@dataclass(frozen=True, eq=False)
class Column:
    #: As in the user's file, counting from 1.
    number: int
    heading: str
    cells: TextRow

    def __str__(self) -> str:
        example = self.heading or next(filter(None, self.cells), "")
        return f"column {self.number} ({example[:60]!r})"

    @cached_property
    def sample(self) -> list[str]:
        """Cells from all over the column, without those that say nothing."""
        filled = list(filter(None, self.cells))
        return [c for c in filled[:: len(filled) // SAMPLE + 1] if kind_of(c) != "blank"]

    @cached_property
    def kind(self) -> str:
        return usual_kind(self.sample)

    @property
    def values(self) -> set[str]:
        """The different names in it, folded."""
        cells = set(self.cells) - {""}
        if "=" in "".join(cells):
            cells.update([part.strip() for cell in cells for part in cell.split("=") if part])
        return set(map(folded, cells))

    @property
    def is_distinct(self) -> bool:
        return len(set(self.cells) - {""}) == len(self.cells)

    def is_headed(self, *patterns: re.Pattern[str]) -> bool:
        return any(pattern.fullmatch(self.heading) for pattern in patterns)


def marked_alike(columns: Sequence[Column]) -> bool:
    """Whether the columns of marks among these all say yes and no in one way."""
    return words.are_marks(cell for c in columns if c.kind == "mark" for cell in c.sample)


def may_be_options(columns: Sequence[Column]) -> bool:
    """Whether there are several headings, and nothing in them says that they stand over choices."""
    headings = [column.heading for column in columns]
    if len(headings) < 2 or not all(headings) or all(map(words.numbered, headings)):
        return False
    # `Top Gun` may be an option, and `Top` hardly.
    is_said = any(words.ONLY_CHOICES.fullmatch(h) or words.place_headed(h) for h in headings)
    is_said = is_said or all(map(words.CHOICES.search, headings))
    return not is_said and not set.intersection(*(set(folded(each).split()) for each in headings))


def span(columns: Sequence[Column]) -> str:
    """The columns as `--columns` takes them."""
    numbers = [column.number for column in columns]
    if len(numbers) > 1 and numbers == list(range(numbers[0], numbers[-1] + 1)):
        return f"{numbers[0]}-{numbers[-1]}"
    return ",".join(map(str, numbers))


def ask_which(blocks: Sequence[Sequence[Column]], why: str) -> Ambiguous:
    fixes = (f"--columns {span(block)} ({block[0].heading[:40]!r})" for block in blocks[:6])
    return Ambiguous(f"{why}; say which to read, as in {' or '.join(fixes)}")


def ask_if_kept(column: Column, block: Sequence[Column]) -> Ambiguous:
    both = sorted([*block, column], key=lambda each: each.number)
    return Ambiguous(
        f"{column} may or may not be part of the reports; give --columns {span(block)} to leave "
        f"it out, or list it in its place, as in --columns {span(both)}"
    )


def picked(columns: Sequence[Column], said: object, option: str) -> list[Column]:
    """The columns that an option names, by number, range or heading."""
    if isinstance(said, list | tuple | range):
        return [column for part in said for column in picked(columns, part, option)]
    text = str(said).strip()
    if numbers := re.fullmatch(r"([0-9]{1,9})(?: ?- ?([0-9]{1,9}))?", text):
        first, last = int(numbers[1]), int(numbers[2] or numbers[1])
        if min(first, last) < 1 or max(first, last) > len(columns):
            raise UsageError(f"{option} names column {text}, and it has 1 to {len(columns)}")
        found = list(columns[min(first, last) - 1 : max(first, last)])
        return found if first <= last else found[::-1]
    for heading in (lambda c: c.heading, lambda c: words.question_and_part(c.heading)[1]):
        found = [column for column in columns if text and folded(heading(column)) == folded(text)]
        if len(found) > 1:
            raise UsageError(f"columns {span(found)} are all headed {text!r}; give a number")
        if found:
            return found
    if "," in text:
        return picked(columns, text.split(","), option)
    headings = ", ".join(repr(column.heading[:30]) for column in columns[:12] if column.heading)
    has = f"its headings are {headings}" if headings else "it has no header, so give a number"
    raise UsageError(f"{option} names the column {text[:60]!r}, and {has}")
