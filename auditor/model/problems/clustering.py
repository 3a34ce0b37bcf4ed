"""Agents are split into k equal groups."""

from collections.abc import Iterator
from typing import Any

from auditor.model.enumeration import partitions
from auditor.model.problem import Problem, Size
from auditor.model.problems.outcomes import Group, group, k_of, pairs_inside, parts


class Clustering(Problem):
    name = "clustering"
    needs = "a k from 2 to n/2 that divides n"

    def ks(self, n: int) -> list[int]:
        return [k for k in range(2, n // 2 + 1) if n % k == 0]

    def outcome(self, returned: Any, size: Size) -> tuple[Group, ...]:
        taken: set[int] = set()
        clusters = [sorted(group(part, size.n, taken)) for part in parts(returned, "groups")]
        sizes, each = [len(cluster) for cluster in clusters], size.n // k_of(size)
        if sizes != [each] * k_of(size):
            raise ValueError(f"expected {size.k} clusters of {each}, got sizes {sizes}")
        return tuple(sorted(map(tuple, clusters)))

    def edges(self, outcome: tuple[Group, ...], size: Size) -> list[tuple[int, int]]:
        return [edge for cluster in outcome for edge in pairs_inside(cluster)]

    def outcomes(self, size: Size) -> Iterator[tuple[Group, ...]]:
        return partitions(range(size.n), size.n // k_of(size))

    def _text(self, named: Any) -> str:
        return " ".join("{" + ", ".join(cluster) + "}" for cluster in named)

    _every_outcome = outcomes

    def _limits(self, size: Size) -> tuple[int, None]:
        return size.n // k_of(size) - 1, None
