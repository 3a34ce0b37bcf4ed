"""One team of k agents is chosen."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from auditor.model.enumeration import subsets
from auditor.model.problem import Problem, Size
from auditor.model.problems.outcomes import Members, braces, group, k_of, pairs_inside
from auditor.model.traits import Optimiser, Traits, traits_of


class Subgraph(Problem):
    name = "subgraph"
    needs = "k from 2 to n, and any beta to be at least 1"

    def ks(self, n: int) -> range:
        return range(2, n + 1)

    def allows(self, size: Size) -> bool:
        beta = size.params.get("beta", 1)
        return super().allows(size) and isinstance(beta, int | Fraction) and beta >= 1

    def outcome(self, returned: Any, size: Size) -> Members:
        team = group(returned, size.n, set())
        if "beta" not in size.params:
            if len(team) != size.k:
                raise ValueError(f"the team has {len(team)} agents, and k is {size.k}")
        elif len(team) > (most := size.params["beta"] * size.k):
            raise ValueError(f"the team has {len(team)} agents, and beta * k is {most}")
        return tuple(sorted(team))

    def edges(self, outcome: Members, size: Size) -> list[tuple[int, int]]:
        return pairs_inside(outcome)

    def outcomes(self, size: Size) -> Iterator[Members]:
        return subsets(range(size.n), k_of(size))


@traits_of.register(Subgraph)
class SubgraphTraits(Traits):
    reads = ("beta",)

    def limits(self, size: Size) -> tuple[int, None]:
        return min(int(size.params.get("beta", 1) * k_of(size)), size.n) - 1, None

    def most_served(self, size: Size) -> int:
        return k_of(size)

    def every_outcome(self, size: Size) -> Iterator[Members]:
        most = self.limits(size)[0] + 1
        for members in range(0 if "beta" in size.params else most, most + 1):
            yield from subsets(range(size.n), members)

    def optimiser(self, size: Size) -> Optimiser:
        return "team"

    def text(self, named: Any) -> str:
        return braces(named)

    def table(self, named: Any) -> list[list[str]]:
        return [["agent"], *([agent] for agent in named)]
