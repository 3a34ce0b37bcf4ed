"""What a user can say outright about a file, so that it need not be inferred from the content."""

import csv
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from auditor.model.errors import UsageError, one_of

Data = str | os.PathLike[str] | Mapping[Any, Any] | Sequence[Sequence[Any]]

#: Each layout in a few words, by the name that `--as` takes.
LAYOUTS = {
    "rankings": "rankings",
    "weights": "a weight matrix",
    "ranks": "a rank matrix",
    "approvals": "approvals",
    "edges": "an edge list",
    "rank-rows": "a row for each rank",
    "tsplib": "TSPLIB",
    "preflib": "PrefLib",
    "blt": "BLT",
    "abif": "ABIF",
    "cvotes": "Condorcet votes",
    "counterexample": "a counterexample",
}


@dataclass(frozen=True)
class Hints:
    layout: str | None = None
    complete: bool = False
    encoding: str | None = None
    #: A column, by its number from 1 or its heading, or "none".
    names: str | int | None = None
    counts: str | int | None = None
    #: Columns, as "3-5,7" or as a list.
    columns: str | Sequence[str | int] | None = None
    #: The row that holds the headings, or 0 if there is none.
    header: int | None = None
    #: Rows to leave out, as "5,9-12" or as a list, or "none" to read every row below the header.
    skip: str | int | Sequence[int] | None = None
    sheet: str | None = None
    #: All the items in their order, as "A,B,C" or as a list.
    items: str | Sequence[str | int] | None = None
    #: The words in which the cells grade the options, best first, in the same forms.
    grades: str | Sequence[str | int] | None = None
    drop_repeats: bool = False
    priorities: Data | None = None
    capacities: Data | Sequence[int] | None = None
    #: "last" or "rejected", for a student whom a school's priorities leave out.
    unlisted: str | None = None

    def __post_init__(self) -> None:
        if self.layout is not None:
            one_of("layout", self.layout, LAYOUTS)
        if self.grades is not None and self.layout not in (None, "ranks", "rank-rows"):
            raise UsageError(f"--grades has no meaning with --as {self.layout}")
        if self.header is not None and (type(self.header) is not int or self.header < 0):
            raise UsageError(f"header must be a row's number, or 0, not {self.header!r:.40}")

    def declared(self, option: str) -> tuple[str, ...]:
        """The `items` or the `grades`."""
        items = given = getattr(self, option)
        if items is None:
            return ()
        if isinstance(items, str):
            items = next(csv.reader([" ".join(items.split())], skipinitialspace=True), [])
        names = (
            tuple(" ".join(str(n).split()) for n in items) if isinstance(items, Sequence) else ()
        )
        if not names or not all(names) or len(set(names)) < len(names):
            raise UsageError(f"{option} must be different names, as in A,B,C, not {given!r:.40}")
        return names

    @property
    def skipped_rows(self) -> list[tuple[int, int]]:
        """The first and the last row of each run that `skip` names."""
        skip = self.skip
        if str(skip).casefold() in ("none", "0"):
            return []
        runs = []
        for part in skip if isinstance(skip, list | tuple | range) else str(skip).split(","):
            if not (found := re.fullmatch(r" *([0-9]{1,9})(?: ?- ?([0-9]{1,9}))? *", str(part))):
                raise UsageError(f"--skip takes rows, as in 5,9-12, or none, not {skip!r:.40}")
            first, last = sorted((int(found[1]), int(found[2] or found[1])))
            runs.append((first, last))
        return runs

    def refuse_for(self, what: str) -> None:
        """Raise `UsageError` if any is about the rows and columns of a table."""
        for name in ("names", "counts", "columns", "header", "skip", "grades"):
            if getattr(self, name) is not None:
                raise UsageError(f"--{name} is for tables, and this is {what}")
