"""Agents form up to k pairs."""

from collections.abc import Iterator
from typing import Any

from auditor.model.enumeration import partitions, subsets
from auditor.model.problem import Problem, Size
from auditor.model.problems.outcomes import Pairs, k_of, pairs


class Pairing(Problem):
    def edges(self, outcome: Pairs, size: Size) -> Pairs:
        return outcome

    def _limits(self, size: Size) -> tuple[int, None]:
        return 1, None

    def _text(self, named: Any) -> str:
        return ", ".join("-".join(pair) for pair in named) or "no pairs"


class Matching(Pairing):
    name = "matching"
    needs = "k from 1 to n/2"
    _k_is_a_cap = True

    def ks(self, n: int) -> range:
        return range(1, n // 2 + 1)

    def outcome(self, returned: Any, size: Size) -> Pairs:
        found = pairs(returned, size.n)
        if len(found) > k_of(size):
            raise ValueError(f"it has {len(found)} pairs, and k is {size.k}")
        return found

    def outcomes(self, size: Size) -> Iterator[Any]:
        for matched in subsets(range(size.n), 2 * k_of(size)):
            yield from partitions(matched, 2)

    def _every_outcome(self, size: Size) -> Iterator[Any]:
        for count in range(k_of(size) + 1):
            yield from self.outcomes(Size(size.n, count))
