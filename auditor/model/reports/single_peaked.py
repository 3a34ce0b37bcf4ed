"""A ranking that falls away on both sides of its favourite, with the options in number order."""

from collections.abc import Iterator
from functools import cached_property
from random import Random
from typing import Any

from auditor.model.reports.space import FileRow, Reported, ReportSpace
from auditor.model.reports.strict import Strict


class SinglePeaked(Strict):
    name = "single-peaked"
    plural = "single-peaked rankings"
    lazy = False
    shares_weights = False
    needs_items = True

    @property
    def count(self) -> int:
        return 1 << max(len(self.options) - 1, 0)

    def every(self) -> Iterator[Reported]:
        choices = range(len(self.options) - 1)
        return iter(sorted(self._built([n >> at & 1 for at in choices]) for n in range(self.count)))

    def random(self, stream: Random) -> Reported:
        bias = stream.random()  # so that each peak is as likely
        return self._built([stream.random() < bias for _ in self.options[1:]])

    def _built(self, takes_highest: list[int]) -> Reported:
        """From the worst option up, each is the lowest or the highest of those left."""
        left = list(self.options)
        worst_first = [left.pop(-1 if highest else 0) for highest in takes_highest]
        return (*left, *reversed(worst_first))

    def _has_one_peak(self, report: Reported) -> bool:
        left = list(self.options)
        return all(o == left.pop(0 if o == left[0] else -1) for o in reversed(report))

    def read(self, argument: Any) -> Reported:
        if not self._has_one_peak(report := super().read(argument)):
            raise ValueError("it is not single-peaked on the order of the options")
        return report

    @classmethod
    def from_file(cls, row: FileRow) -> Reported:
        ranking, advice = row.ranking(), "the order is {options}; --items gives another"
        return ranking if row.has_mistakes else row.checked(ranking, advice)

    def near(self, report: Reported) -> Iterator[Reported]:
        yield from filter(self._has_one_peak, super().near(report))
        yield from (end for end in (self.options, self.options[::-1]) if end != report)

    @cached_property
    def symbols(self) -> tuple[int, ...]:
        return tuple(range(self.count))

    from_symbols = ReportSpace.from_symbols
    to_symbols = ReportSpace.to_symbols
