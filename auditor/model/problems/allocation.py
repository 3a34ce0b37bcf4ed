"""Each agent gets a bundle of the k items, and its values for them add up."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from auditor.model.enumeration import combinations
from auditor.model.problem import MOST_AGENTS, Problem, Size, abilities
from auditor.model.problems.outcomes import Members, braces, by_agent, group, k_of
from auditor.model.traits import Limits, Traits, traits_of

Bundles = tuple[Members, ...]


@abilities("division")
class Allocation(Problem):
    name = "allocation"
    needs = f"at least 2 agents, and from 1 to {MOST_AGENTS} items"

    def ks(self, n: int) -> list[int]:
        return [n + 1]  # the fewest items of which somebody must get two

    def allows(self, size: Size) -> bool:
        return size.n >= 2 and size.k in range(1, MOST_AGENTS + 1)

    def items(self, size: Size) -> int:
        return k_of(size)

    def outcome(self, returned: Any, size: Size) -> Bundles:
        taken: set[int] = set()
        bundles = by_agent(returned, size.n, "a bundle", missing=())
        return tuple(tuple(sorted(group(each, k_of(size), taken, "item"))) for each in bundles)

    def edges(self, outcome: Bundles, size: Size) -> list[tuple[int, int]]:
        return [(agent, item) for agent, bundle in enumerate(outcome) for item in bundle]

    def outcomes(self, size: Size) -> Iterator[Bundles]:
        return _given_to(range(size.n), size)


@traits_of.register(Allocation)
class AllocationTraits(Traits):
    version = 2
    limits_suffice = True
    words = "agent", "item"

    def every_outcome(self, size: Size) -> Iterator[Bundles]:
        return _given_to([*range(size.n), None], size)

    def limits(self, size: Size) -> Limits:
        return None, [1] * k_of(size)

    def named(self, outcome: Any, agents: Sequence[str], options: Sequence[str]) -> Any:
        return {agents[a]: [options[item] for item in bundle] for a, bundle in enumerate(outcome)}

    def text(self, named: Any) -> str:
        return ", ".join(f"{agent}: {braces(bundle)}" for agent, bundle in named.items())


def _given_to(takers: Iterable[int | None], size: Size) -> Iterator[Bundles]:
    for owners in combinations([takers] * k_of(size)):
        yield tuple(
            tuple(item for item, owner in enumerate(owners) if owner == agent)
            for agent in range(size.n)
        )
