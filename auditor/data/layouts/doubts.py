"""The one check on the finished reading of a table, whatever layout made it.

Any word that is not known for something else becomes an option, so a table that was not understood
still has a reading. Each sign here is one that no ordinary reading has. It gives a question, which
names the options that settle it.
"""

import math
import re
import shlex
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from auditor.data import words
from auditor.data.dataset import Answers, flat
from auditor.data.intake import Ambiguous, Intake, some
from auditor.data.layouts.columns import OR_GRADES, Column, may_be_options, span
from auditor.data.layouts.counts import may_weigh
from auditor.data.layouts.odd_rows import question_odd_rows
from auditor.data.layouts.sheets import Sheet
from auditor.data.numerals import is_numeral, whole_number
from auditor.data.tables import SAMPLE, most

_MOST_GRADES = 13  # from A+ to F
_MOST_SPELT_OUT = 20
_ATTACHED = re.compile(r" ?(?:[#;*]|\(\d+\)$|//)| and ")
_MARKED = re.compile(r"[$<\[({*_~#@!]+ ?[^\W\d_]{2}")


class _Reading(NamedTuple):
    answers: Answers
    sheet: Sheet
    intake: Intake
    #: Nothing makes them options but that some row lists them.
    options: Sequence[str]
    #: Those that hold the lists, and the options in them for rows from all over the table.
    columns: list[Column]
    rows: list[list[str]]


def question_doubts(answers: Answers, sheet: Sheet, intake: Intake) -> None:
    question_odd_rows(answers, sheet, intake)
    is_listed = answers.layout in ("rankings", "rank-rows") and not intake.items
    if is_listed and (options := set(answers.names.items)):
        numbered, step = {c.number: c for c in sheet.columns}, len(sheet.lines) // SAMPLE + 1
        columns = [numbered[number] for number in answers.columns]
        cells = zip(*(column.cells[::step] for column in columns), strict=True)
        rows = [[cell for cell in row if cell in options] for row in cells]
        reading = _Reading(answers, sheet, intake, answers.names.items, columns, rows)
        unsaid = () if intake.hints.layout else (_numbers, _grades)
        for sign in (*unsaid, _odd_cell, _joined, _glued, _marked, _repeats):
            if question := sign(reading):
                raise Ambiguous(question)
    elif answers.layout in ("weights", "approvals") and not intake.hints.layout:
        places = [o for o in answers.names.items[:SAMPLE] if words.ONLY_CHOICES.fullmatch(o)]
        if len([o for o in places if o.isalpha()]) > 1:
            raise Ambiguous(
                f"its options would be the headings {some(answers.names.items)}; give --as "
                f"{answers.layout} if so, or --as rankings if its cells are the options"
            )


def _numbers(reading: _Reading) -> str | None:
    """Options are numbers that may as well be counts, ranks, marks or weights."""
    answers, sheet, _, options, columns, rows = reading
    numbers = set(filter(is_numeral, options))
    unplaced = [column for column in columns if not words.place_headed(column.heading)]
    worded = [column for column in columns if column.kind in ("text", "mark")]
    if worded and not sheet.chosen and (odd := [c for c in unplaced if c.kind == "number"]):
        fix = f"give --columns {span(worded)} to leave it out, or --as rankings if it holds choices"
        return may_weigh(odd[0], sheet.lines, fix)
    if len(numbers) < len(options) or len(unplaced) < max(2, len(columns)):
        return None
    if answers.counts or sheet.delimiter == ">":
        return None
    if sheet.header is None and all({*r} == {str(n + 1) for n in range(len({*r}))} for r in rows):
        step = len(sheet.lines) // SAMPLE + 1
        placed = zip(rows, *(column.cells[::step] for column in columns), strict=True)
        # The two readings agree only if the rank of each option leads back to its place.
        if any(cells[int(o) - 1] != str(n) for row, *cells in placed for n, o in enumerate(row, 1)):
            return (
                "its numbers could be options, best first, or the rank of each column's option; "
                "say which with --as rankings or --as ranks"
            )
    other = "weights" if most(whole_number(number) is None for number in numbers) else "approvals"
    is_whole = all(sorted(row) == sorted(numbers) for row in rows)
    if not is_whole and (other == "weights" or numbers <= {"0", "1"}):
        return f"its options would be {some(options)}; give --as rankings if so, or --as {other}"
    return None


