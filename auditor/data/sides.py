"""Which side of a two-sided market each agent is on."""

from collections.abc import Collection, Sequence

from auditor.data.intake import Intake, some


def by_sides(
    names: Sequence[str],
    linked: Sequence[Collection[int]],
    groups: Sequence[Sequence[str]],
    intake: Intake,
) -> tuple[list[int], int]:
    """The agents in file order, with those on the first one's side first, and their number.

    `linked` gives the agents that each one ranks or has a weight with. Each of the `groups` gives
    every agent one of two labels, which may be its side.
    """
    n = len(names)
    labelled = [[int(label != group[0]) for label in group] for group in groups]
    walked = _walked(linked)
    # If one side is listed before the other, the second starts with the first agent ranked.
    ends = [intake.k or 0, n // 2, min((o for row in linked[:1] for o in row), default=0)]
    ends += [at for at in range(n) if walked[at]][:1]
    stacked = [[int(agent >= end) for agent in range(n)] for end in ends if 0 < end < n]
    side = min([*labelled, *stacked, walked], key=lambda side: _clashes(side, linked))
    first, second = ([a for a in range(n) if side[a] == which] for which in (0, 1))
    sizes = " and ".join(f"{len(p)} ({some([names[a] for a in p])})" for p in (first, second))
    if intake.k not in (None, len(first)) or not second:
        asked = f", and k is {intake.k}" if intake.k else ""
        intake.mistake(0, f"its sides have {sizes}{asked}")
        raise intake.refusal()
    if len(first) != len(second) or not all(linked):
        intake.doubt(f"the sides have {sizes}")
    return first + second, len(first)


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
