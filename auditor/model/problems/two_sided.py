"""Agents of two sides form pairs across them. The first side has k agents, or else half."""

from collections.abc import Iterator
from typing import Any

from auditor.model.enumeration import arrangements, subsets
from auditor.model.problem import Problem, Size, abilities
from auditor.model.problems.matching import PairTraits
from auditor.model.problems.outcomes import Pairs, pairs
from auditor.model.traits import traits_of


@abilities("pairing")
class TwoSided(Problem):
    name = "two-sided"
    needs = "an even number of agents, or a k from 1 to n - 1 as the size of the first side"

    def allows(self, size: Size) -> bool:
        return size.n >= 2 and (size.n % 2 == 0 if size.k is None else 0 < size.k < size.n)

    def options(self, agent: int, size: Size) -> range:
        first, second = _sides(size)
        return second if agent in first else first

    def outcome(self, returned: Any, size: Size) -> Pairs:
        found, first = pairs(returned, size.n), size.k or size.n // 2
        for a, b in found:
            if not a < first <= b:
                raise ValueError(f"agents {a} and {b} are on the same side")
        return found

    def edges(self, outcome: Pairs, size: Size) -> Pairs:
        return outcome

    def outcomes(self, size: Size) -> Iterator[Pairs]:
        return _with_pairs(min(map(len, _sides(size))), size)


@traits_of.register(TwoSided)
class TwoSidedTraits(PairTraits):
    has_sides = True

    def implied_k(self, size: Size) -> int:
        return size.n // 2

    def sides(self, size: Size) -> tuple[range, range]:
        return _sides(size)

    def every_outcome(self, size: Size) -> Iterator[Pairs]:
        for count in range(min(map(len, _sides(size))) + 1):
            yield from _with_pairs(count, size)


def _sides(size: Size) -> tuple[range, range]:
    first = size.k or size.n // 2
    return range(first), range(first, size.n)


def _with_pairs(count: int, size: Size) -> Iterator[Pairs]:
    first, second = _sides(size)
    for matched in subsets(first, count):
        for partners in arrangements(second, count):
            yield tuple(zip(matched, partners, strict=True))
