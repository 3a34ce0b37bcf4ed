"""`size` of the k candidates are elected, and a voter's values for them add up."""

from collections.abc import Iterator
from types import MappingProxyType
from typing import Any

from auditor.model.enumeration import subsets
from auditor.model.problem import MOST_AGENTS, Problem, Size
from auditor.model.problems.outcomes import Group, braces, group, k_of


class Committee(Problem):
    name = "committee"
    needs = f"at least 2 voters, from 2 to {MOST_AGENTS} candidates, and a size from 1 to k"
    _defaults = MappingProxyType({"size": 2})
    _version = 2
    _is_public = True
    _words = "voter", "candidate"

    def _members(self, size: Size) -> Any:
        return size.params.get("size", self._defaults["size"])

    def ks(self, n: int) -> list[int]:
        return [4]

    def allows(self, size: Size) -> bool:
        if size.n < 2 or size.k not in range(2, MOST_AGENTS + 1):
            return False
        return type(self._members(size)) is int and 1 <= self._members(size) <= k_of(size)

    def items(self, size: Size) -> int:
        return k_of(size)

    def outcome(self, returned: Any, size: Size) -> Group:
        members = group(returned, k_of(size), set(), "candidate")
        if len(members) != self._members(size):
            raise ValueError(f"it has {len(members)} members, and size is {self._members(size)}")
        return tuple(sorted(members))

    def edges(self, outcome: Group, size: Size) -> list[tuple[int, int]]:
        return [(voter, member) for voter in range(size.n) for member in outcome]

    def outcomes(self, size: Size) -> Iterator[Group]:
        return subsets(range(k_of(size)), self._members(size))

    _every_outcome = outcomes

    def _limits(self, size: Size) -> tuple[int, None]:
        return self._members(size), None

    def _text(self, named: Any) -> str:
        return braces(named)
