"""Which columns of a matrix stand for options."""

from collections import defaultdict
from collections.abc import Sequence

from auditor.data import words
from auditor.data.intake import Ambiguous, Intake, WrongShape
from auditor.data.layouts.agents import known_content
from auditor.data.layouts.columns import Column, ask_if_kept, ask_which, kind_of
from auditor.data.layouts.sheets import Sheet
from auditor.data.numerals import whole_number
from auditor.data.spelling import folded
from auditor.data.tables import TextRow

GRADED = ("number", "place", "mark")


def graded_kind(column: Column) -> str:
    """Some forms mark a ticked box with the option's own name."""
    own = words.question_and_part(column.heading)[1]
    return "mark" if column.sample and set(column.sample) == {own} else column.kind


def question_of(block: Sequence[Column]) -> tuple[str, TextRow]:
    """What all the headings ask, and the option in each."""
    questions, parts = zip(*(words.question_and_part(c.heading) for c in block), strict=True)
    asked = len(set(questions)) == 1 and (
        block[0].heading.endswith("]")
        or len(questions[0].split()) > 1
        or words.meaning_of(questions[0])
    )
    return (questions[0], parts) if asked else ("", tuple(column.heading for column in block))


def option_columns(sheet: Sheet, intake: Intake) -> list[Column]:
    """The columns of one question, or else those of numbers that are not known for others."""
    labels = [] if intake.has_items else [c for c in sheet.columns[:8] if c.kind == "text"]
    agents = {folded(cell) for column in labels for cell in set(column.cells)}
    questions = defaultdict[str, list[Column]](list)
    for column in sheet.free:
        questions[words.question_and_part(column.heading)[0]].append(column)
    plain = questions.pop("", [])
    asked = [
        b for b in questions.values() if len(b) > 1 and any(graded_kind(c) in GRADED for c in b)
    ]
    if len(asked) > 1 and all(question_of(block)[0] for block in asked):
        raise ask_which(asked, "it has several questions")
    if len(asked) == 1 and question_of(asked[0])[0]:
        others = [c for c in sheet.free if c not in asked[0] and c.kind == "number"]
        if (
            asked[0][0].heading.endswith("]")
            or words.meaning_of(question_of(asked[0])[0])
            or not any(c.number > asked[0][0].number or c not in plain for c in others)
        ):
            return _whole_question(asked[0], sheet)

    def is_option(column: Column) -> bool:
        if folded(column.heading) in agents:
            return True
        if words.heads_names(column.heading) or known_content(column):
            return False
        if column is sheet.columns[0] and not column.heading:
            return False
        numbers = any(kind_of(cell) in ("number", "place") for cell in column.sample)
        return numbers or graded_kind(column) in ("blank", "mark")

    block = list(filter(is_option, sheet.free))
    if any(column.kind in ("number", "place") for column in block) and intake.has_items:
        block = [column for column in block if column.kind != "mark"]
    elif any(column.kind == "mark" for column in block):
        # A column with a third answer, such as Maybe, is an option too, and that cell a mistake.
        marked = (
            c for c in sheet.free[1:] if "mark" in map(kind_of, c.sample) and not known_content(c)
        )
        block = sorted({*block, *marked}, key=lambda column: column.number)
    before = [c for c in sheet.free if block and c.number < block[0].number]
    if block and sheet.names is None and all(known_content(c) == "timestamps" for c in before):
        block = block[_labels_rows(block, sheet, intake) :]
    block = [c for c in block if not intake.has_items or not _is_detail(c, block, intake)]
    if not any(graded_kind(column) in GRADED for column in block):
        raise WrongShape("it has no column of ranks, numbers or marks")
    return block


def _whole_question(block: list[Column], sheet: Sheet) -> list[Column]:
    """The block, unless another column asks the same in a heading that is spelt otherwise."""
    start = question_of(block)[0][:12]
    for column in sheet.free:
        if column not in block and column.heading.startswith(start) and column.kind in GRADED:
            raise ask_if_kept(column, block)
    return block


def _labels_rows(block: Sequence[Column], sheet: Sheet, intake: Intake) -> bool:
    """Whether a first column that has numbers, under an unknown heading, names the rows."""
    first, later = block[0], block[1:]
    if first.kind != "number":
        return first.kind == "text"
    if any(words.heads_names(column.heading) or column.kind == "email" for column in sheet.free):
        return False
    if not intake.has_items:
        return {column.heading for column in later} == set(first.cells)
    if all(kind_of(column.heading) == "number" for column in later):
        return kind_of(first.heading) != "number"
    keys = [(len(cell), cell) for cell in first.cells]
    longest = max((len(cell) for column in later for cell in column.sample), default=0)
    coded = first.is_distinct and min(keys)[0] > max(longest, 3)
    rising = len(keys) > 2 and keys == sorted(set(keys))
    shuffled = len(keys) > 3 and set(first.cells) == set(map(str, range(1, len(keys) + 1)))
    if (coded or rising or shuffled) and all(map(str.isdecimal, first.cells)):
        fix = f"say which with --names {first.number} or --names none"
        raise Ambiguous(f"{first} could be names or an item; {fix}")
    return False


def _is_detail(column: Column, block: Sequence[Column], intake: Intake) -> bool:
    """Whether a column of numbers is about the agent, as an age is. Raises if that is unclear."""
    if column.heading in intake.items or column.heading in ("N", "n"):
        return False
    if column.is_headed(words.COUNT):
        return True
    if column not in (block[0], block[-1]) and not column.is_headed(words.DETAIL):
        return False
    rest = [other for other in block if other is not column]
    own, others = _wholes([column]), _wholes(rest[:50])
    apart = bool(own and others) and min(own) > max(others)
    if column.is_headed(words.DETAIL) and (apart or column.kind != rest[0].kind if rest else False):
        return True
    unranked = apart and len(rest) > 1 and max(others) <= len(rest) < min(own) - 1
    if rest and (column.is_headed(words.DETAIL) or unranked or not column.heading):
        raise ask_if_kept(column, rest)
    return False


def _wholes(columns: Sequence[Column]) -> list[int]:
    """The whole numbers and places above 0, unless there are other numbers too."""
    cells = [cell for column in columns for cell in column.sample]
    if any(kind_of(cell) == "number" and whole_number(cell) is None for cell in cells):
        return []
    return [number for cell in cells if (number := whole_number(cell) or words.place_in(cell))]
