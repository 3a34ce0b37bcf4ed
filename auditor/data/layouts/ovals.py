"""A cast vote record with a column for each oval: a mark under `Ann(2)` ranks Ann second."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from auditor.data import words
from auditor.data.dataset import Answers
from auditor.data.intake import Ambiguous, Intake
from auditor.data.layouts.agents import identify
from auditor.data.layouts.cells import tidied
from auditor.data.layouts.columns import Column, span
from auditor.data.layouts.sheets import Sheet
from auditor.data.lists import from_lists
from auditor.data.numerals import whole_number
from auditor.data.tables import SAMPLE, most

#: The rank of each column, and its candidate.
Ovals = dict[Column, tuple[int, str]]

_FIELDS = re.compile(r"[\0:;|\[\]]| - ")
#: Which of a heading's numbers may be the rank. A name may have numbers too, before or after it.
_SLOTS = (-1, -2, -3, -4, 0, 1, 2, 3)


def ovals_in(sheet: Sheet, intake: Intake) -> Ovals:
    """Empty unless each of several candidates has a column of marks for each of several ranks."""
    columns = (c for c in sheet.chosen or sheet.free if c.kind in ("number", "mark", "blank"))
    numbered = {c: found for c in columns if (found := _numbers(c.heading))}
    if len(numbered) < 4 or not most(_is_mark(cell) for c in numbered for cell in c.sample):
        return {}
    grids = [grid for slot in _SLOTS if (grid := _grid(numbered, slot))]
    said = [ovals for ovals, is_said in grids if is_said]
    if said:
        return _named(said[0], sheet)
    # Bare numbers also head the boxes of `Mon 1, Mon 2`, so the marks must then show ranks.
    shown = [(share, ovals) for ovals, _ in grids if (share := _share_ranked(ovals)) > 1 / 2]
    is_answered = any(cell.casefold() in words.NO for c in numbered for cell in c.sample)
    if not shown or (intake.hints.layout is None and (intake.kind.is_set or is_answered)):
        return {}
    share, ovals = max(shown, key=lambda each: each[0])
    if any(each[0] == share and each[1] != ovals for each in shown):
        raise Ambiguous("its headings do not say which number is the rank; write them as Ann(2)")
    if share < 0.9 and intake.hints.layout is None:
        raise Ambiguous(
            "the numbers in its headings could be ranks, or part of the options' names; say which "
            "with --as rankings or --as approvals"
        )
    return _named(ovals, sheet)


def _numbers(heading: str) -> list[re.Match[str]]:
    return list(words.RANK_WITHIN.finditer(heading[:500]))


def _is_mark(cell: str) -> bool:
    return _filled(cell) is not None


def _filled(cell: str) -> bool | None:
    if (said := cell.casefold()) in words.YES or said in words.NO:
        return said in words.YES
    return {0: False, 1: True, None: None}.get(whole_number(cell or "0"))


def _grid(numbered: dict[Column, list[re.Match[str]]], slot: int) -> tuple[Ovals, bool] | None:
    """Each column's rank and the rest of its heading, and whether the rank is set apart as one."""
    ranks = {c: found[slot] for c, found in numbered.items() if -len(found) <= slot < len(found)}
    rests = {c: f"{c.heading[: at.start()]}\0{c.heading[at.end() :]}" for c, at in ranks.items()}
    if len(set(rests.values())) == len(rests):  # a field may number the columns themselves
        fields = Counter(field for rest in rests.values() for field in set(_FIELDS.split(rest)))
        kept = ([f for f in _FIELDS.split(rest) if fields[f] > 1] for rest in rests.values())
        rests = dict(zip(rests, map("\0".join, kept), strict=True))
    times = Counter(rests.values())
    ovals = {c: (words.rank_within(ranks[c]), rest) for c, rest in rests.items() if times[rest] > 1}
    places, names = ({oval[part] for oval in ovals.values()} for part in (0, 1))
    if min(len(places), len(names)) < 2 or 2 * len(ovals) <= len(numbered):
        return None
    if places != set(range(1, len(places) + 1)):
        return None
    bare = (c for c in ovals if ranks[c][0] in ranks[c].groups())
    return ovals, all(ranks[c][0] in map(str.strip, _FIELDS.split(c.heading)) for c in bare)


def _share_ranked(ovals: Ovals) -> float:
    """Of the ballots, those that start at the first rank and mark no rank or candidate twice."""
    rows = zip(*(column.cells[:SAMPLE] for column in ovals), strict=True)
    marked = ([o for o, c in zip(ovals.values(), row, strict=True) if _filled(c)] for row in rows)
    ranked = [
        [rank for rank, _ in sorted(row)] == list(range(1, len({name for _, name in row}) + 1))
        for row in marked
        if row
    ]
    return sum(ranked) / max(len(ranked), 1)


def _named(ovals: Ovals, sheet: Sheet) -> Ovals:
    """By rank, and with the field of each heading that tells the candidates apart."""
    rests = list(dict.fromkeys(rest for _, rest in ovals.values()))
    split = [[f.strip(" _,") for f in _FIELDS.split(rest)] for rest in rests]
    fields: list[Sequence[str]] = [f for f in zip(*split, strict=False) if len(set(f)) > 1]
    # Codes such as Choice_4_1 are the names only for want of any others.
    fields = [f for f in fields if len({re.sub(r"\d", "", name) for name in f}) > 1] or fields
    names = next((field for field in fields if len(set(field)) == len(field)), ())
    ranks = {rank for rank, _ in ovals.values()}
    times = Counter(ovals.values())
    twice = [rest for (_, rest), n in times.items() if n > 1 and not words.WRITE_IN.search(rest)]
    is_whole = len(times) == len(ranks) * len(rests) and not twice
    if not (names and is_whole and (names is fields[0] or sheet.chosen)):
        contest = dict(zip(rests, fields[0] if fields else rests, strict=True))
        first = [c for c, (_, rest) in ovals.items() if contest[rest] == contest[rests[0]]]
        such = f", as in --columns {span(first)}" if len(first) > len(ranks) else " with --columns"
        raise Ambiguous(f"it seems to hold several contests; give the columns of one{such}")
    name = dict(zip(rests, names, strict=True))
    return {c: (ovals[c][0], name[ovals[c][1]]) for c in sorted(ovals, key=lambda c: ovals[c][0])}


def read_ovals(ovals: Ovals, sheet: Sheet, intake: Intake) -> Answers:
    rows, ballots = identify(sheet, list(ovals), intake), []
    marks = {cell: _filled(cell) for column in ovals for cell in set(column.cells)}
    for line, *cells in zip(sheet.lines, *(column.cells for column in ovals), strict=True):
        for cell in dict.fromkeys(cell for cell in cells if marks[cell] is None):
            intake.advise("--skip leaves out rows, such as those of redacted ballots")
            intake.mistake(line, f"an oval holds {cell[:40]!r}, and not 0 or 1")
        places: dict[int, str] = {}
        for (rank, name), cell in zip(ovals.values(), cells, strict=True):
            if marks[cell]:
                places[rank] = "overvote" if rank in places else name
        ballots.append(tuple(places.values()))
    names = list(dict.fromkeys(name for _, name in ovals.values()))
    intake.note("each column was read as an oval, for one candidate and one rank")
    lists = tidied(ballots, set(names), intake)
    return from_lists("rankings", replace(rows, as_cast=True), lists, intake, names)
