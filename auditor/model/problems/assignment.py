"""Each agent gets at most one of k items."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from auditor.model.enumeration import arrangements, combinations, subsets
from auditor.model.problem import MOST_AGENTS, Problem, Size, abilities
from auditor.model.problems.outcomes import by_agent, k_of, number
from auditor.model.traits import Limits, Optimiser, Traits, traits_of

Held = tuple[int | None, ...]


def held_by(returned: Any, size: Size, what: str, wanted: str) -> Held:
    """What a mechanism returned, as one option or nothing for each agent."""
    k, entries = k_of(size), by_agent(returned, size.n, wanted)
    return tuple([None if entry is None else number(entry, k, what) for entry in entries])


def overbooked(held: Held, room: Sequence[int] | None) -> int | None:
    counts = Counter(option for option in held if option is not None)
    return min((o for o, count in counts.items() if room and count > room[o]), default=None)


def placements(size: Size, room: Sequence[int] | None) -> Iterator[Held]:
    ways = combinations([[None, *range(k_of(size))]] * size.n)
    return (held for held in ways if overbooked(held, room) is None)


class Placement(Problem):
    """Each agent gets one of k options or nothing."""

    def allows(self, size: Size) -> bool:
        return size.n >= 2 and size.k in range(1, MOST_AGENTS + 1)

    def items(self, size: Size) -> int:
        return k_of(size)

    def edges(self, outcome: Held, size: Size) -> list[tuple[int, int]]:
        return [(agent, option) for agent, option in enumerate(outcome) if option is not None]


class PlacementTraits(Traits):
    limits_suffice = True

    def every_outcome(self, size: Size) -> Iterator[Held]:
        return placements(size, self.limits(size)[1])

    def named(self, outcome: Any, agents: Sequence[str], options: Sequence[str]) -> Any:
        return {agents[a]: None if o is None else options[o] for a, o in enumerate(outcome)}

    def text(self, named: Any) -> str:
        held = [f"{agent}: {option}" for agent, option in named.items() if option is not None]
        return ", ".join(held) or f"no {self.words[1]}s"


@abilities("division")
class Assignment(Placement):
    name = "assignment"
    needs = f"at least 2 agents, and from 1 to {MOST_AGENTS} items"

    def ks(self, n: int) -> list[int]:
        return [n]

    def outcome(self, returned: Any, size: Size) -> Held:
        held = held_by(returned, size, "item", "an item or None")
        if len({None, *held}) <= len(held) - held.count(None):
            raise ValueError(f"item {overbooked(held, [1] * k_of(size))} is given twice")
        return held

    def outcomes(self, size: Size) -> Iterator[Held]:
        count = min(size.n, k_of(size))
        for served in subsets(range(size.n), count):
            for items in arrangements(range(k_of(size)), count):
                given = dict(zip(served, items, strict=True))
                yield tuple(given.get(agent) for agent in range(size.n))


@traits_of.register(Assignment)
class AssignmentTraits(PlacementTraits):
    words = "agent", "item"

    def limits(self, size: Size) -> Limits:
        return 1, [1] * k_of(size)

    def optimiser(self, size: Size) -> Optimiser:
        return "pairs"
