"""One of k candidates wins."""

from collections.abc import Iterable
from typing import Any

from auditor.model.problem import MOST_AGENTS, Problem, Size, abilities
from auditor.model.problems.outcomes import k_of, number
from auditor.model.traits import Limits, Traits, traits_of


@abilities("election")
class Voting(Problem):
    name = "voting"
    needs = f"at least 2 voters, and from 2 to {MOST_AGENTS} candidates"

    def ks(self, n: int) -> list[int]:
        return [3]

    def allows(self, size: Size) -> bool:
        return size.n >= 2 and size.k in range(2, MOST_AGENTS + 1)

    def items(self, size: Size) -> int:
        return k_of(size)

    def outcome(self, returned: Any, size: Size) -> int:
        return number(returned, k_of(size), "candidate")

    def edges(self, outcome: int, size: Size) -> list[tuple[int, int]]:
        return [(agent, outcome) for agent in range(size.n)]

    def outcomes(self, size: Size) -> range:
        return range(k_of(size))


@traits_of.register(Voting)
class VotingTraits(Traits):
    is_public = True
    words = "voter", "candidate"
    about_ratios = (
        "A ratio of welfare is a ratio of utilities: a voter prefers the larger weight. The "
        "better-known metric distortion is a ratio of costs, which --measure cost gives."
    )

    def limits(self, size: Size) -> Limits:
        return 1, None

    def every_outcome(self, size: Size) -> Iterable[int]:
        return self.problem.outcomes(size)

    def table(self, named: Any) -> list[list[str]]:
        return [["winner"], [named]]
