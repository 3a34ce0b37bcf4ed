"""JSON with keys of its own, brought to the plain form of lists by name."""

import re
from collections.abc import Mapping
from typing import Any

from auditor.data import words
from auditor.model.errors import UsageError

_ITEMS = re.compile(r"items|candidates|options|alternatives", re.I)
_REPORTS = re.compile(r"reports|ballots|votes|rankings|prefs|preferences|profile", re.I)


def unwrapped(data: Any) -> tuple[Any, list[Any]]:
    """The reports, and the items if it lists those beside them, as `auditor read --json` does."""
    items = []
    if isinstance(data, Mapping) and len(keys := _keys(data, _REPORTS)) == 1:
        inner = data[keys[0]]
        if isinstance(inner, Mapping) or (_is_list_of(inner, list | tuple | Mapping)):
            listed = [data[key] for key in _keys(data, _ITEMS)]
            data, items = inner, listed[0] if listed and isinstance(listed[0], list) else []
    data = by_name(data)
    if isinstance(data, Mapping) and _is_list_of(list(data.values()), Mapping):
        fields = {key for row in data.values() for key in row if isinstance(row[key], list)}
        if len(fields) == 1 and _is_ranking(field := fields.pop()):
            if any(_keys(row, words.COUNT) for row in data.values()):
                raise UsageError("its records have counts; save them as a table, or as PrefLib")
            data = {name: row.get(field) for name, row in data.items()}
    return data, items


def by_name(data: Any) -> Any:
    """A list of records as a dict from the name in each to the rest. Other data stays as it is."""
    if not _is_list_of(data, Mapping):
        return data
    signs = (words.ID, words.NAME, words.PERSON, words.OPTION)
    key = next((key for sign in signs for key in _keys(data[0], sign)), None)
    found: dict[str, Any] = {}
    for number, record in enumerate(data):
        if (name := str(record.get(key, number))) in found:
            raise UsageError(f"the name {name[:60]} is repeated")
        found[name] = {field: value for field, value in record.items() if field != key}
    return found


def _is_ranking(key: object) -> bool:
    return bool(words.RANKING.search(str(key).replace("_", " ")) or key == "priorities")


def _keys(data: Mapping[Any, Any], sign: re.Pattern[str]) -> list[str]:
    return [key for key in data if isinstance(key, str) and sign.fullmatch(key)]


def _is_list_of(data: Any, kind: Any) -> bool:
    return isinstance(data, list) and bool(data) and all(isinstance(each, kind) for each in data)
