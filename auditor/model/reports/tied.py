"""A ranking with ties. It is kept as the tier of each option, where 0 is the best."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from random import Random
from typing import Any

from auditor.model.enumeration import subsets
from auditor.model.problems.outcomes import parts
from auditor.model.reports.space import FileRow, Reported, ReportSpace, below, sign
from auditor.model.shares import Values


class Tied(ReportSpace):
    name = "tied"
    plural = "rankings with ties"

    @property
    def count(self) -> int:
        return _tierings_of(len(self.options))

    def every(self) -> Iterator[Reported]:
        return iter(sorted(map(self._of_tiers, _tierings(self.options)), key=self.complexity))

    def random(self, stream: Random) -> Reported:
        most = 1 + below(stream, 2 * len(self.options))
        return self._closed_up([below(stream, most) for _ in self.options])

    def _closed_up(self, levels: Sequence[int]) -> Reported:
        tier_of = {level: tier for tier, level in enumerate(sorted(set(levels)))}
        return tuple(tier_of[level] for level in levels)

    def _of_tiers(self, tiers: Iterable[Iterable[int]]) -> Reported:
        tier_of = {option: tier for tier, members in enumerate(tiers) for option in members}
        return tuple(tier_of[option] for option in self.options)

    def argument(self, report: Reported) -> list[list[int]]:
        tiers: list[list[int]] = [[] for _ in range(max(report, default=-1) + 1)]
        for option, tier in zip(self.options, report, strict=True):
            tiers[tier].append(option)
        return tiers

    def read(self, argument: Any) -> Reported:
        tiers = [self._distinct(tier) for tier in parts(argument, "a list of tiers")]
        if not all(tiers):
            raise ValueError("one of its tiers is empty")
        self._all_of([option for tier in tiers for option in tier])
        return self._of_tiers(tiers)

    @classmethod
    def from_file(cls, row: FileRow) -> Reported:
        return row.checked(row.tiers())

    def steps(self, report: Reported) -> list[Values]:
        pairs = list(zip(self.options, report, strict=True))
        return [{o: 1 for o, tier in pairs if tier <= last} for last in sorted(set(report))]

    def compare(self, argument: Any, a: int | None, b: int | None) -> int:
        tier_of = {option: tier for tier, members in enumerate(argument) for option in members}
        return sign(tier_of.get(b, len(argument)) - tier_of.get(a, len(argument)))

    def text(self, report: Reported, names: Sequence[str]) -> str:
        return " > ".join(" = ".join(tier) for tier in self.named(report, names))

    def near(self, report: Reported) -> Iterator[Reported]:
        """One option joins another tier, or makes one of its own."""
        spread = [2 * tier for tier in report]
        moved = (
            self._closed_up([*spread[:at], level, *spread[at + 1 :]])
            for at in range(len(report))
            for level in range(-1, max(spread) + 2)
        )
        return (other for other in dict.fromkeys(moved) if other != report)

    def complexity(self, report: Reported) -> tuple[int, Reported]:
        return max(report, default=0), report

    def named(self, report: Reported, names: Sequence[str]) -> Any:
        return [[names[option] for option in tier] for tier in self.argument(report)]

    def numbered(self, named: Any, option: Callable[[object], int]) -> Reported:
        tiers = parts(named, "a list of tiers")
        return self.read([[option(name) for name in parts(tier, "a tier")] for tier in tiers])


def _tierings(pool: Sequence[int]) -> Iterator[tuple[tuple[int, ...], ...]]:
    if not pool:
        yield ()
    for size in range(1, len(pool) + 1):
        for best in subsets(pool, size):
            for rest in _tierings([option for option in pool if option not in best]):
                yield (best, *rest)


@cache
def _tierings_of(options: int) -> int:
    """Fubini's number, as a weighted sum of powers. Its usual recurrence takes far longer."""
    total, weight, binomial = 0, 0, 1
    for j in range(options, -1, -1):
        weight = (-1) ** (options - j) * binomial + 2 * weight
        binomial = binomial * (j + 1) // (options - j + 1)
        total += j**options * weight
    return total
