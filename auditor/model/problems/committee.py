"""`size` of the k candidates are elected, and a voter's values for them add up."""

from collections.abc import Iterable, Iterator
from types import MappingProxyType
from typing import Any

from auditor.model.enumeration import subsets
from auditor.model.problem import MOST_AGENTS, Problem, Size
from auditor.model.problems.outcomes import Members, braces, group, k_of
from auditor.model.traits import Limits, Traits, traits_of

_SEATS = 2


def _seats(size: Size) -> Any:
    return size.params.get("size", _SEATS)


class Committee(Problem):
    name = "committee"
    needs = f"at least 2 voters, from 2 to {MOST_AGENTS} candidates, and a size from 1 to k"

    def ks(self, n: int) -> list[int]:
        return [4]

    def allows(self, size: Size) -> bool:
        if size.n < 2 or size.k not in range(2, MOST_AGENTS + 1):
            return False
        return type(_seats(size)) is int and 1 <= _seats(size) <= k_of(size)

    def items(self, size: Size) -> int:
        return k_of(size)

    def outcome(self, returned: Any, size: Size) -> Members:
        members = group(returned, k_of(size), set(), "candidate")
        if len(members) != _seats(size):
            raise ValueError(f"it has {len(members)} members, and size is {_seats(size)}")
        return tuple(sorted(members))

    def edges(self, outcome: Members, size: Size) -> list[tuple[int, int]]:
        return [(voter, member) for voter in range(size.n) for member in outcome]

    def outcomes(self, size: Size) -> Iterator[Members]:
        return subsets(range(k_of(size)), _seats(size))


@traits_of.register(Committee)
class CommitteeTraits(Traits):
    defaults = MappingProxyType({"size": _SEATS})
    version = 2
    is_public = True
    words = "voter", "candidate"

    def limits(self, size: Size) -> Limits:
        return _seats(size), None

    def every_outcome(self, size: Size) -> Iterable[Members]:
        return self.problem.outcomes(size)

    def text(self, named: Any) -> str:
        return braces(named)

    def table(self, named: Any) -> list[list[str]]:
        return [["member"], *([member] for member in named)]
