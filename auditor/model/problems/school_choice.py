"""Each student gets at most one of k schools, which have priorities and capacities."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from auditor.model.problem import Size, abilities
from auditor.model.problems.assignment import (
    Held,
    Placement,
    PlacementTraits,
    held_by,
    overbooked,
    placements,
)
from auditor.model.problems.outcomes import k_of
from auditor.model.traits import Limits, traits_of

_INPUTS = ("priorities", "capacities")
_SEATS = 2


@abilities("pairing")
class SchoolChoice(Placement):
    name = "school-choice"
    needs = (
        "at least 2 students, a school and a seat; priorities and capacities that are given must "
        "have an entry for each school, and priorities must list every student"
    )

    def ks(self, n: int) -> list[int]:
        return [2]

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
        seats = size.params.get("seats", _SEATS)
        return {"capacities": [range(1, seats + 1)] * k_of(size)}

    def outcome(self, returned: Any, size: Size) -> Held:
        held = held_by(returned, size, "school", "a school or None")
        if (school := overbooked(held, size.params.get("capacities"))) is not None:
            raise ValueError(
                f"school {school} is overbooked: it has {held.count(school)} students, and its "
                f"capacity is {size.params['capacities'][school]}"
            )
        return held

    def outcomes(self, size: Size) -> Iterator[Held]:
        return placements(size, size.params.get("capacities"))


@traits_of.register(SchoolChoice)
class SchoolChoiceTraits(PlacementTraits):
    defaults = MappingProxyType({"seats": _SEATS})
    reports = "short"
    version = 2
    has_schools = True
    words = "student", "school"
    units = MappingProxyType({"capacities": "seat"})

    def ks_given(self, n: int, params: Mapping[str, Any]) -> Sequence[int | None]:
        return [len(params[name]) for name in _INPUTS if name in params][:1] or self.problem.ks(n)

    def limits(self, size: Size) -> Limits:
        return 1, size.params.get("capacities")
