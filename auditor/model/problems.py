"""The built-in problems."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from auditor.model.contract import METHODS
from auditor.model.enumeration import arrangements, partitions, subsets
from auditor.model.errors import UsageError, unknown
from auditor.model.problem import MOST_AGENTS, Problem, Size
from auditor.model.returns import group, is_keyed, number, pairs, parts

Pairs = tuple[tuple[int, int], ...]
Group = tuple[int, ...]


def _k(size: Size) -> int:
    assert size.k is not None
    return size.k


def _inside(members: Sequence[int]) -> list[tuple[int, int]]:
    return [(a, b) for place, a in enumerate(members) for b in members[place + 1 :]]


class _Pairing(Problem):
    def edges(self, outcome: Pairs, size: Size) -> Pairs:
        return outcome

    def _told(self, named: Any) -> str:
        return ", ".join("-".join(pair) for pair in named) or "no pairs"


class Matching(_Pairing):
    name = "matching"
    needs = "k from 1 to n/2"
    _k_is_a_cap = True

    def ks(self, n: int) -> range:
        return range(1, n // 2 + 1)

    def outcome(self, returned: Any, size: Size) -> Pairs:
        found = pairs(returned, size.n)
        if len(found) > _k(size):
            raise ValueError(f"it has {len(found)} pairs, and k is {size.k}")
        return found

    def outcomes(self, size: Size) -> Iterator[Any]:
        for matched in subsets(range(size.n), 2 * _k(size)):
            yield from partitions(matched, 2)


class Subgraph(Problem):
    name = "subgraph"
    needs = "k from 2 to n, and any beta to be at least 1"
    _reads = ("beta",)

    def ks(self, n: int) -> range:
        return range(2, n + 1)

    def allows(self, size: Size) -> bool:
        beta = size.params.get("beta", 1)
        return super().allows(size) and isinstance(beta, int | Fraction) and beta >= 1

    def outcome(self, returned: Any, size: Size) -> Group:
        team = group(returned, size.n, set())
        if "beta" not in size.params:
            if len(team) != size.k:
                raise ValueError(f"the team has {len(team)} agents, and k is {size.k}")
        elif len(team) > (most := size.params["beta"] * size.k):
            raise ValueError(f"the team has {len(team)} agents, and beta * k is {most}")
        return tuple(sorted(team))

    def edges(self, outcome: Group, size: Size) -> list[tuple[int, int]]:
        return _inside(outcome)

    def outcomes(self, size: Size) -> Iterator[Group]:
        return subsets(range(size.n), _k(size))


class Clustering(Problem):
    name = "clustering"
    needs = "a k from 2 to n/2 that divides n"

    def ks(self, n: int) -> list[int]:
        return [k for k in range(2, n // 2 + 1) if n % k == 0]

    def outcome(self, returned: Any, size: Size) -> tuple[Group, ...]:
        taken: set[int] = set()
        clusters = [sorted(group(part, size.n, taken)) for part in parts(returned, "groups")]
        sizes, each = [len(cluster) for cluster in clusters], size.n // _k(size)
        if sizes != [each] * _k(size):
            raise ValueError(f"expected {size.k} clusters of {each}, got sizes {sizes}")
        return tuple(sorted(map(tuple, clusters)))

    def edges(self, outcome: tuple[Group, ...], size: Size) -> list[tuple[int, int]]:
        return [edge for cluster in outcome for edge in _inside(cluster)]

    def outcomes(self, size: Size) -> Iterator[tuple[Group, ...]]:
        return partitions(range(size.n), size.n // _k(size))

    def _told(self, named: Any) -> str:
        return " ".join("{" + ", ".join(cluster) + "}" for cluster in named)


class Tour(Problem):
    name = "tour"
    needs = "at least 3 agents, and has no k"

    def allows(self, size: Size) -> bool:
        return size.n >= 3 and size.k is None

    def outcome(self, returned: Any, size: Size) -> Group:
        if isinstance(returned, set | frozenset):
            raise ValueError("a tour needs an order, and a set has none")
        order = group(returned, size.n, set())
        if len(order) != size.n:
            raise ValueError(f"the tour visits {len(order)} of {size.n} agents")
        start = order.index(0)
        rest = order[start + 1 :] + order[:start]
        return (0, *(rest if rest[0] < rest[-1] else reversed(rest)))

    def edges(self, outcome: Group, size: Size) -> Iterable[tuple[int, int]]:
        return zip(outcome, (*outcome[1:], outcome[0]), strict=True)

    def outcomes(self, size: Size) -> Iterator[Group]:
        orders = arrangements(range(1, size.n), size.n - 1)
        return ((0, *rest) for rest in orders if rest[0] < rest[-1])

    def _told(self, named: Any) -> str:
        return "-".join([*named, named[0]])


class TwoSided(_Pairing):
    name = "two-sided"
    needs = "an even number of agents, and has no k"

    def allows(self, size: Size) -> bool:
        return super().allows(size) and size.n % 2 == 0

    def options(self, agent: int, size: Size) -> range:
        half = size.n // 2
        return range(half, size.n) if agent < half else range(half)

    def outcome(self, returned: Any, size: Size) -> Pairs:
        found = pairs(returned, size.n)
        for a, b in found:
            if not a < size.n // 2 <= b:
                raise ValueError(f"agents {a} and {b} are on the same side")
        return found

    def outcomes(self, size: Size) -> Iterator[Pairs]:
        half = size.n // 2
        return (tuple(enumerate(order)) for order in arrangements(range(half, size.n), half))


class Assignment(Problem):
    name = "assignment"
    needs = f"at least 2 agents, and from 1 to {MOST_AGENTS} items"

    def ks(self, n: int) -> list[int]:
        return [n]

    def allows(self, size: Size) -> bool:
        return size.n >= 2 and size.k in range(1, MOST_AGENTS + 1)

    def items(self, size: Size) -> int:
        return _k(size)

    def outcome(self, returned: Any, size: Size) -> tuple[int | None, ...]:
        if is_keyed(returned):
            given = {number(agent, size.n): item for agent, item in returned.items()}
            returned = [given.get(agent) for agent in range(size.n)]
        elif isinstance(returned, set | frozenset):
            raise ValueError("a set does not say who gets which item")
        held = [
            None if item is None else number(item, _k(size), "item")
            for item in parts(returned, "an item or None for each agent")
        ]
        if len(held) != size.n:
            raise ValueError(f"it lists {len(held)} entries for {size.n} agents")
        given_out = sorted(item for item in held if item is not None)
        for item, following in zip(given_out, given_out[1:], strict=False):
            if item == following:
                raise ValueError(f"item {item} is given twice")
        return tuple(held)

    def edges(self, outcome: tuple[int | None, ...], size: Size) -> list[tuple[int, int]]:
        return [(agent, item) for agent, item in enumerate(outcome) if item is not None]

    def outcomes(self, size: Size) -> Iterator[tuple[int | None, ...]]:
        count = min(size.n, _k(size))
        for served in subsets(range(size.n), count):
            for items in arrangements(range(_k(size)), count):
                given = dict(zip(served, items, strict=True))
                yield tuple(given.get(agent) for agent in range(size.n))

    def _named(self, outcome: Any, agents: Sequence[str], options: Sequence[str]) -> Any:
        return {
            agents[a]: None if item is None else options[item] for a, item in enumerate(outcome)
        }

    def _told(self, named: Any) -> str:
        held = [f"{agent}: {item}" for agent, item in named.items() if item is not None]
        return ", ".join(held) or "no items"


class Voting(Problem):
    name = "voting"
    needs = f"at least 2 voters, and from 2 to {MOST_AGENTS} candidates"

    def ks(self, n: int) -> list[int]:
        return [3]

    def allows(self, size: Size) -> bool:
        return size.n >= 2 and size.k in range(2, MOST_AGENTS + 1)

    def items(self, size: Size) -> int:
        return _k(size)

    def outcome(self, returned: Any, size: Size) -> int:
        return number(returned, _k(size), "candidate")

    def edges(self, outcome: int, size: Size) -> list[tuple[int, int]]:
        return [(agent, outcome) for agent in range(size.n)]

    def outcomes(self, size: Size) -> range:
        return range(_k(size))


PROBLEMS: dict[str, Problem] = {
    problem.name: problem
    for problem in (
        Matching(),
        Subgraph(),
        Clustering(),
        Tour(),
        TwoSided(),
        Assignment(),
        Voting(),
    )
}


def find_problem(problem: "str | Problem | type[Problem]") -> Problem:
    if isinstance(problem, type) and issubclass(problem, Problem):
        problem = problem()
    if isinstance(problem, Problem):
        if not hasattr(problem, "name"):
            problem.name = type(problem).__name__.lower()
        for method in METHODS:
            if not callable(getattr(problem, method)):
                raise UsageError(f"{type(problem).__name__}.{method} must be a method")
        return problem
    if not isinstance(problem, str) or problem not in PROBLEMS:
        raise unknown("problem", problem, PROBLEMS)
    return PROBLEMS[problem]
