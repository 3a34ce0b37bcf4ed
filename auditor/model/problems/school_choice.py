"""Each student gets at most one of k schools, which have priorities and capacities."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from auditor.model.problem import Size
from auditor.model.problems.assignment import Held, Placement
from auditor.model.problems.outcomes import k_of

_INPUTS = ("priorities", "capacities")


class SchoolChoice(Placement):
    name = "school-choice"
    needs = (
        "at least 2 students, a school and a seat; priorities and capacities that are given must "
        "have an entry for each school, and priorities must list every student"
    )
    _defaults = MappingProxyType({"seats": 2})
    _reports = "short"
    _version = 2
    _words = "student", "school"
    _units = MappingProxyType({"capacities": "seat"})

    def ks(self, n: int) -> list[int]:
        return [2]

    def _ks_given(self, n: int, params: Mapping[str, Any]) -> list[int]:
        return [len(params[name]) for name in _INPUTS if name in params][:1] or self.ks(n)

    def allows(self, size: Size) -> bool:
        seats, given = size.params.get("seats", 1), size.params
        return (
            super().allows(size)
            and type(seats) is int
            and seats >= 1
            and all(len(given[name]) == size.k for name in _INPUTS if name in given)
            and all(type(o) is not tuple or len(o) == size.n for o in given.get("priorities", ()))
        )

    def priority_inputs(self, size: Size) -> dict[str, list[range]]:
        return {"priorities": [range(size.n)] * k_of(size)}

    def number_inputs(self, size: Size) -> dict[str, list[range]]:
        seats = size.params.get("seats", self._defaults["seats"])
        return {"capacities": [range(1, seats + 1)] * k_of(size)}

    def outcome(self, returned: Any, size: Size) -> Held:
        held = self._held(returned, size)
        if (school := self._overbooked(held, size)) is not None:
            raise ValueError(
                f"school {school} is overbooked: it has {held.count(school)} students, and its "
                f"capacity is {size.params['capacities'][school]}"
            )
        return held

    def outcomes(self, size: Size) -> Iterator[Held]:
        return self._every_outcome(size)

    def _limits(self, size: Size) -> tuple[int, Sequence[int] | None]:
        return 1, size.params.get("capacities")
