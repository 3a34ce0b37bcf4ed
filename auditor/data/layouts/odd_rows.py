"""First or last rows of a reading that are unlike all the others, as a result or a sum is."""

import re
from collections import Counter

from auditor.data import words
from auditor.data.dataset import Answers, flat
from auditor.data.intake import Ambiguous, Intake
from auditor.data.layouts.columns import Column, kind_of
from auditor.data.layouts.sheets import Sheet
from auditor.data.tables import SAMPLE, TextRow, shown

_MOST_ODD_ROWS = 3
_PLAIN = re.compile(r"[0-9]{1,9}(?:\.[0-9]+)?")


def question_odd_rows(answers: Answers, sheet: Sheet, intake: Intake) -> None:
    if intake.hints.skip is not None or not intake.has_items or intake.of_priorities:
        return
    if list(answers.lines) != list(lines := sheet.lines):  # the rows are not one for each agent
        return
    every = range(len(lines))
    for count in range(min(_MOST_ODD_ROWS, len(every) - 2), 0, -1):
        ends = (every[-count:], every[:-count][-SAMPLE:]), (every[:count], every[count:][:SAMPLE])
        for odd, rest in ends:
            if _stand_out(odd, rest, answers, sheet, intake):
                rows = f"{lines[odd[0]]}" + f"-{lines[odd[-1]]}" * (count > 1)
                raise Ambiguous(
                    f"row {lines[odd[0]]} ({shown(_row(sheet, odd[0]))}) is unlike the others; "
                    f"give --skip {rows} to leave {'it' if count == 1 else 'those rows'} out, or "
                    "--skip none to read all the rows"
                )


def _row(sheet: Sheet, at: int) -> TextRow:
    return tuple(column.cells[at] for column in sheet.columns[:SAMPLE])


def _stand_out(odd: range, rest: range, answers: Answers, sheet: Sheet, intake: Intake) -> bool:
    is_last = odd[0] > 0
    rows, others = ([_row(sheet, at) for at in part] for part in (odd, rest))
    label, labels = rows[0][0], {row[0] for row in others}
    first, last, line = (sheet.lines[at] for at in (rest[0], rest[-1], odd[0]))
    is_apart = line > last + 1 and last - first < len(rest)
    signs = (words.WINNER.fullmatch, words.TOTAL.fullmatch, words.RANKING.search)
    cells = set[str]().union(*others)
    if label not in cells and any(sign(label) and not any(map(sign, labels)) for sign in signs):
        return is_last or len(odd) == 1
    if not answers.columns:
        numbers = [column for column in sheet.columns[1:SAMPLE] if column.kind == "number"]
        return is_last and len(odd) == 1 < len(numbers) and _end_in_a_summary(numbers)
    are_candidates = all(row[0] in cells - labels for row in rows)
    if is_apart and are_candidates and labels.isdisjoint(answers.names.items):
        return True  # a tally under the ballots
    # A label and one choice may be a result, or a voter who chose just one.
    widths = [sum(map(bool, row)) for row in others]
    if not intake.is_election or max(widths) < 3 or any(sum(map(bool, r)) != 2 for r in rows):
        return False
    kinds = set(map(kind_of, labels))
    coded = {"number", "time", "email"} - {kind_of(row[0]) for row in rows}
    if is_apart or (len(kinds) == 1 and kinds <= coded):
        return True
    chosen = {cell for row in others for cell in row[1:]}
    if min(widths) < 3 or not is_last:
        return False
    if labels <= chosen and label not in chosen:  # the ballots have no names
        return True
    is_no_name = label.endswith(":") or len(label) > 2 + max(map(len, labels))
    are_ranked = all(max(row[1:]) in chosen for row in rows)
    return are_ranked and (is_no_name or _follow_from(odd, rest, answers))


def _follow_from(odd: range, rest: range, answers: Answers) -> bool:
    """Whether the others all rank everything, and these are several or name their favourite."""
    firsts = Counter(flat(answers.orders[at])[:1] for at in rest)
    leads = firsts.pop(flat(answers.orders[odd[0]]), 0) > max(firsts.values(), default=0)
    are_whole = all(len(answers.orders[at]) == len(answers.names.items) > 2 for at in rest)
    return are_whole and len(rest) > 2 and (leads or len(odd) > 1)


def _end_in_a_summary(columns: list[Column]) -> bool:
    """Whether the last row has the sums of the others, or their means with some decimals."""
    sums, means = True, any("." in column.cells[-1] for column in columns)
    for column in columns:
        *above, last = (float(cell) if _PLAIN.fullmatch(cell) else 0 for cell in column.cells)
        sums = sums and last == sum(above) > max(above)
        means = means and abs(last - sum(above) / len(above)) < 0.01
        if len(above) < 3 or not (sums or means):
            return False
    return True
