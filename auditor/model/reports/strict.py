"""A ranking of all the options, best first."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from random import Random
from typing import Any

from auditor.model.enumeration import arrangements
from auditor.model.rankings import Ranking
from auditor.model.reports.space import FileRow, Reported, ReportSpace, shuffled
from auditor.model.shares import Share, Values


class Strict(ReportSpace):
    name = "strict"
    plural = "complete rankings"
    lazy = True
    shares_weights = True
    has_ties = False

    @property
    def count(self) -> int:
        return math.factorial(len(self.options))

    def every(self) -> Iterator[Reported]:
        return arrangements(self.options, len(self.options))

    def random(self, stream: Random) -> Reported:
        return shuffled(stream, self.options)

    # Naming the class saves a Python call for each ranking in the hottest loops.
    argument = Ranking  # type: ignore[assignment]

    @staticmethod
    def accept(given: Any) -> Any:
        return given if hasattr(given, "top") else Ranking(given)

    def read(self, argument: Any) -> Reported:
        return tuple(self._all_of(argument))

    @classmethod
    def from_file(cls, row: FileRow) -> Reported:
        # Checking takes long in a large file, and only a subclass can refuse a ranking.
        return row.ranking() if cls is Strict else row.checked(row.ranking())

    def tiers(self, report: Reported) -> Iterable[Sequence[int]]:
        return ([option] for option in report)

    def steps(self, report: Reported) -> list[Values]:
        return [dict.fromkeys(report[: place + 1], 1) for place in range(len(report))]

    def signs(self, report: Reported, change: Share) -> tuple[bool, bool]:
        # A step for each of the other options would only repeat one of these.
        return super().signs(tuple(filter(set(change.options).__contains__, report)), change)

    def compare(self, argument: Any, a: int | None, b: int | None) -> int:
        if a == b:
            return 0
        return 1 if b is None or (a is not None and argument.prefers(a, b)) else -1

    def text(self, report: Reported, names: Sequence[str]) -> str:
        return " > ".join(names[option] for option in report)

    def near(self, report: Reported) -> Iterator[Reported]:
        """One option moves to the top, one place up, or to the bottom."""
        for at in range(1, len(report)):
            yield (report[at], *report[:at], *report[at + 1 :])
        for at in range(2, len(report)):
            yield (*report[: at - 1], report[at], report[at - 1], *report[at + 1 :])
        for at in range(len(report) - 2):
            yield (*report[:at], *report[at + 1 :], report[at])

    @cached_property
    def symbols(self) -> tuple[int, ...]:
        return self.options

    def from_symbols(self, ranking: tuple[int, ...]) -> Reported:
        return ranking

    def to_symbols(self, report: Reported) -> tuple[int, ...]:
        return report
