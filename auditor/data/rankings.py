"""Rankings as rows: a name, then that agent's choices, best first."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from auditor.data.headers import check_header, column_told, names_come_late
from auditor.data.instance import Instance
from auditor.data.intake import Intake, some, within_limit
from auditor.data.numerals import is_numeral
from auditor.data.roster import (
    UNKNOWN,
    Roster,
    distinct,
    first_rows,
    folded,
    in_natural_order,
    slips,
)
from auditor.data.sides import by_sides
from auditor.data.tables import (
    SAMPLE,
    Row,
    Table,
    cell_at,
    heads_choices,
    heads_names,
    most,
    skip_heading,
)
from auditor.evidence.names import Names
from auditor.model.market import Market

_TITLE = re.compile(
    r"^#|:$|\b(preference|ranking|choice|survey|response|result|class|table|sheet|data)s?\b",
    re.I,
)
_PLACE = re.compile(r"\d|choice|rank|pref|pick|place|top|first|second|third|th\b|last", re.I)
_ORDINAL = re.compile(
    r"(\d+(st|nd|rd|th)|first|second|third|(four|fif|six|seven|eigh|nin|ten)th|last)"
    r"( (choice|place|preference))?|(choice|rank) \d+",
    re.I,
)
_COUNT = re.compile(r"counts?|votes|voters|ballots|freq(uency)?|weight|number of \w+", re.I)


def read_rankings(table: Table, intake: Intake) -> Instance:
    if not table.bare:
        check_header(table, intake)
        table = _unpacked(table)
        table = _body(_named(table, intake) if intake.has_items else table, intake)
    within_limit(len(table.rows))
    named: Counter[str] = Counter()
    for row in table.rows:
        named.update(row[1:])
    places = first_rows([row[0] for row in table.rows], table.lines, named, intake)
    if intake.has_sides:
        roster = Roster([table.rows[place][0] for place in places])
        linked = [list(map(roster.__getitem__, table.rows[place][1:])) for place in places]
        places = [places[agent] for agent in by_sides(roster.names, linked, intake)]
    agents = tuple(table.rows[place][0] for place in places)
    names = Names(agents, _items(table, agents, named, intake) if intake.has_items else ())
    lists = [(table.lines[place], table.rows[place]) for place in places]
    return ranked("rankings", names, lists, intake)


def ranked(layout: str, names: Names, lists: Sequence[tuple[int, Row]], intake: Intake) -> Instance:
    """The instance in which each agent has the row given, with its place in the file."""
    market, roster = intake.market(names), Roster(names.options)
    # A row that stands for many voters has its mistakes named once.
    profile = tuple(
        ()
        if agent and lists[agent - 1][1] is row and intake.is_mistaken(line)
        else _ranking(agent, line, row[1:], roster, market, names, intake)
        for agent, (line, row) in enumerate(lists)
    )
    return intake.instance(layout, names, market, profile, None)


def _ranking(
    agent: int, line: int, cells: Row, roster: Roster, market: Market, names: Names, intake: Intake
) -> tuple[int, ...]:
    left = set(market.problem.options(agent, market.size))
    listed = tuple(map(roster.__getitem__, cells))
    if len(listed) == len(left) and left == set(listed):
        return listed
    who, ranking, seen = names.agents[agent], [], set()
    for cell, option in zip(cells, listed, strict=True):
        if option in left:
            left.remove(option)
            ranking.append(option)
        elif option == UNKNOWN:
            if _is_tie(cell, roster):
                intake.mistake(line, f"{who} has a tie ({cell[:60]!r}); rankings must be strict")
            elif cell.strip("-"):
                intake.mistake(line, f"{who} ranks {roster.unknown(cell, intake.option)}")
        elif option == agent and not market.items:
            intake.mistake(line, f"{who} ranks themselves")
        elif option in seen:
            intake.mistake(line, f"{who} ranks {cell} twice")
        else:
            why = "is on the same side" if intake.has_sides else "is not an option for them"
            intake.mistake(line, f"{who} ranks {cell}, who {why}")
        seen.add(option)
    return intake.whole_ranking(line, who, ranking, sorted(left), names)


def _is_tie(cell: str, options: Roster) -> bool:
    """`b = c`, or the sign alone where spaces separate the cells."""
    parts = _split(cell, "=")
    return cell == "=" or (len(parts) > 1 and all(map(options.knows, parts)))


def _unpacked(table: Table) -> Table:
    """Split rows that are typed as `a: b, c, d`, or hold a whole list in one cell: `b > c > d`."""
    rows = table.rows
    if most(":" in row[0] for row in rows[:SAMPLE]) and not most(
        ":" in row[-1] for row in rows[:SAMPLE] if len(row) > 1
    ):
        rows = [(*_split(row[0], ":"), *row[1:]) if ":" in row[0] else row for row in rows]
    labels = Roster([row[0] for row in rows])
    sample = [[cell for cell in row[1:] if not labels.knows(cell)] for row in rows[:SAMPLE]]
    if table.delimiter == " " and most(">" in cells for cells in sample):
        rows = [tuple(cell for cell in row if cell != ">") for row in rows]
    elif max(map(len, rows)) == 2:
        for mark in ">;,":
            if most(mark in "".join(cells) for cells in sample):
                rows = [(row[0], *_split(cell_at(row, 1), mark)) for row in rows]
                break
    return replace(table, rows=[row or ("",) for row in rows])


def _split(cell: str, mark: str) -> list[str]:
    return [part.strip() for part in cell.split(mark) if part.strip()]


def _named(table: Table, intake: Intake) -> Table:
    """Give names to ballots that have none: their first cells are choices like the rest."""
    rows = table.rows[-SAMPLE:]
    chosen = {folded(cell) for row in rows for cell in row[1:]}
    starts = [folded(row[0]) for row in rows]
    if not (
        most(start in chosen for start in starts)
        and not any(row[0] in row[1:] for row in rows)
        and most(len(row) >= len(chosen) - len(rows[0]) for row in rows)
    ):
        return table
    heading = next(place for place, row in enumerate(table.rows) if folded(row[0]) in chosen)
    table = skip_heading(table, heading, intake)
    intake.note("the rows have no names, so the agents are numbered from 1")
    return replace(table, rows=[(str(n), *row) for n, row in enumerate(table.rows, 1)])


def _body(table: Table, intake: Intake) -> Table:
    """Without its title and header. A column that holds no choices is a mistake."""
    rows, start = table.rows, 0
    chosen: Counter[str] = Counter()
    for row in rows:
        chosen.update(set(row[1:]))
    spellings = Roster(distinct(chosen))
    if intake.has_items:
        times = Counter[int]()
        for cell, count in chosen.items():
            times[spellings[cell]] += count
        options = Roster([name for n, name in enumerate(spellings.names) if times[n] > 1])
    else:
        options = Roster([row[0] for row in rows if row[0]])
    while start < len(rows) - 1 and _is_heading(rows, start, options, spellings, intake):
        start += 1
    if start == len(rows) - 1:  # nobody names anybody, so only a plain header can be told apart
        start = int(heads_names(rows[0][0]) and start > 0)
    header = rows[start - 1] if start else ()
    table = skip_heading(table, start, intake)
    if intake.has_items:
        _check_ballots(table, header, intake)
    _check_columns(table, header, options, intake)
    return table


def _check_ballots(table: Table, header: Row, intake: Intake) -> None:
    """Any words can be items, so these tables would pass for rankings, and mean something else."""
    rows = table.rows[:SAMPLE]
    if _COUNT.fullmatch(cell_at(header, 0)) and all(row[0].isdecimal() for row in rows):
        intake.mistake(
            0, f"column 1 ({header[0]!r}) counts agents; give each a row, or use a PrefLib file"
        )
    elif (
        len(header) > 2
        and not any(map(_PLACE.search, header[1:2]))
        and all(_ORDINAL.fullmatch(cell) for row in rows for cell in row[1:] if cell)
    ):
        intake.mistake(0, "its cells are places, not items; write them as 1, 2, 3 for --as ranks")
    elif not header and _may_be_counts([row[0] for row in rows]):
        fix = "if they are names, add a header; if they are counts, give each agent a row"
        intake.mistake(0, f"the numbers in column 1 could be counts of agents; {fix}")
    elif not header and len(rows) > 1 and rows[0][0].casefold() in ("name", "names"):
        fix = "drop the row if it is a header, since the rows below are lists, best first"
        intake.mistake(table.lines[0], f"{rows[0][0]!r} is followed by items; {fix}")
    else:
        return
    raise intake.refusal()


def _may_be_counts(cells: list[str]) -> bool:
    """Small whole numbers that do not just number the rows."""
    if not all(cell.isdecimal() and len(cell) < 4 for cell in cells):
        return False
    numbers = list(map(int, cells))
    return numbers != sorted(set(numbers))


def _is_heading(
    rows: Sequence[Row], place: int, options: Roster, chosen: Roster, intake: Intake
) -> bool:
    first, *rest = rows[place]
    if chosen.knows(first) and not intake.has_items:
        return False
    counts = rest == [str(number) for number in range(1, len(rest) + 1)]
    if counts and rest and (heads_names(first) or not intake.has_items):
        return True
    if any(map(options.knows, rest)):
        # A title may mention a name or a number. An agent's row cannot come before the header.
        following = rows[place + 1]
        if len(rest) > 1 and all(options.knows(cell) and not is_numeral(cell) for cell in rest):
            return False
        return bool(following[0]) and heads_names(following[0]) and not chosen.knows(following[0])
    if heads_names(first) or any(heads_names(row[0]) for row in rows[place + 1 : place + 6]):
        return True
    if rest:
        # An agent's row could hold only items that no one else lists.
        return not (intake.has_items and intake.lists_differ) or heads_choices(rest[0])
    # A lone cell is a title or an agent with an empty list. Names are like one another.
    longest = max(len(row[0].split()) for row in rows[place + 1 :][-SAMPLE:])
    full = not intake.has_items and any(len(row) == len(rows) - place - 1 for row in rows)
    return full or len(first.split()) > longest or _TITLE.search(first) is not None


def _check_columns(table: Table, header: Row, options: Roster, intake: Intake) -> None:
    """Name a column to drop, rather than a mistake in each of its rows."""
    rows = table.rows[:SAMPLE]
    if len(rows) < 3:
        return

    def told(column: int) -> str:
        example = cell_at(header, column) or next(filter(None, (cell_at(r, column) for r in rows)))
        return column_told(column, example)

    if not intake.has_items and not most(any(map(options.knows, row[1:])) for row in rows):
        for column in range(1, 8):
            later = {folded(cell) for row in rows for cell in row[column + 1 :]}
            if most(folded(cell_at(row, column)) in later - {""} for row in rows):
                intake.mistake(0, names_come_late(told(column)))
                raise intake.refusal()
    for column in range(1, max(map(len, rows))):
        cells = [cell for row in rows if (cell := cell_at(row, column))]
        foreign = 2 * len(cells) > len(rows) and not any(map(options.knows, cells))
        if len(set(cells)) == 1:
            # One word in every row is a remark, or a name that all put in the same place.
            remark = not _PLACE.search(cell_at(header, column) or "last")
            foreign = remark and (foreign or (intake.has_items and heads_choices(header[1])))
        if foreign and not (intake.has_items and intake.lists_differ and not header):
            if column == 1 and cell_at(header, 1).casefold() == "name":
                mistake = names_come_late(told(1))
            else:
                mistake = f"{told(column)} holds no {intake.option} that is ranked; drop it"
            intake.mistake(0, mistake)
            raise intake.refusal()


def _items(
    table: Table, agents: Sequence[str], named: Counter[str], intake: Intake
) -> tuple[str, ...]:
    """The rows do not put the items in any order, so they are sorted."""
    spellings = Roster([name for name in distinct(named) if name.strip("-")])
    within_limit(len(spellings.names) // 2, "items")
    times = Counter[int]()
    for name, count in named.items():
        times[spellings[name]] += count
    items = list(spellings.names)
    common = [name for number, name in enumerate(items) if 2 * times[number] > len(table.rows)]
    # If the usual list is complete, a name that few use is a slip and not another item.
    if common and not intake.lists_differ and most(len(r) > len(common) for r in table.rows):
        items = common
    else:
        uses = {name: times[number] for number, name in enumerate(items)}
        unmeant = slips(uses) if intake.complete else set()
        items = [name for name in items if name not in unmeant and not _is_tie(name, spellings)]
    owners = Roster(agents)
    if sorted(owners[item] for item in items) == list(range(len(agents))):
        return tuple(sorted(items, key=owners.__getitem__))
    items = in_natural_order(items)
    if intake.complete or not all(map(is_numeral, items)):
        intake.note(f"the {len(items)} items are, in order: {some(items, 12)}")
    return tuple(items)
