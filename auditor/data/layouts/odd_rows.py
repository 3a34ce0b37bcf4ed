"""First or last rows of a reading that are unlike all the others, as a result or a sum is."""

from collections import Counter

from auditor.data import words
from auditor.data.dataset import Answers, flat
from auditor.data.intake import Ambiguous, Intake
from auditor.data.layouts.columns import Column, kind_of
from auditor.data.layouts.sheets import Sheet
from auditor.data.numerals import whole_number
from auditor.data.tables import SAMPLE, TextRow, shown

_MOST_ODD_ROWS = 3


def question_odd_rows(answers: Answers, sheet: Sheet, intake: Intake) -> None:
    if intake.hints.skip is not None or not intake.has_items or intake.of_priorities:
        return
    every = range(len(lines := sheet.lines) if list(answers.lines) == list(sheet.lines) else 0)
    for count in range(min(_MOST_ODD_ROWS, len(every) - 2), 0, -1):
        ends = (every[-count:], every[:-count][-SAMPLE:]), (every[:count], every[count:][:SAMPLE])
        for odd, rest in ends:
            if _stand_out(odd, rest, answers, sheet, intake):
                rows = f"{lines[odd[0]]}" + f"-{lines[odd[-1]]}" * (count > 1)
                raise Ambiguous(
                    f"row {lines[odd[0]]} ({shown(_row(sheet, odd[0]))}) is unlike the others; "
                    f"give --skip {rows} to leave out {'it' if count == 1 else 'those rows'}, or "
                    "--skip none to read all the rows"
                )


def _row(sheet: Sheet, at: int) -> TextRow:
    return tuple(column.cells[at] for column in sheet.columns[:SAMPLE])


def _stand_out(odd: range, rest: range, answers: Answers, sheet: Sheet, intake: Intake) -> bool:
    is_last = odd[0] > 0
    if not answers.columns:
        numbers = [column for column in sheet.columns[1:SAMPLE] if column.kind == "number"]
        return is_last and len(odd) == 1 < len(numbers) and all(map(_ends_in_its_sum, numbers))
    rows, others = ([_row(sheet, at) for at in part] for part in (odd, rest))
    label, labels = rows[0][0], {row[0] for row in others}
    if words.WINNER.fullmatch(label) and not any(label in row for row in others):
        return is_last or len(odd) == 1
    # A label and one choice may be a result, or a voter who chose just one.
    widths = [sum(map(bool, row)) for row in others]
    if not intake.is_election or max(widths) < 3 or any(sum(map(bool, r)) != 2 for r in rows):
        return False
    first, last, line = (sheet.lines[at] for at in (rest[0], rest[-1], odd[0]))
    is_apart = line > last + 1 and last - first < len(rest)
    kinds = set(map(kind_of, labels))
    coded = {"number", "time", "email"} - {kind_of(row[0]) for row in rows}
    if is_apart or (len(kinds) == 1 and kinds <= coded):
        return True
    chosen = {cell for row in others for cell in row[1:]}
    if min(widths) < 3 or not is_last:
        return False
    if labels <= chosen and label not in chosen:  # the ballots have no names
        return True
    # A result names a candidate whom the others rank, and most often their favourite.
    firsts = Counter(flat(answers.orders[at])[:1] for at in rest)
    leads = firsts.pop(flat(answers.orders[odd[0]]), 0) > max(firsts.values(), default=0)
    are_whole = all(len(answers.orders[at]) == len(answers.names.items) > 2 for at in rest)
    is_no_name = label.endswith(":") or len(label) > 2 + max(map(len, labels))
    is_odd = is_no_name or (are_whole and len(rest) > 2 and (leads or len(odd) > 1))
    return is_odd and all(max(row[1:]) in chosen for row in rows)


def _ends_in_its_sum(column: Column) -> bool:
    *above, last = (whole_number(cell) or 0 for cell in column.cells)
    return len(above) > 2 and last == sum(above) > max(above)
