"""A whole number for each option, from 0 to `top`. The scores are the agent's values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from random import Random
from typing import Any, ClassVar

from auditor.model.enumeration import combinations
from auditor.model.errors import UsageError
from auditor.model.problems.outcomes import number, parts
from auditor.model.reports.space import FileRow, Reported, ReportSpace, below, sign
from auditor.model.shares import Values


class Scores(ReportSpace):
    """A report is indexed by option. Whatever the agent does not rank, such as itself, has 0."""

    name = "scores"
    plural = "score ballots"
    verb = "scores"
    defaults: ClassVar[Mapping[str, int]] = {"top": 2}
    states_values = True
    is_scores = True

    def __init__(self, options: Sequence[int], width: int, params: Mapping[str, Any]) -> None:
        super().__init__(options, width, params)
        self._top: int = params.get("top", self.defaults["top"])
        if type(self._top) is not int or self._top < 1:
            raise UsageError(f"top must be a whole number, at least 1, not {self._top}")
        ranked = set(options)
        self._ranges = [range(self._top + 1 if o in ranked else 1) for o in range(width)]

    @property
    def count(self) -> int:
        return int((self._top + 1) ** len(self.options))

    def every(self) -> Iterator[Reported]:
        return iter(sorted(combinations(self._ranges), key=self.complexity))

    def random(self, stream: Random) -> Reported:
        return tuple(below(stream, len(scores)) for scores in self._ranges)

    argument = list  # type: ignore[assignment]

    def read(self, argument: Any) -> Reported:
        scores = list(parts(argument, "a list of scores"))
        if len(scores) != self.width:
            raise ValueError(f"it has {len(scores)} scores for {self.width} options")
        pairs = zip(scores, self._ranges, strict=True)
        return tuple(number(score, len(allowed), "score") for score, allowed in pairs)

    @classmethod
    def from_file(cls, row: FileRow) -> Reported:
        return row.checked(row.scores(cls.defaults["top"]))

    def steps(self, report: Reported) -> list[Values]:
        return [{option: report[option] for option in self.options}]

    def compare(self, argument: Any, a: int | None, b: int | None) -> int:
        return sign((0 if a is None else argument[a]) - (0 if b is None else argument[b]))

    def text(self, report: Reported, names: Sequence[str]) -> str:
        return ", ".join(f"{name} {score}" for name, score in self.named(report, names).items())

    def near(self, report: Reported) -> Iterator[Reported]:
        for option in self.options:
            now = report[option]
            for score in sorted({0, max(now - 1, 0), min(now + 1, self._top), self._top} - {now}):
                yield (*report[:option], score, *report[option + 1 :])

    def complexity(self, report: Reported) -> tuple[int, Reported]:
        return sum(report), report

    def named(self, report: Reported, names: Sequence[str]) -> Any:
        return {names[option]: report[option] for option in self.options}

    def numbered(self, named: Any, option: Callable[[object], int]) -> Reported:
        if not isinstance(named, dict):
            raise ValueError("it must give a score for each option, by name")
        scores = {option(name): score for name, score in named.items()}
        self._all_of(list(scores))
        return self.read([scores.get(each, 0) for each in range(self.width)])
