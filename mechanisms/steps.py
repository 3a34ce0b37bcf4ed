"""Steps and size conditions that several rules share."""

from collections.abc import Callable, Iterable
from random import Random

Pair = tuple[int, int]

#: The kinds of report that a rule takes if it needs every option ranked, and if it does not.
RANKINGS = ["strict", "single-peaked"]
LISTS = [*RANKINGS, "short"]


def greedy_step(start: int, favourite: Callable[[int], int]) -> Pair:
    """Follow first choices from `start`. The first agent met twice takes its first choice."""
    chose: dict[int, int] = {}
    agent = start
    while agent not in chose:
        chose[agent] = favourite(agent)
        agent = chose[agent]
    return agent, chose[agent]


def random_pairs(agents: Iterable[int], rng: Random, count: int) -> list[Pair]:
    """`count` disjoint pairs, uniformly."""
    free = list(agents)
    while len(free) > 2 * count:
        free.pop(rng.randrange(len(free)))
    return [(free.pop(0), free.pop(rng.randrange(len(free)))) for _ in range(count)]


def members(pairs: Iterable[Pair]) -> list[int]:
    return [agent for pair in pairs for agent in pair]


def left_over(n: int, pairs: Iterable[Pair]) -> list[int]:
    return sorted(set(range(n)) - set(members(pairs)))


def even(n: int) -> bool:
    """N is even."""
    return n % 2 == 0


def multiple_of_six(n: int) -> bool:
    """6 divides n."""
    return n % 6 == 0
