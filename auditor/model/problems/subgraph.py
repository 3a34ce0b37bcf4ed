"""One team of k agents is chosen."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from auditor.model.enumeration import subsets
from auditor.model.problem import Problem, Size
from auditor.model.problems.outcomes import Group, braces, group, k_of, pairs_inside


class Subgraph(Problem):
    name = "subgraph"
    needs = "k from 2 to n, and any beta to be at least 1"
    _reads = ("beta",)

    def ks(self, n: int) -> range:
        return range(2, n + 1)

    def allows(self, size: Size) -> bool:
        beta = size.params.get("beta", 1)
        return super().allows(size) and isinstance(beta, int | Fraction) and beta >= 1

    def outcome(self, returned: Any, size: Size) -> Group:
        team = group(returned, size.n, set())
        if "beta" not in size.params:
            if len(team) != size.k:
                raise ValueError(f"the team has {len(team)} agents, and k is {size.k}")
        elif len(team) > (most := size.params["beta"] * size.k):
            raise ValueError(f"the team has {len(team)} agents, and beta * k is {most}")
        return tuple(sorted(team))

    def edges(self, outcome: Group, size: Size) -> list[tuple[int, int]]:
        return pairs_inside(outcome)

    def outcomes(self, size: Size) -> Iterator[Group]:
        return subsets(range(size.n), k_of(size))

    def _every_outcome(self, size: Size) -> Iterator[Group]:
        most = self._limits(size)[0] + 1
        for members in range(0 if "beta" in size.params else most, most + 1):
            yield from subsets(range(size.n), members)

    def _limits(self, size: Size) -> tuple[int, None]:
        return min(int(size.params.get("beta", 1) * k_of(size)), size.n) - 1, None

    def _text(self, named: Any) -> str:
        return braces(named)
