"""Trying each layout on a table. One that alone fits is used; among several, the user chooses."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

from auditor.data.dataset import Answers
from auditor.data.hints import LAYOUTS
from auditor.data.intake import Ambiguous, Intake, TooLarge, WrongShape, within_limit
from auditor.data.layouts.doubts import question_doubts
from auditor.data.layouts.matrices import read_matrix
from auditor.data.layouts.ovals import ovals_in, read_ovals
from auditor.data.layouts.pairs import read_pairs
from auditor.data.layouts.rankings import read_rankings
from auditor.data.layouts.sheets import Sheet, sheet_of
from auditor.data.tables import TextTable
from auditor.model.errors import UsageError
from auditor.model.problem import MOST_AGENTS

_MOST_COLUMNS = MOST_AGENTS + 1000

LayoutReader = Callable[[Sheet, Intake], Answers]

#: The layouts that each reader gives. Of readers that fail, the first is taken to be the closest.
_READERS: dict[LayoutReader, tuple[str, ...]] = {
    read_pairs: ("edges", "rank-rows", "ranks"),
    read_rankings: ("rankings", "approvals"),
    read_matrix: ("weights", "ranks", "approvals"),
}


def read_table(table: TextTable, intake: Intake) -> tuple[Answers, Intake]:
    """The answers, which may have mistakes, and the intake that holds those and the notes."""
    sheet = sheet_of(table, intake)
    answers, intake = _chosen(sheet, intake)
    question_doubts(answers, sheet, intake)
    return answers, intake


def _chosen(sheet: Sheet, intake: Intake) -> tuple[Answers, Intake]:
    said = intake.hints.layout
    if said in (None, "rankings") and (ovals := ovals_in(sheet, intake)):
        return read_ovals(ovals, sheet, intake), intake
    if sheet.chosen is None and not intake.of_priorities and len(sheet.columns) > _MOST_COLUMNS:
        filled = sum(any(column.cells) for column in sheet.columns)
        what = f"columns, and a report can hold {MOST_AGENTS:,} options; choose some with --columns"
        within_limit(filled, what, _MOST_COLUMNS)
    found: list[tuple[Answers, Intake]] = []
    failed: list[tuple[Answers, Intake] | UsageError] = []
    wrong_shapes, numbers_unclear = list[WrongShape](), False
    for reader, layouts in _READERS.items():
        if said not in (None, *layouts) or (intake.hints.grades and reader is read_rankings):
            continue
        try:
            answers = reader(sheet, trial := copy(intake))
        except TooLarge:
            raise
        except WrongShape as wrong_shape:
            wrong_shapes.append(wrong_shape)
        except UsageError as error:
            plain = said or isinstance(error, Ambiguous)
            numbers_unclear = reader is read_matrix and isinstance(error, Ambiguous)
            failed.append(error if plain else _guessed(layouts[0], error))
        else:
            (failed if trial.mistakes else found).append((answers, trial))
    if said is None and (evident := [f for f in found if _is_evident(f[0], sheet, intake)]):
        return evident[0]
    fitting = [answers.layout for answers, _ in found]
    if said is None and found and numbers_unclear:
        fitting += [name for name in ("ranks", "weights") if _fits(name, sheet, intake)]
    if len(set(fitting)) > 1 and said is None:
        choices = " or ".join(f"--as {layout}" for layout in dict.fromkeys(fitting))
        raise Ambiguous(f"its layout is ambiguous; say which it is with {choices}")
    # Any numbers make weights for items, so that they can be read as such shows nothing.
    if found and not (failed and said is None and fitting == ["weights"] and intake.has_items):
        return found[-1] if said == "approvals" else found[0]
    if not failed:
        reasons = "".join(f"\n  {reason}" for reason in dict.fromkeys(map(str, wrong_shapes)))
        fix = "--columns, --names and --as say outright what it holds"
        raise UsageError(f"it fits no layout:{reasons}\n  note: {fix}")
    if isinstance(failed[0], UsageError):
        raise failed[0]
    return failed[0]


def _is_evident(answers: Answers, sheet: Sheet, intake: Intake) -> bool:
    """Whether the table has a pattern that only this layout explains, though others can read it."""
    if answers.layout == "rankings":  # the cells name known options, and the headings do not
        headings = {column.heading for column in sheet.columns}
        known = intake.has_sides or bool(intake.items)
        return known and headings.isdisjoint(answers.names.options)
    kinds = sorted(column.kind for column in sheet.columns[1:])
    return answers.layout in ("edges", "rank-rows") and kinds == ["number", "text"]


def _guessed(layout: str, error: UsageError) -> UsageError:
    """The error for a layout that the user did not name."""
    return UsageError(f"read as {LAYOUTS[layout]} (see --as), {error}")


def _fits(layout: str, sheet: Sheet, intake: Intake) -> bool:
    trial = replace(intake, hints=replace(intake.hints, layout=layout))
    try:
        read_matrix(sheet, trial)
    except UsageError:
        return False
    return not trial.mistakes
