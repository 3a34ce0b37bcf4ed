"""School choice: the students' lists, the schools' priorities and their capacities."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

from auditor.data.dataset import Dataset, StatedOrder, flat, tiers
from auditor.data.hints import Hints
from auditor.data.intake import Intake, some, within_places
from auditor.data.lists import renumbered
from auditor.data.reports import dataset_of
from auditor.data.schools.capacities import read_capacities
from auditor.data.sources import DataSource, Workbook, answers_in, opened
from auditor.data.spelling import UNKNOWN, NameIndex, folded
from auditor.data.tables import TextTable
from auditor.model.errors import UsageError
from auditor.model.problems import PROBLEMS

_FORMS = (
    "priorities are rows of a school and its students, highest first, or the three columns school, "
    "student and rank; --as, --columns and the like apply only to the students' lists"
)


def read_schools(
    students: DataSource,
    priorities: DataSource | None,
    capacities: DataSource,
    seed: int,
    intake: Intake,
) -> Dataset:
    """Without `priorities` the schools get some order, which the mechanism must not be given."""
    has_priorities, priorities = priorities is not None, priorities or DataSource("", {})
    said = intake.hints
    hints = Hints(encoding=said.encoding, unlisted=said.unlisted, drop_repeats=said.drop_repeats)
    aside = Intake(PROBLEMS["assignment"], hints, of_priorities=True)
    ranking, seating = replace(aside), replace(aside)
    with students.named_in_errors():
        lists = opened(students, intake)
    with priorities.named_in_errors():
        content = opened(priorities, ranking)
    with capacities.named_in_errors():
        table = opened(capacities, seating)
        seats = read_capacities(table, _cells(lists), seating)
    schools = tuple(seats)
    ranking.mentioned = frozenset(map(folded, schools))
    with students.named_in_errors():
        dataset = _students(lists, _cells(content), replace(intake, items=schools, k=len(schools)))
    agents = dataset.names.agents
    within_places(len(schools), len(agents))
    with priorities.named_in_errors():
        try:
            orders, ranking = _priorities(content, schools, replace(ranking, items=agents))
        except UsageError as error:
            raise UsageError(f"{error}\n  note: {_FORMS}") from None
    drawn, tied = lottery(orders, len(agents), seed)
    parts = ((priorities, ranking), (capacities, seating))
    notes = (
        f"in {Path(source.label).name}, {note}" for source, part in parts for note in part.notes
    )
    inputs = (*drawn, *((count,) for count in seats.values()))
    dataset = replace(
        dataset,
        profile=(*dataset.profile, *inputs) if dataset.profile else (),
        notes=(*dataset.notes, *notes),
        priorities=orders,
        capacities=tuple(seats.values()),
        lottery=seed if tied and has_priorities else None,
    )
    return _with_unlisted(dataset, intake) if has_priorities else dataset


def _with_unlisted(dataset: Dataset, intake: Intake) -> Dataset:
    """Say what becomes of a student at a school that leaves it out, and make it so."""
    names, is_final = dataset.names, intake.hints.unlisted == "rejected"
    listed = [frozenset(flat(order)) for order in dataset.priorities]
    pairs = [
        f"{names.agents[student]} at {names.items[school]}"
        for student, order in enumerate(dataset.stated)
        for school in flat(order)
        if student not in listed[school] and (is_final or listed[school])
    ]
    fate = "are rejected there" if is_final else "tie for last there; --unlisted rejected bars them"
    said = [f"the priorities leave out students who applied ({some(pairs)}), who {fate}"]
    dataset = replace(dataset, notes=(*dataset.notes, *(said if pairs else ())))
    if not is_final or intake.reports is None:
        return dataset
    if intake.reports != "short":
        raise UsageError("--unlisted rejected shortens the students' lists; use --reports short")
    reports = (
        tuple(school for school in report if student in listed[school])
        for student, report in enumerate(dataset.profile[: len(names.agents)])
    )
    lottery = (
        dataset.lottery
        if any(len(tier) > 1 for o in dataset.priorities for tier in tiers(o))
        else None
    )
    profile = (*reports, *dataset.profile[len(names.agents) :])
    return replace(dataset, profile=profile, admissible=tuple(listed), lottery=lottery)


def lottery(orders: Sequence[StatedOrder], n: int, seed: int) -> tuple[list[tuple[int, ...]], bool]:
    """Each school's order of all students, and whether any tie was broken. One draw serves all."""
    # The mechanism's own draws come from the same seed, and must not be these.
    stream, strict, tied = Random(f"lottery {seed}"), [], False
    drawn = sorted(range(n), key=lambda _: stream.random())
    tickets = {student: ticket for ticket, student in enumerate(drawn)}
    for order in orders:
        listed = set(flat(order))
        classes = [*tiers(order), [student for student in drawn if student not in listed]]
        tied = tied or any(len(members) > 1 for members in classes)
        strict.append(tuple([s for c in classes for s in sorted(c, key=tickets.__getitem__)]))
    return strict, tied


def _cells(content: Any) -> frozenset[str]:
    if isinstance(content, Workbook):
        return frozenset().union(*map(_cells, content.values()))
    cells = set().union(*content.rows) if isinstance(content, TextTable) else ()
    return frozenset(map(folded, cells))


def _students(content: Any, mentioned: frozenset[str], intake: Intake) -> Dataset:
    answers, trial = answers_in(content, replace(intake))
    # The file may have both names and IDs, and the priorities go by one of them.
    known = sum(folded(name) in mentioned for name in answers.names.agents)
    if mentioned and (trial.mistakes or not known):
        others = mentioned - set(map(folded, intake.items))
        answers, trial = answers_in(content, replace(intake, mentioned=others))
    return dataset_of(renumbered(answers, intake.items, trial), trial)


def _priorities(
    content: Any, schools: Sequence[str], intake: Intake
) -> tuple[tuple[StatedOrder, ...], Intake]:
    if isinstance(content, dict | list) and not content:
        return ((),) * len(schools), intake
    answers, intake = answers_in(content, intake)
    answers, index = renumbered(answers, intake.items, intake), NameIndex(schools)
    orders: dict[int, StatedOrder] = {}
    for name, line, order in zip(answers.names.agents, answers.lines, answers.orders, strict=True):
        if index[name] == UNKNOWN:
            intake.mistake(line, f"it has {index.unknown(name, 'school')}, with no capacity")
        orders[index[name]] = order
    intake.raise_if_mistakes()
    if silent := [name for school, name in enumerate(schools) if not orders.get(school)]:
        is_final = intake.hints.unlisted == "rejected"
        fate = "are rejected there" if is_final else "tie there; --unlisted rejected bars them"
        intake.note(f"no student has priority at {some(silent)}, so all {fate}")
    return tuple(orders.get(school, ()) for school in range(len(schools))), intake
