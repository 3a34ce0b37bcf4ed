"""Finding the three parts of school-choice data in a folder, a workbook or one JSON document."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from auditor.data import words
from auditor.data.formats.foreign import SUPERVISORS
from auditor.data.formats.records import by_name
from auditor.data.intake import Intake, some
from auditor.data.numerals import whole_number
from auditor.data.sources import DataSource, Workbook, load, opened
from auditor.data.tables import TextTable, most
from auditor.model.errors import UsageError

PARTS = ("students", "priorities", "capacities")
_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xls", ".ods")
_PROSE = re.compile(r"read ?me|notes|licen[cs]e|instructions|help|about", re.I)
_SUPERVISORS = re.compile(r"supervis|lecturer|advis[eo]r", re.I)
# A name is taken for the first part that it fits.
_NAMES = (
    ("capacities", r"capac|seat|quota|places"),
    ("priorities", r"priorit|^schools?[\W_]*(pref|rank)"),
    ("students", r"student|pupil|applica|child|famil|pref|choice|^reports$"),
)


class PartFiles(dict[str, DataSource]):
    pass


def load_folder(path: Path) -> DataSource:
    try:
        files = sorted(file for file in path.iterdir() if file.suffix.lower() in _SUFFIXES)
    except OSError as error:
        raise UsageError(f"{path}: it cannot be read: {error.strerror}") from None
    shown = (file for file in files if not file.name.startswith((".", "~$")))
    return DataSource(str(path), PartFiles({file.name: load(file) for file in shown}))


def parts_of(
    source: DataSource, content: Any, given: dict[str, DataSource], intake: Intake
) -> dict[str, DataSource]:
    """The parts that were found. Those that were `given` apart take the place of any others."""
    members = _members(source, content, intake)
    if members is None:
        return {"students": DataSource(source.label, content), **given}
    named = {
        name: next((part for part, sign in _NAMES if re.search(sign, name, re.I)), None)
        for name in members
    }
    if not given and any(re.search("project|topic", name, re.I) for name in members):
        _refuse_supervisors(members)
    found = dict(given)
    for part in (part for part in PARTS if part not in given):
        if len(names := [name for name in members if named[name] == part]) > 1:
            raise UsageError(f"{some(names)} could each hold the {part}; keep just one")
        if names:
            found[part] = members[names[0]]
    if len(found) < len(PARTS):
        rest = [m for name, m in members.items() if not (named[name] or _PROSE.match(name))]
        _find_by_content(rest, found, intake)
    if "students" not in found or (len(found) < len(PARTS) and len(members) > 2):
        raise UsageError(
            f"it has {some(list(members)) or 'no tables'}; name the three parts students, "
            "priorities and capacities"
        )
    if unused := [name for name, member in members.items() if member not in found.values()]:
        _refuse_supervisors(() if given else unused)
        intake.note(f"set aside {some(unused)}")
    return found


def _refuse_supervisors(names: Iterable[str]) -> None:
    for name in filter(_SUPERVISORS.search, names):
        raise UsageError(f"{name} is about supervisors, whose limits are not read; {SUPERVISORS}")


def _find_by_content(rest: list[DataSource], found: dict[str, DataSource], intake: Intake) -> None:
    """Give each missing part to the one member that can be it, if there is just one."""

    def content(source: DataSource) -> Any:
        with source.named_in_errors():
            return opened(source, replace(intake))

    def choose(part: str, fitting: list[DataSource]) -> None:
        if part not in found and len(fitting) == 1:
            found[part] = fitting[0]

    choose("capacities", [member for member in rest if _holds_seats(content(member))])
    free = [member for member in rest if member not in found.values()]
    if "students" not in found and "capacities" in found:
        schools = set(_labels(content(found["capacities"])))
        lists = [m for m in free if not most(name in schools for name in _labels(content(m)))]
        choose("students", lists)
    # The schools may come with both their seats and their priorities.
    both = [member for member in rest if member is found.get("capacities")]
    both = [member for member in both if _has_places(content(member))]
    choose("priorities", [member for member in free if member not in found.values()] or both)


def _members(source: DataSource, content: Any, intake: Intake) -> Mapping[str, DataSource] | None:
    if isinstance(content, PartFiles):
        return content
    if isinstance(content, Workbook):
        several = len(content) > 1 and intake.hints.sheet is None
        return (
            {n: DataSource(f"{source.label}, sheet {n}", t) for n, t in content.items()}
            if several
            else None
        )
    if not isinstance(content, Mapping) or not any(
        re.search(r"^(capac|seats|priorities|schools)|_(capac|priorit)", str(key), re.I)
        for key in content
    ):
        return None
    # A list of the names alone says nothing that the other parts do not.
    parts = {
        str(key): by_name(value)
        for key, value in content.items()
        if not (isinstance(value, list) and value and all(isinstance(v, str) for v in value))
    }
    schools = parts.get("schools")
    if isinstance(schools, Mapping) and schools and all(map(_has_seats, schools.values())):
        del parts["schools"]
        for key in dict.fromkeys(key for school in schools.values() for key in school):
            parts[str(key) if not re.search("pref|rank", str(key)) else "priorities"] = {
                name: school.get(key) for name, school in schools.items()
            }
    return {key: DataSource(f"{source.label}, {key}", value) for key, value in parts.items()}


def _has_seats(school: Any) -> bool:
    return isinstance(school, Mapping) and any(words.SEATS.fullmatch(str(key)) for key in school)


def _holds_seats(content: Any) -> bool:
    if isinstance(content, TextTable):
        headed = any(words.SEATS.fullmatch(cell) for row in content.rows[:3] for cell in row[1:])
        return headed or most(len(r) == 2 and whole_number(r[1]) is not None for r in content.rows)
    return isinstance(content, Mapping) and all(type(seats) is int for seats in content.values())


def _labels(content: Any) -> list[str]:
    if isinstance(content, TextTable):
        return [row[0] for row in content.rows]
    return list(map(str, content)) if isinstance(content, Mapping) else []


def _has_places(content: Any) -> bool:
    top = content.rows[:3] if isinstance(content, TextTable) else []
    return any(words.place_headed(cell) or words.RANKING.search(cell) for r in top for cell in r)
