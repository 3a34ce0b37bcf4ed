"""Agents of two sides form pairs across them. The first side has k agents, or else half."""

from collections.abc import Iterator
from typing import Any

from auditor.model.enumeration import arrangements, subsets
from auditor.model.problem import Size
from auditor.model.problems.matching import Pairing
from auditor.model.problems.outcomes import Pairs, pairs


class TwoSided(Pairing):
    name = "two-sided"
    needs = "an even number of agents, or a k from 1 to n - 1 as the size of the first side"

    def allows(self, size: Size) -> bool:
        return size.n >= 2 and (size.n % 2 == 0 if size.k is None else 0 < size.k < size.n)

    def _implied_k(self, size: Size) -> int:
        return size.n // 2

    def _sides(self, size: Size) -> tuple[range, range]:
        first = size.k or size.n // 2
        return range(first), range(first, size.n)

    def options(self, agent: int, size: Size) -> range:
        first, second = self._sides(size)
        return second if agent in first else first

    def outcome(self, returned: Any, size: Size) -> Pairs:
        found, first = pairs(returned, size.n), size.k or size.n // 2
        for a, b in found:
            if not a < first <= b:
                raise ValueError(f"agents {a} and {b} are on the same side")
        return found

    def outcomes(self, size: Size) -> Iterator[Pairs]:
        return self._with_pairs(min(map(len, self._sides(size))), size)

    def _every_outcome(self, size: Size) -> Iterator[Pairs]:
        for count in range(min(map(len, self._sides(size))) + 1):
            yield from self._with_pairs(count, size)

    def _with_pairs(self, count: int, size: Size) -> Iterator[Pairs]:
        first, second = self._sides(size)
        for matched in subsets(first, count):
            for partners in arrangements(second, count):
                yield tuple(zip(matched, partners, strict=True))

    def _why_not(self, size: Size) -> str:
        return f"{self.name} needs {self.needs}"
