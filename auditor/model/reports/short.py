"""A ranking of the acceptable options, which may be any number of them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property, reduce
from random import Random
from typing import Any

from auditor.model.enumeration import arrangements
from auditor.model.reports.space import FileRow, Reported, below, shuffled
from auditor.model.reports.strict import Strict
from auditor.model.shares import Values


class Short(Strict):
    """The search sees a ranking of the options and `nothing`, and never reads past that."""

    name = "short"
    plural = "short lists"
    verb = "lists"
    shares_weights = False
    omits_options = True

    def __init__(self, options: Sequence[int], width: int, params: Mapping[str, Any]) -> None:
        super().__init__(options, width, params)
        self.nothing = width

    @property
    def count(self) -> int:
        return _lists_of(len(self.options))

    def every(self) -> Iterator[Reported]:
        for size in range(len(self.options) + 1):
            yield from arrangements(self.options, size)

    def random(self, stream: Random) -> Reported:
        # Long lists compete with one another, so most flaws need several of them.
        ranking = shuffled(stream, self.options)
        return ranking[: below(stream, 2 * len(ranking) + 1)]

    def read(self, argument: Any) -> Reported:
        return tuple(self._distinct(argument))

    @classmethod
    def from_file(cls, row: FileRow) -> Reported:
        ranking = row.ranking(complete=False)
        return ranking if cls is Short else row.checked(ranking)

    def steps(self, report: Reported) -> list[Values]:
        unlisted = {option: -1 for option in self.options if option not in report}
        return [*super().steps(report), unlisted] if unlisted else super().steps(report)

    def compare(self, argument: Any, a: int | None, b: int | None) -> int:
        if a == b:
            return 0
        first, second = (0 if x is None else 1 if x in argument else -1 for x in (a, b))
        if first == second == 1:
            return 1 if argument.prefers(a, b) else -1
        return (first > second) - (first < second)

    def lists(self, argument: Any, option: int) -> bool:
        return option in argument

    def text(self, report: Reported, names: Sequence[str]) -> str:
        return super().text(report, names) or "nothing"

    def near(self, report: Reported) -> Iterator[Reported]:
        yield from (report[:size] for size in range(len(report)))
        yield from (report[:at] + report[at + 1 :] for at in range(len(report) - 1))
        yield from super().near(report)
        for option in (option for option in self.options if option not in report):
            yield from dict.fromkeys([(*report, option), (option, *report)])

    @cached_property
    def symbols(self) -> tuple[int, ...]:
        return (*self.options, self.width)

    def from_symbols(self, ranking: tuple[int, ...]) -> Reported:
        return ranking[: ranking.index(self.width)]

    def to_symbols(self, report: Reported) -> tuple[int, ...]:
        return (*report, self.width, *(option for option in self.options if option not in report))


@cache
def _lists_of(options: int) -> int:
    """A list is empty, or is a first option and then a list of the others."""
    return reduce(lambda fewer, count: 1 + count * fewer, range(options + 1), 0)
