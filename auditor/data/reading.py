"""The one way in for users' data: a file in any layout, or dicts and lists."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from auditor.data import words
from auditor.data.dataset import Dataset
from auditor.data.deadline import in_time, without_collection
from auditor.data.formats.counterexamples import read_counterexample
from auditor.data.hints import LAYOUTS, Data, Hints
from auditor.data.intake import Intake
from auditor.data.lists import renumbered
from auditor.data.reports import dataset_of
from auditor.data.schools.joining import read_schools
from auditor.data.schools.parts import PARTS, load_folder, parts_of
from auditor.data.sources import FORMATS, DataSource, answers_in, load, opened
from auditor.model.errors import UsageError
from auditor.model.problem import Problem
from auditor.model.traits import traits_of
from auditor.runtime.workers.supervisor import Supervisor

__all__ = ["Data", "read_instance"]


def read_instance(
    data: Data,
    problem: Problem,
    *,
    reports: str | None = "strict",
    k: int | None = None,
    params: Mapping[str, Any] | None = None,
    seed: int = 0,
    supervisor: Supervisor | None = None,
    needs_priorities: bool = True,
    **options: Any,
) -> Dataset:
    """Read a file, or data in memory. Raises `UsageError` with all the mistakes in it.

    `reports` is the kind that is wanted, or `None` for what the file holds as it is. `options`
    are the fields of `Hints`. `seed` is for a lottery among equal priorities. With a `supervisor`,
    it raises `Undecided` once time is up.
    """
    params = {**traits_of(problem).defaults, **(params or {})}
    intake = Intake(problem, hints := Hints(**options), reports, k, params)
    apart = {part: given for part in PARTS[1:] if (given := getattr(hints, part)) is not None}
    if (
        about_schools := [*apart, *(["unlisted"] if hints.unlisted else [])]
    ) and not intake.has_schools:
        raise UsageError(f"--{min(about_schools)} is for school-choice, and not for {problem.name}")
    intake.items = hints.declared("items")
    if intake.items and (intake.has_schools or not intake.has_items):
        raise UsageError(f"--items does not fit {problem.name}, whose options each have a row")
    # Files are loaded here, as a worker has no standard input.
    in_folder = intake.has_schools and isinstance(data, str | os.PathLike) and os.path.isdir(data)
    source = load_folder(Path(str(data))) if in_folder else load(data)
    given = {part: load(value, f"the {part}") for part, value in apart.items()}

    def read() -> Dataset:
        with without_collection():
            return _read(source, given, seed, intake, needs_priorities)

    return read() if supervisor is None else in_time(read, problem, supervisor)


def _read(
    source: DataSource,
    given: dict[str, DataSource],
    seed: int,
    intake: Intake,
    needs_priorities: bool,
) -> Dataset:
    said = intake.hints.layout
    with source.named_in_errors():
        content = opened(source, intake)
        stored = isinstance(content, Mapping) and isinstance(content.get("format"), str)
        if said == "counterexample" or (said is None and stored):
            if intake.hints.unlisted:
                raise UsageError(
                    "--unlisted has no meaning here: its priorities list every student"
                )
            return read_counterexample(content, intake)
        if not intake.has_schools:
            return _alone(content, intake)
        for part in (part for part in PARTS[1:] if part in intake.params):
            raise UsageError(f"give its {part} with --{part}, and not with --param")
        parts = parts_of(source, content, given, intake)
        if len(parts) == 1 and intake.reports is None and not intake.hints.unlisted:
            intake.note("it has only the students; --priorities and --capacities give the schools")
            return _alone(parts["students"].content, intake)
        optional = () if needs_priorities or intake.hints.unlisted else ("priorities",)
        if missing := [f"--{part} FILE" for part in PARTS if part not in (*parts, *optional)]:
            raise UsageError(
                f"school choice also needs {' and '.join(missing)}; or give a folder, a workbook "
                "or a JSON file with the students, the priorities and the capacities"
            )
    return read_schools(
        parts["students"], parts.get("priorities"), parts["capacities"], seed, intake
    )


def _alone(content: Any, intake: Intake) -> Dataset:
    answers, trial = answers_in(content, intake)
    try:
        for name in filter(words.ERROR.fullmatch, answers.names.items):
            trial.mistake(0, f"an option is named {name}, which is a spreadsheet's error value")
        items = trial.items or answers.names.items
        return dataset_of(renumbered(answers, items, trial), trial)
    except UsageError as error:
        if intake.hints.layout or answers.layout in FORMATS:
            raise
        raise UsageError(f"read as {LAYOUTS[answers.layout]} (see --as), {error}") from None
