"""Which side of a two-sided market each agent is on."""

from collections.abc import Collection, Sequence

from auditor.data.intake import Intake, some


def by_sides(names: Sequence[str], linked: Sequence[Collection[int]], intake: Intake) -> list[int]:
    """The agents in file order, those on the first one's side first.

    `linked` gives the agents that each one ranks or has a weight with.
    """
    n = len(names)
    side = [int(2 * agent >= n) for agent in range(n)]
    if _clashes(side, linked) and _clashes(walked := _walked(linked), linked) < _clashes(
        side, linked
    ):
        side = walked
    first, second = ([a for a in range(n) if side[a] == which] for which in (0, 1))
    if len(first) != len(second):
        told = (f"{len(part)} ({some([names[a] for a in part])})" for part in (first, second))
        intake.mistake(0, f"the sides must be of equal size, and they have {' and '.join(told)}")
        raise intake.refusal()
    return first + second


def _clashes(side: Sequence[int], linked: Sequence[Collection[int]]) -> int:
    members = [{agent for agent, which in enumerate(side) if which == own} for own in (0, 1)]
    return sum(len(members[own].intersection(row)) for own, row in zip(side, linked, strict=True))


def _walked(linked: Sequence[Collection[int]]) -> list[int]:
    """Put each agent opposite most of the placed agents that it is linked to, either way."""
    pull = [0] * len(linked)
    side: dict[int, int] = {}
    for agent in sorted(range(len(linked)), key=lambda agent: not linked[agent]):
        others = [other for other in linked[agent] if other >= 0]
        toward = pull[agent] + sum(
            1 - 2 * side[other] if other in side else (pull[other] < 0) - (pull[other] > 0)
            for other in others
        )
        side[agent] = int(toward > 0 if toward else 2 * sum(side.values()) < len(side))
        for other in others:
            pull[other] += 1 - 2 * side[agent]
    return [side[agent] ^ side[0] for agent in range(len(linked))]
