"""Reading what a mechanism returned. Each reader raises `ValueError` with the reason."""

from collections.abc import Iterable, Mapping, Sequence
from operator import index
from typing import Any

from auditor.model.problem import Size

Pairs = tuple[tuple[int, int], ...]
Members = tuple[int, ...]

_INT = frozenset({int})


def k_of(size: Size) -> int:
    assert size.k is not None
    return size.k


def pairs_inside(members: Sequence[int]) -> list[tuple[int, int]]:
    return [(a, b) for place, a in enumerate(members) for b in members[place + 1 :]]


def number(value: Any, count: int, what: str = "agent") -> int:
    """`value` as one of `0..count-1`. Numpy integers pass; booleans and floats do not."""
    if type(value) is not int:
        try:
            value = index(None if isinstance(value, bool) else value)  # type: ignore[arg-type]
        except TypeError:
            raise ValueError(f"{value!r:.40} is not the number of any {what}") from None
    if not 0 <= value < count:
        raise ValueError(f"there is no {what} {value}; they run from 0 to {count - 1}")
    return value  # type: ignore[no-any-return]


def is_keyed(returned: Any) -> bool:
    """Whether it is read by key. A pandas Series is, although it is no `Mapping`."""
    return hasattr(returned, "items")


def parts(returned: Any, what: str) -> Iterable[Any]:
    if type(returned) not in (list, tuple) and (
        isinstance(returned, str | bytes | Mapping) or not isinstance(returned, Iterable)
    ):
        raise ValueError(f"expected {what}, got {returned!r:.40}")
    return returned  # type: ignore[no-any-return]


def group(returned: Any, n: int, taken: set[int], what: str = "agent") -> list[int]:
    """A collection of agents or options, none of them in `taken`, to which they are added."""
    if type(returned) is list and _INT.issuperset(map(type, returned)):
        new = set(returned)
        fits = new and len(new) == len(returned) and min(new) >= 0 and max(new) < n
        if fits and taken.isdisjoint(new):
            taken |= new
            return returned
    members = []
    for value in parts(returned, f"a collection of {what}s"):
        agent = number(value, n, what)
        if agent in taken:
            raise ValueError(f"{what} {agent} appears twice")
        taken.add(agent)
        members.append(agent)
    return members


def pairs(returned: Any, n: int) -> tuple[tuple[int, int], ...]:
    """Disjoint pairs, given as such or as a dict from agent to partner or `None`."""
    if type(returned) is list and (found := _plain_pairs(returned, n)):
        return found
    if is_keyed(returned):
        returned = _pairs_of_partners(returned, n)
    taken: set[int] = set()
    listed = []
    for pair in parts(returned, "pairs of agents"):
        members = group(pair, n, taken)
        if len(members) != 2:
            raise ValueError(f"{members} is not a pair")
        listed.append((min(members), max(members)))
    return tuple(sorted(listed))


def _plain_pairs(returned: list[Any], n: int) -> tuple[tuple[int, int], ...] | None:
    """The usual case, a valid list of tuples of ints, in a fraction of the time."""
    found, is_free = [], [True] * n
    for pair in returned:
        if type(pair) is not tuple or len(pair) != 2:
            return None
        a, b = pair
        if type(a) is not int or type(b) is not int:
            return None
        if a > b:
            pair = b, a
            a, b = pair
        if not (0 <= a < b < n and is_free[a] and is_free[b]):
            return None
        is_free[a] = is_free[b] = False
        found.append(pair)
    found.sort()
    return tuple(found)


def _pairs_of_partners(returned: Mapping[Any, Any], n: int) -> list[tuple[int, int]]:
    partner = {number(a, n): None if b is None else number(b, n) for a, b in returned.items()}
    found = set()
    for a, b in partner.items():
        if b is None:
            continue
        if partner.get(b, a) != a:
            raise ValueError(f"agent {a} has partner {b}, but {b} has partner {partner[b]}")
        found.add((min(a, b), max(a, b)))
    return sorted(found)


def by_agent(returned: Any, n: int, what: str, missing: Any = None) -> list[Any]:
    """An entry for each agent, from a list or from a dict that may leave agents out."""
    if is_keyed(returned):
        entries = [missing] * n
        for agent, entry in returned.items():
            entries[number(agent, n)] = entry
        return entries
    if isinstance(returned, set | frozenset):
        raise ValueError("a set does not say who gets which item")
    entries = list(parts(returned, f"{what} for each agent"))
    if len(entries) != n:
        raise ValueError(f"it lists {len(entries)} entries for {n} agents")
    return entries


def braces(names: Iterable[str]) -> str:
    return "{" + ", ".join(names) + "}"