def _grades(reading: _Reading) -> str | None:
    """The headings do not speak of places, so they may be options, and the cells their grades."""
    _, sheet, intake, options, columns, rows = reading
    if len(options) > _MOST_GRADES or not may_be_options(columns):
        return None
    if intake.hints.header and not any(words.heads_names(c.heading) for c in sheet.columns):
        return None  # the question that `--header` answers offers `--grades` too
    # Some row would soon give a grade twice, unless there is just one for each place.
    chance = math.prod(math.perm(len(options), len(r)) / len(options) ** len(r) for r in rows)
    if len(options) > len(columns) and chance < 0.01 and not any(map(_has_repeat, rows)):
        return None
    return (
        f"its options would be {some(options)}, under the headings "
        f"{some([column.heading for column in columns])}; give --as rankings if so{OR_GRADES}"
    )


def _odd_cell(reading: _Reading) -> str | None:
    """One row alone reaches a column without a heading, with what no other row lists."""
    if reading.sheet.chosen or len(reading.columns) < 3 or len(reading.rows) < 3:
        return None
    *others, last = reading.columns
    if last.heading or len(filled := list(filter(None, last.cells))) != 1:
        return None
    [cell], rest = filled, set[str]().union(*(column.cells for column in others))

    def style(text: str) -> tuple[bool, ...]:
        return text[:1].isupper(), text[:1].isdigit(), " " in text

    is_first = cell == last.cells[0] and len(rest) == len(others) and len(cell) > 2
    if cell in rest or not (is_first or style(cell) not in map(style, rest - {""})):
        return None
    return (
        f"only row {reading.sheet.lines[last.cells.index(cell)]} has {last}; give --columns "
        f"{span(others)} to leave it out, or --columns {span(reading.columns)} if it is a choice"
    )


def _joined(reading: _Reading) -> str | None:
    """Each row has one option, and the options are the same few parts in different places."""
    options = reading.options
    if len(reading.columns) != 1 or any(len(o) > 1 for o in reading.answers.orders[:SAMPLE]):
        return None
    lists = [re.findall(r"[^\W_]+", words.JOINER.sub(" ", option)) for option in options]
    letters = "".join(options)  # as in BCA, or 231
    if letters.isalnum() and letters == letters.upper():
        lists = list(map(list, options)) if len(set(letters)) == max(map(len, options)) else []
    times = Counter(part for each in lists for part in each)
    is_moved = len({place for each in lists for place in enumerate(each)}) > len(times)
    if not is_moved or any(map(_has_repeat, lists)) or not most(n > 1 for n in times.values()):
        return None
    return (
        f"each cell, such as {max(options, key=len)[:60]!r}, could be a list; if so, name the "
        f"options, as in --items {_typed(sorted(times))}, or else give --items {_typed(options)}"
    )


def _glued(reading: _Reading) -> str | None:
    """An option only ends lists, and is another with something attached, which those lists lack."""
    options, orders = reading.options[:_MOST_SPELT_OUT], set(reading.answers.orders[:SAMPLE])
    for at, long in enumerate(options):
        rows = [order for order in map(flat, orders) if at in order]
        if not rows or any(order[-1] != at or len(order) < 2 for order in rows):
            continue
        for other, short in enumerate(options):
            is_glued = long.startswith(short) and _ATTACHED.match(long, len(short))
            if is_glued and not any(other in order for order in rows):
                return (
                    f"{long[:60]!r} seems to be {short[:60]!r} and something else; keep only the "
                    f"options in its cell, or else give --items {_typed(reading.options)}"
                )
    return None


def _marked(reading: _Reading) -> str | None:
    """Programs put marks around their own words, to set them apart from names."""
    marked = [o for o in reading.options if _MARKED.match(o) and not words.WRITE_IN.fullmatch(o)]
    if not marked or 2 * len(marked) > len(reading.options):
        return None
    return (
        f"{some(list(map(repr, marked)))} is unlike the other options; empty its cells if it means "
        f"no choice, or else give --items {_typed(reading.options)}"
    )


def _repeats(reading: _Reading) -> str | None:
    """Some voters mark a candidate twice, but most do not."""
    intake, rows = reading.intake, reading.rows
    if intake.mistakes or intake.hints.drop_repeats or not most(map(_has_repeat, rows)):
        return None
    again = sorted({name for row in rows for name in row if row.count(name) > 1})
    return (
        f"most rows list an option more than once ({some(again)}); give --drop-repeats to keep its "
        "better place, or empty the cells that name no option"
    )


def _has_repeat(row: Sequence[str]) -> bool:
    return len(set(row)) < len(row)


def _typed(names: Collection[str]) -> str:
    """As `--items` takes them in a shell."""
    if len(names) > _MOST_SPELT_OUT:
        return "NAME,NAME,..."
    return shlex.quote(",".join(f'"{name}"' if "," in name else name for name in names))
