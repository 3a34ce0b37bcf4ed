"""Each agent gets at most one of k items."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from auditor.model.enumeration import arrangements, combinations, subsets
from auditor.model.problem import MOST_AGENTS, Problem, Size
from auditor.model.problems.outcomes import by_agent, k_of, number

Held = tuple[int | None, ...]


class Placement(Problem):
    """Each agent gets one of k options or nothing, and `_limits` says how many fit in each."""

    _words = "agent", "item"

    def allows(self, size: Size) -> bool:
        return size.n >= 2 and size.k in range(1, MOST_AGENTS + 1)

    def items(self, size: Size) -> int:
        return k_of(size)

    def _held(self, returned: Any, size: Size) -> Held:
        what, k = self._words[1], k_of(size)
        entries = by_agent(
            returned, size.n, f"{'an item' if what == 'item' else f'a {what}'} or None"
        )
        return tuple([None if entry is None else number(entry, k, what) for entry in entries])

    def _overbooked(self, held: Held, size: Size) -> int | None:
        _, room = self._limits(size)
        counts = Counter(option for option in held if option is not None)
        return min((o for o, count in counts.items() if room and count > room[o]), default=None)

    def edges(self, outcome: Held, size: Size) -> list[tuple[int, int]]:
        return [(agent, option) for agent, option in enumerate(outcome) if option is not None]

    def _every_outcome(self, size: Size) -> Iterator[Held]:
        ways = combinations([[None, *range(k_of(size))]] * size.n)
        return (held for held in ways if self._overbooked(held, size) is None)

    def _named(self, outcome: Any, agents: Sequence[str], options: Sequence[str]) -> Any:
        return {agents[a]: None if o is None else options[o] for a, o in enumerate(outcome)}

    def _text(self, named: Any) -> str:
        held = [f"{agent}: {option}" for agent, option in named.items() if option is not None]
        return ", ".join(held) or f"no {self._words[1]}s"


class Assignment(Placement):
    name = "assignment"
    needs = f"at least 2 agents, and from 1 to {MOST_AGENTS} items"

    def ks(self, n: int) -> list[int]:
        return [n]

    def outcome(self, returned: Any, size: Size) -> Held:
        held = self._held(returned, size)
        if len({None, *held}) <= len(held) - held.count(None):
            raise ValueError(f"item {self._overbooked(held, size)} is given twice")
        return held

    def outcomes(self, size: Size) -> Iterator[Held]:
        count = min(size.n, k_of(size))
        for served in subsets(range(size.n), count):
            for items in arrangements(range(k_of(size)), count):
                given = dict(zip(served, items, strict=True))
                yield tuple(given.get(agent) for agent in range(size.n))

    def _limits(self, size: Size) -> tuple[int, Sequence[int]]:
        return 1, [1] * k_of(size)
