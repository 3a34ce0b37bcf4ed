"""Agents form up to k pairs."""

from collections.abc import Iterator
from typing import Any

from auditor.model.enumeration import partitions, subsets
from auditor.model.problem import Problem, Size, abilities
from auditor.model.problems.outcomes import Pairs, k_of, pairs
from auditor.model.traits import Limits, Optimiser, Traits, traits_of


@abilities("pairing")
class Matching(Problem):
    name = "matching"
    needs = "k from 1 to n/2"

    def ks(self, n: int) -> range:
        return range(1, n // 2 + 1)

    def outcome(self, returned: Any, size: Size) -> Pairs:
        found = pairs(returned, size.n)
        if len(found) > k_of(size):
            raise ValueError(f"it has {len(found)} pairs, and k is {size.k}")
        return found

    def edges(self, outcome: Pairs, size: Size) -> Pairs:
        return outcome

    def outcomes(self, size: Size) -> Iterator[Any]:
        for matched in subsets(range(size.n), 2 * k_of(size)):
            yield from partitions(matched, 2)


class PairTraits(Traits):
    def limits(self, size: Size) -> Limits:
        return 1, None

    def optimiser(self, size: Size) -> Optimiser:
        return "pairs"

    def text(self, named: Any) -> str:
        return ", ".join("-".join(pair) for pair in named) or "no pairs"


@traits_of.register(Matching)
class MatchingTraits(PairTraits):
    k_is_a_cap = True

    def most_served(self, size: Size) -> int:
        return 2 * k_of(size)

    def every_outcome(self, size: Size) -> Iterator[Any]:
        for count in range(k_of(size) + 1):
            yield from self.problem.outcomes(Size(size.n, count))
