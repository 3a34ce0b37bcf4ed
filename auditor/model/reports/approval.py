"""The set of options that an agent approves. Each is worth 1, and the others 0."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from auditor.model.enumeration import subsets
from auditor.model.reports.space import FileRow, Reported, ReportSpace
from auditor.model.shares import Values


class Approval(ReportSpace):
    name = "approval"
    plural = "approval ballots"
    verb = "approves"
    states_values = True
    omits_options = True
    is_set = True

    @property
    def count(self) -> int:
        return 1 << len(self.options)

    def every(self) -> Iterator[Reported]:
        for size in range(len(self.options) + 1):
            yield from subsets(self.options, size)

    def random(self, stream: Random) -> Reported:
        share = stream.random()
        return tuple(option for option in self.options if stream.random() < share)

    argument = accept = frozenset  # type: ignore[assignment]

    def read(self, argument: Any) -> Reported:
        return tuple(sorted(self._distinct(argument)))

    @classmethod
    def from_file(cls, row: FileRow) -> Reported:
        return row.approved() if cls is Approval else row.checked(row.approved())

    def steps(self, report: Reported) -> list[Values]:
        return [dict.fromkeys(report, 1)]

    def compare(self, argument: Any, a: int | None, b: int | None) -> int:
        return (a in argument) - (b in argument)

    def lists(self, argument: Any, option: int) -> bool:
        return option in argument

    def text(self, report: Reported, names: Sequence[str]) -> str:
        return ", ".join(self.named(report, names)) or "nothing"

    def near(self, report: Reported) -> Iterator[Reported]:
        return (tuple(sorted({*report} ^ {option})) for option in self.options)
