"""What `auditor read` shows of a file: all that was understood, by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from auditor.data.dataset import Dataset, StatedOrder
from auditor.display import Displayed


@dataclass(frozen=True, kw_only=True)
class ReadResult(Displayed):
    """It is true only if the data was read to its end."""

    layout: str | None = None
    agents: tuple[str, ...] = ()
    #: Empty where the agents rank one another.
    items: tuple[str, ...] = ()
    #: Each agent's options, best first, as the file has them. A list within the list is a tie.
    reports: Mapping[str, list[Any]] = field(default_factory=dict)
    #: The agents whose lists a mechanism would get filled in.
    completed: tuple[str, ...] = ()
    #: What was set aside or assumed, and why.
    notes: tuple[str, ...] = ()
    #: In school choice, each school's students before the lottery, and its seats.
    priorities: Mapping[str, list[Any]] = field(default_factory=dict)
    capacities: Mapping[str, int] = field(default_factory=dict)
    #: Why the reading stopped, if time or memory ran out.
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.reason is None

    def to_json(self) -> dict[str, Any]:
        if not self:
            return {"verdict": "undecided", "reason": self.reason}
        lists = {name: list(getattr(self, name)) for name in ("agents", "items")}
        schools = {"priorities": dict(self.priorities), "capacities": dict(self.capacities)}
        return {
            "layout": self.layout,
            **lists,
            "reports": dict(self.reports),
            **(schools if self.capacities else {}),
            "completed": list(self.completed),
            "notes": list(self.notes),
        }


def understood(dataset: Dataset) -> ReadResult:
    names, schools = dataset.names, dataset.names.items if dataset.capacities else ()
    return ReadResult(
        layout=dataset.layout,
        agents=names.agents,
        items=names.items,
        reports=_named(names.agents, dataset.stated, names.options),
        completed=dataset.completed,
        notes=dataset.notes,
        priorities=_named(schools, dataset.priorities, names.agents),
        capacities=dict(zip(schools, dataset.capacities, strict=True)),
    )


def _named(
    owners: Sequence[str], orders: Sequence[StatedOrder], names: Sequence[str]
) -> dict[str, list[Any]]:
    return {
        owner: [names[p] if isinstance(p, int) else [names[o] for o in p] for p in order]
        for owner, order in zip(owners, orders, strict=True)
    }
