"""Agents are split into k equal groups."""

from collections.abc import Iterable, Iterator
from typing import Any

from auditor.model.enumeration import partitions
from auditor.model.problem import Problem, Size
from auditor.model.problems.outcomes import Members, braces, group, k_of, pairs_inside, parts
from auditor.model.traits import Limits, Optimiser, Traits, traits_of


class Clustering(Problem):
    name = "clustering"
    needs = "a k from 2 to n/2 that divides n"

    def ks(self, n: int) -> list[int]:
        return [k for k in range(2, n // 2 + 1) if n % k == 0]

    def outcome(self, returned: Any, size: Size) -> tuple[Members, ...]:
        taken: set[int] = set()
        clusters = [sorted(group(part, size.n, taken)) for part in parts(returned, "groups")]
        sizes, each = [len(cluster) for cluster in clusters], size.n // k_of(size)
        if sizes != [each] * k_of(size):
            raise ValueError(f"expected {size.k} clusters of {each}, got sizes {sizes}")
        return tuple(sorted(map(tuple, clusters)))

    def edges(self, outcome: tuple[Members, ...], size: Size) -> list[tuple[int, int]]:
        return [edge for cluster in outcome for edge in pairs_inside(cluster)]

    def outcomes(self, size: Size) -> Iterator[tuple[Members, ...]]:
        return partitions(range(size.n), size.n // k_of(size))


@traits_of.register(Clustering)
class ClusteringTraits(Traits):
    def limits(self, size: Size) -> Limits:
        return size.n // k_of(size) - 1, None

    def every_outcome(self, size: Size) -> Iterable[tuple[Members, ...]]:
        return self.problem.outcomes(size)

    def optimiser(self, size: Size) -> Optimiser:
        return "pairs" if size.n == 2 * k_of(size) else "clusters"

    def text(self, named: Any) -> str:
        return " ".join(map(braces, named))

    def table(self, named: Any) -> list[list[str]]:
        rows = ([agent, str(at)] for at, cluster in enumerate(named, 1) for agent in cluster)
        return [["agent", "cluster"], *rows]
