"""One of k candidates wins."""

from typing import Any

from auditor.model.problem import MOST_AGENTS, Problem, Size
from auditor.model.problems.outcomes import k_of, number


class Voting(Problem):
    name = "voting"
    needs = f"at least 2 voters, and from 2 to {MOST_AGENTS} candidates"
    _is_public = True
    _words = "voter", "candidate"
    _about_ratios = (
        "This is a ratio of utilities: a voter prefers the candidate with the larger weight. The "
        "better-known metric distortion is a ratio of costs, and has other values."
    )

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

    _every_outcome = outcomes

    def _limits(self, size: Size) -> tuple[int, None]:
        return 1, None
