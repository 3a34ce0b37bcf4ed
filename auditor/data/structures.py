"""JSON, and the same dicts and lists in memory, as tables."""

import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from auditor.data.intake import Intake, within_limit
from auditor.data.numerals import is_numeral
from auditor.data.roster import Roster, distinct, tidy
from auditor.data.tables import SAMPLE, Row, Table, most, trimmed
from auditor.model.errors import UsageError, one_of


class _Cells(dict[str, str]):
    def __missing__(self, text: str) -> str:
        if not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
            raise UsageError(f"the name {text!r:.40} is not valid Unicode")
        self[text] = cell = tidy(text)
        return cell

    def row(self, values: Iterable[Any], whose: str) -> Row:
        """A float stands for the shortest decimal that gives it."""
        values = list(values)
        for kind in set(map(type, values)):
            if kind is bool or not issubclass(kind, str | numbers.Real | Decimal | None):
                wrong = next(value for value in values if type(value) is kind)
                tie = "; rankings must be strict" if _is_list(wrong) else ""
                raise UsageError(f"{whose} holds {wrong!r:.40}, not a name or a number{tie}")
        try:
            return tuple(self["" if value is None else str(value)] for value in values)
        except UsageError:
            raise
        except ValueError:
            raise UsageError(f"{whose} holds a number that is too long to read") from None


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _table(rows: list[Row], numbered: bool = False) -> Table:
    lines = range(1, len(rows) + 1) if numbered else [0] * len(rows)
    return Table([trimmed(row) or ("",) for row in rows], lines, bare=True)


def tables_of(data: Any, layout: str | None, intake: Intake) -> dict[str, Table]:
    """A table for each layout that the data could have, the likeliest first."""
    if isinstance(data, Mapping) and data:
        found = _from_mapping(data, intake)
    elif hasattr(data, "columns"):
        raise UsageError('it is a data frame; pass frame.to_dict("index")')
    elif _is_list(data) and len(data) and all(map(_is_list, data)):
        found = _from_lists(data, layout, intake)
    else:
        raise UsageError(f"it must be a dict from names to lists, or a list of lists: {data!r:.40}")
    if "weights" in found and layout == "ranks":
        return {"ranks": found["weights"]}
    if layout is not None:
        one_of("layout for this data", layout, found)
        return {layout: found[layout]}
    return found


def _from_mapping(data: Mapping[Any, Any], intake: Intake) -> dict[str, Table]:
    cells, parts = _Cells(), list(data.values())
    within_limit(len(parts))
    nested = all(isinstance(part, Mapping) for part in parts)
    entries = list(data.items())
    if nested and len(parts) <= 2 and any(_is_list(v) for part in parts for v in part.values()):
        # Lists by name under one key, or under a key for each side.
        entries, nested = [entry for part in parts for entry in part.items()], False
    labels = cells.row((name for name, _ in entries), "the list of names")
    if nested:
        return {"weights": _from_rows_by_name(labels, parts, cells, intake)}
    rows = []
    for name, (_, listed) in zip(labels, entries, strict=True):
        if not _is_list(listed) and listed is not None:
            raise UsageError(f"the ranking of {name} must be a list, not {listed!r:.40}")
        rows.append((name, *cells.row(() if listed is None else listed, f"the list of {name}")))
    width = max(map(len, rows), default=1) - 1
    header = tuple(map(str, range(width))) if intake.has_items else labels
    matrix = {"weights": _table([("", *header), *rows])}
    if not most(is_numeral(cell) for row in rows[:SAMPLE] for cell in row[1:]):
        return {"rankings": _table(rows)}
    return _likeliest(rows, matrix, intake)


def _from_rows_by_name(labels: Row, parts: list[Any], cells: _Cells, intake: Intake) -> Table:
    given = []
    for name, part in zip(labels, parts, strict=True):
        keys = cells.row(part, f"the row of {name}")
        given.append(dict(zip(keys, cells.row(part.values(), f"the row of {name}"), strict=True)))
    columns = list(dict.fromkeys(key for row in given for key in row))
    if intake.has_items or (intake.has_sides and set(labels).isdisjoint(columns)):
        header, agents = distinct(columns), list(labels)
    else:
        # With each pair given once, the last agent has no row of its own.
        header = agents = [*labels, *distinct([*labels, *columns])[len(distinct(labels)) :]]
    within_limit(len(header), "agents or items")
    roster = Roster(header)
    rows = [[name] + [""] * len(header) for name in agents]
    for row, values in zip(rows, given, strict=False):
        for key, value in values.items():
            if not roster.knows(key) or row[roster[key] + 1]:
                intake.mistake(0, f"the row of {row[0]} names {key[:60]!r} twice, or nobody")
            else:
                row[roster[key] + 1] = value
    return _table([("", *header), *map(tuple, rows)])


def _from_lists(data: Any, layout: str | None, intake: Intake) -> dict[str, Table]:
    """Agents and items are numbered from 0, as a mechanism sees them."""
    cells = _Cells()
    triples = all(len(row) == 3 for row in data)
    if not triples:
        within_limit(len(data))
    lists = [cells.row(row, f"list {number}") for number, row in enumerate(data)]
    numeric = most(is_numeral(cell) for row in lists[:SAMPLE] for cell in row)
    if layout == "edges" or (triples and not numeric and most(is_numeral(r[2]) for r in lists)):
        return {"edges": _table(lists, numbered=True)}
    within_limit(len(lists))
    if not numeric and not intake.has_items and any(lists):
        return {"rankings": _table(lists, numbered=True)}
    rows = [(str(number), *row) for number, row in enumerate(lists)]
    header = map(str, range(max(map(len, lists))))
    matrix = {"weights": _table([("", *header), *rows])}
    return _likeliest(rows, matrix if numeric else {}, intake)


def _likeliest(rows: list[Row], matrix: dict[str, Table], intake: Intake) -> dict[str, Table]:
    """Lists are rankings unless their numbers cannot be those of agents or items."""
    sample, rankings = rows[:SAMPLE], {"rankings": _table(rows)}
    if intake.has_items:
        listed = {cell for row in sample for cell in row[1:]}
        lists = most(len(set(row[1:])) == len(row) - 1 for row in sample) and (
            len(listed) <= max(map(len, sample))
            or all(cell.isdigit() and len(cell) < 5 and int(cell) <= len(listed) for cell in listed)
        )
    else:
        lists = not most(len(row) - 1 == len(rows) for row in sample)
    return rankings | matrix if lists else matrix | rankings
