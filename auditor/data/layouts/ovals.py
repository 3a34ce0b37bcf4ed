"""A cast vote record with a column for each oval: a 1 under `Ann(2)` ranks Ann second."""

import re
from dataclasses import replace

from auditor.data.dataset import Answers
from auditor.data.intake import Ambiguous, Intake
from auditor.data.layouts.agents import identify
from auditor.data.layouts.cells import tidied
from auditor.data.layouts.columns import Column
from auditor.data.layouts.sheets import Sheet
from auditor.data.lists import from_lists
from auditor.data.numerals import whole_number
from auditor.data.tables import most

#: The rank and the candidate of each column.
Ovals = dict[Column, tuple[int, str]]

_OVAL = re.compile(r"(.+?) ?[(\uff08]([0-9]{1,3})[)\uff09]")


def ovals_in(sheet: Sheet) -> Ovals:
    """Empty unless each of several candidates has a column of 0 and 1 for each of several ranks."""
    headed = ((column, _OVAL.fullmatch(column.heading)) for column in sheet.chosen or sheet.free)
    ovals = {column: (int(found[2]), found[1]) for column, found in headed if found}
    ranks, names = ({oval[part] for oval in ovals.values()} for part in (0, 1))
    if min(len(ranks), len(names)) < 2 or len(names) == len(ovals):
        return {}
    if not most(whole_number(cell) in (0, 1) for column in ovals for cell in column.sample):
        return {}
    if len(ovals) != len(ranks) * len(names):
        raise Ambiguous("it seems to hold several contests; give the columns of one with --columns")
    return dict(sorted(ovals.items(), key=lambda oval: oval[1][0]))


def read_ovals(ovals: Ovals, sheet: Sheet, intake: Intake) -> Answers:
    rows, ballots = identify(sheet, list(ovals), intake), []
    marks = {cell: whole_number(cell or "0") for column in ovals for cell in set(column.cells)}
    for line, *cells in zip(sheet.lines, *(column.cells for column in ovals), strict=True):
        for cell in (cell for cell in cells if marks[cell] not in (0, 1)):
            intake.mistake(line, f"an oval holds {cell[:40]!r}, and not 0 or 1")
        places: dict[int, str] = {}
        for (rank, name), cell in zip(ovals.values(), cells, strict=True):
            if marks[cell]:
                places[rank] = "overvote" if rank in places else name
        ballots.append(tuple(places.values()))
    names = list(dict.fromkeys(name for _, name in ovals.values()))
    lists = tidied(ballots, set(names), intake)
    return from_lists("rankings", replace(rows, as_cast=True), lists, intake, names)
