"""The built-in problems, restated: one form for an outcome, all valid ones, and who gets what."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from auditor.model.enumeration import subsets
from auditor.reference.listing import all_subsets, orders, product

Outcome = Any
Pairs = tuple[tuple[int, int], ...]


class Definition(NamedTuple):
    """A problem at one size."""

    #: What each agent reports on.
    options: Sequence[Sequence[int]]
    #: Whether options are items, and not other agents.
    has_items: bool
    #: What a function returned, in the form that `outcomes` has.
    read: Callable[[Any], Outcome]
    outcomes: Sequence[Outcome]
    #: Each agent with an option that it gets. Two agents who get each other may appear once.
    edges: Callable[[Outcome], Iterable[tuple[int, int]]]


def define(problem: str, n: int, k: Any, params: Mapping[str, Any]) -> Definition:
    """School choice lists outcomes whatever the capacities, since those are part of a profile."""
    agents = range(n)
    others = [[other for other in agents if other != agent] for agent in agents]
    items = [range(k or 0)] * n
    match problem:
        case "matching":
            capped = [pairs for pairs in _matchings(others) if len(pairs) <= (k or n // 2)]
            return Definition(others, False, _pairs, capped, list)
        case "two-sided":
            first = k or n // 2
            across = [range(first, n) if agent < first else range(first) for agent in agents]
            return Definition(across, False, _pairs, _matchings(across), list)
        case "subgraph":
            return Definition(others, False, _group, list(subsets(agents, k)), _inside)
        case "clustering":
            splits = {_groups(order[at::k] for at in range(k)) for order in orders(agents)}
            return Definition(others, False, _groups, sorted(splits), _inside_each)
        case "tour":
            tours = {_tour(order) for order in orders(agents)}
            return Definition(others, False, _tour, sorted(tours), _around)
        case "assignment" | "school-choice":
            held = product([[None, *range(k)]] * n)
            if problem == "assignment":
                held = [each for each in held if all(each.count(item) <= 1 for item in range(k))]
            return Definition(items, True, lambda x: tuple(_by_agent(x, n)), held, _held)
        case "allocation":
            owners = product([[None, *agents]] * k)
            shared = [tuple(_owned(owner, agent) for agent in agents) for owner in owners]
            return Definition(items, True, lambda x: _bundles(x, n), shared, _bundled)
        case "voting":
            return Definition(items, True, int, range(k), lambda x: [(a, x) for a in agents])
        case "committee":
            boards = list(subsets(range(k), params.get("size", 2)))
            return Definition(items, True, _group, boards, lambda x: _bundled([x] * n))
    raise ValueError(f"unknown problem: {problem}")


def _matchings(options: Sequence[Sequence[int]]) -> list[Pairs]:
    possible = [(a, b) for a, ranked in enumerate(options) for b in ranked if a < b]
    chosen = ([possible[at] for at in subset] for subset in all_subsets(range(len(possible))))
    return [tuple(each) for each in chosen if len({a for p in each for a in p}) == 2 * len(each)]


def _pairs(returned: Any) -> Outcome:
    if isinstance(returned, Mapping):
        returned = {_group(pair) for pair in returned.items() if pair[1] is not None}
    return _groups(returned)


def _group(members: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(members))


def _groups(groups: Iterable[Iterable[int]]) -> Outcome:
    return tuple(sorted(map(_group, groups)))


def _tour(visits: Iterable[int]) -> tuple[int, ...]:
    order = tuple(visits)
    return min(way[at:] + way[:at] for way in (order, order[::-1]) for at in range(len(order)))


def _by_agent(returned: Any, n: int) -> list[Any]:
    return [returned.get(a) for a in range(n)] if isinstance(returned, Mapping) else list(returned)


def _bundles(returned: Any, n: int) -> Outcome:
    return tuple(_group(bundle or ()) for bundle in _by_agent(returned, n))


def _owned(owners: Sequence[int | None], agent: int) -> tuple[int, ...]:
    return tuple(item for item, owner in enumerate(owners) if owner == agent)


def _inside(group: Sequence[int]) -> list[tuple[int, int]]:
    return [(a, b) for a in group for b in group if a < b]


def _inside_each(groups: Outcome) -> list[tuple[int, int]]:
    return [edge for group in groups for edge in _inside(group)]


def _around(tour: Sequence[int]) -> list[tuple[int, int]]:
    return [(tour[at - 1], tour[at]) for at in range(len(tour))]


def _held(held: Outcome) -> list[tuple[int, int]]:
    return [(agent, item) for agent, item in enumerate(held) if item is not None]


def _bundled(bundles: Outcome) -> list[tuple[int, int]]:
    return [(agent, item) for agent, bundle in enumerate(bundles) for item in bundle]
