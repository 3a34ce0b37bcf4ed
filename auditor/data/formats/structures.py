"""JSON, and the same dicts and lists in memory."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from auditor.data.dataset import Answers, Listing, Rows, names_in
from auditor.data.edges import from_pairs
from auditor.data.formats.records import unwrapped
from auditor.data.grades import by_meaning
from auditor.data.grids import grid_of
from auditor.data.intake import Intake, within_places
from auditor.data.lists import from_lists
from auditor.data.numerals import is_numeral
from auditor.data.spelling import NameIndex, distinct, tidy
from auditor.data.tables import SAMPLE, TextRow, most
from auditor.data.words import is_no_choice
from auditor.model.errors import UsageError, one_of

_SETS = (set, frozenset)


class Cells(dict[str, str]):
    def __missing__(self, text: str) -> str:
        if not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
            raise UsageError(f"the name {text!r:.40} is not valid Unicode")
        self[text] = cell = tidy(text)
        return cell

    def row(self, values: Iterable[Any], whose: str) -> TextRow:
        """A float stands for the shortest decimal that gives it."""
        values = list(values)
        for kind in set(map(type, values)):
            if kind is bool or not issubclass(kind, str | numbers.Real | Decimal | None):
                wrong = next(value for value in values if type(value) is kind)
                raise UsageError(f"{whose} holds {wrong!r:.40}, not a name or a number")
        try:
            return tuple(self["" if value is None else str(value)] for value in values)
        except UsageError:
            raise
        except ValueError:
            raise UsageError(f"{whose} holds a number that is too long to read") from None

    def listing(self, listed: Any, whose: str) -> Listing:
        """A list within the list is a tie, and so is a set in its place."""
        if not is_list(listed) and listed is not None:
            raise UsageError(f"the ranking of {whose} must be a list, not {listed!r:.40}")
        places = [listed] if isinstance(listed, _SETS) else [] if listed is None else list(listed)
        whose = f"the list of {whose}"
        if not any(map(is_list, {type(place): place for place in places}.values())):
            return self.row(places, whose)
        return tuple(self.row(p if is_list(p) else [p], whose) for p in places)


def is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple, range, *_SETS)) or getattr(value, "ndim", 0) > 0


def read_structure(data: Any, intake: Intake) -> Answers:
    intake.hints.refuse_for("JSON, or data in memory")
    data, items = unwrapped(data)
    if items:
        intake.items = intake.items or Cells().row(items, "the list of items")
    if isinstance(data, Mapping) and data:
        return _from_mapping(data, intake)
    if hasattr(data, "columns"):
        raise UsageError('it is a data frame; pass frame.to_dict("index")')
    if is_list(data) and not isinstance(data, _SETS) and len(data) and all(map(is_list, data)):
        return _from_lists(data, intake)
    raise UsageError(f"it must be a dict from names to lists, or a list of lists: {data!r:.40}")


def _one_of(intake: Intake, *layouts: str) -> str:
    """The layout that was asked for, which must be among these, or else the first."""
    one_of("layout for this data", intake.hints.layout or layouts[0], layouts)
    return intake.hints.layout or layouts[0]


def _from_mapping(data: Mapping[Any, Any], intake: Intake) -> Answers:
    cells = Cells()
    parts, entries, groups = list(data.values()), list(data.items()), []
    nested = all(isinstance(part, Mapping) for part in parts)
    if nested and len(parts) <= 2 and any(is_list(v) for part in parts for v in part.values()):
        # Lists by name under one key, or under a key for each side.
        entries, nested = [entry for part in parts for entry in part.items()], False
        groups = [[str(side) for side, part in enumerate(parts) for _ in part]][: len(parts) - 1]
    labels = cells.row((name for name, _ in entries), "the list of names")
    if nested:
        return _from_rows_by_name(labels, parts, cells, intake)
    rows = Rows(labels, [0] * len(labels), groups=groups)
    return _listed(rows, [listed for _, listed in entries], cells, intake)


def _from_lists(data: Any, intake: Intake) -> Answers:
    """Agents and items are numbered from 0, as a mechanism sees them."""
    cells, said = Cells(), intake.hints.layout
    triples = all(len(row) == 3 for row in data)
    if not triples:
        intake.within_limits(len(data), 0)
    sample = [cells.listing(row, f"agent {at}") for at, row in enumerate(data[:SAMPLE])]
    numeric = most(isinstance(c, tuple) or is_numeral(c) for row in sample for c in row)
    numbered = range(1, len(data) + 1)
    ends = (len(row) == 3 and isinstance(row[2], str) and is_numeral(row[2]) for row in sample)
    if triples and (said in ("edges", "rank-rows") or (not numeric and most(ends))):
        _one_of(intake, "edges", "rank-rows")
        left, right, texts = zip(*(cells.row(row, "an edge") for row in data), strict=True)
        return from_pairs(left, right, texts, numbered, ",", "weight", intake)
    if not numeric and not intake.has_items and any(sample):
        labels = cells.row((next(iter(row), None) for row in data), "the list of names")
        return _listed(Rows(labels, numbered), [list(row)[1:] for row in data], cells, intake)
    rows = Rows(list(map(str, range(len(data)))), [0] * len(data))
    return _listed(rows, data, cells, intake, by_number=numeric)


def _listed(
    rows: Rows,
    data: Sequence[Any],
    cells: Cells,
    intake: Intake,
    by_number: bool = False,
) -> Answers:
    intake.within_limits(len(data), 0)
    lists = [cells.listing(listed, who) for who, listed in zip(rows.names, data, strict=True)]
    plain = [row for row in lists if tuple not in map(type, row)]
    layouts = ["approvals" if all(isinstance(row, _SETS) for row in data) else "rankings"]
    if len(plain) == len(lists) and most(is_numeral(str(c)) for r in plain[:SAMPLE] for c in r):
        listed = _are_rankings(plain, intake)
        layouts = [*layouts, "weights", "ranks"] if listed else ["weights", "ranks", *layouts]
    layout = _one_of(intake, *layouts, "approvals")
    if layout in ("weights", "ranks"):
        width = max(map(len, plain))
        header = tuple(map(str, range(width))) if intake.has_items else tuple(rows.names)
        header += ("",) * (width - len(header))
        within_places(len(plain), len(header))
        return _matrix(rows, header, [r + ("",) * (len(header) - len(r)) for r in plain], intake)
    if layout == "approvals":
        lists = [(row,) if row and tuple not in map(type, row) else row for row in lists]  # type: ignore[misc]
    names = set(intake.items) if intake.has_items else set(rows.names)
    unsaid = {c for c in set().union(*plain) - names if isinstance(c, str) and is_no_choice(c)}
    if unsaid := {c for c in unsaid if not c.isalpha() or any(c not in row for row in plain)}:
        lists = [tuple(place for place in row if place not in unsaid) for row in lists]
    items = tuple[str, ...]()
    if by_number and intake.has_items and not intake.items:
        named = names_in(set().union(*lists))
        if (
            all(name.isdecimal() and len(name) < 5 for name in named)
            and not intake.kind.shares_weights
        ):
            items = tuple(map(str, range(max(intake.k or 0, *(int(n) + 1 for n in named), 0))))
    return from_lists(layout, rows, lists, intake, items)


def _are_rankings(lists: Sequence[Listing], intake: Intake) -> bool:
    """Lists are rankings unless their numbers cannot be those of agents or items."""
    sample = lists[:SAMPLE]
    if not intake.has_items:
        return not most(len(row) == len(lists) for row in sample)
    listed = {str(cell) for row in sample for cell in row}
    if intake.kind.is_scores or not most(len(set(row)) == len(row) for row in sample):
        return False
    if intake.items or len(set(map(len, lists))) > 1 or intake.kind.omits_options:
        return all(map(str.isdecimal, listed)) or listed <= set(intake.items)
    return len(listed) <= max(map(len, sample)) + 1 or all(
        cell.isdigit() and len(cell) < 5 and int(cell) <= len(listed) for cell in listed
    )


def _matrix(rows: Rows, header: TextRow, cells: Sequence[Any], intake: Intake) -> Answers:
    grid, across = grid_of(rows, header, cells, 0, ",", intake)
    return by_meaning(("ranks", "weights"), grid, "weight" if across else "", intake, across)


def _from_rows_by_name(labels: TextRow, parts: list[Any], cells: Cells, intake: Intake) -> Answers:
    _one_of(intake, "weights", "ranks")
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
    within_places(len(agents), len(header))
    index, rows = NameIndex(header), [[""] * len(header) for _ in agents]
    for name, row, values in zip(agents, rows, given, strict=False):
        for key, value in values.items():
            if not index.knows(key) or row[index[key]]:
                intake.mistake(0, f"the row of {name} names {key[:60]!r} twice, or nobody")
            else:
                row[index[key]] = value
    return _matrix(Rows(agents, [0] * len(agents)), tuple(header), rows, intake)
