"""Sets of profiles on which the claims are likely to clash, if they clash anywhere."""

import math
from collections.abc import Iterator, Sequence
from random import Random

from auditor.claims.axioms.swaps import Swaps
from auditor.designs.judge import Judge
from auditor.model.calls import Rankings
from auditor.model.enumeration import combinations, subsets
from auditor.model.market import Market
from auditor.model.reports.space import Reported, ReportSpace, below

_MOST_LIES = 200

#: For each entry of a profile, what it may be.
Grid = Sequence[Sequence[Reported]]


def star(judge: Judge, centre: Rankings) -> list[Rankings] | None:
    """The profile and, for each outcome on it, a neighbour on which nothing goes with that."""
    spaces, found = judge.wanted.main.spaces, [centre]

    def lies(agent: int) -> Sequence[Reported]:
        space = spaces[agent]
        return space.listed if space.count <= _MOST_LIES else list(space.near(centre[agent]))

    # One that leaves no choice is seldom a centre, and it is the slowest to rule out.
    if len(allowed := judge.allowed(centre)) == 1:
        return None
    for outcome in allowed:
        for other, goes_with in judge.links(centre, lies, most_liars=1):
            # What is allowed at the centre is often allowed next to it.
            likely = sorted(judge.valid(other), key=lambda b: (b != outcome, b not in allowed))
            if (
                next(judge.allows(other, (b for b in likely if goes_with(outcome, b))), None)
                is None
            ):
                found.append(other)
                break
        else:
            return None
    return list(dict.fromkeys(found))


def round_trip(judge: Judge, stream: Random) -> list[Rankings] | None:
    """A profile that some swaps lead back to, with those on the way. Ties are hardest there."""
    market = judge.wanted.main
    axioms = (claim for claim in judge.wanted.claims[market] if isinstance(claim, Swaps))
    if not (swaps := [(claim, change) for claim in axioms for change in claim.changes()]):
        return None
    taken = [swaps[below(stream, len(swaps))] for _ in range(1 + below(stream, market.nodes))]
    sources = list(range(len(market.spaces)))
    for claim, change in taken:
        sources = [sources[entry.source] for entry in claim.entries(change)]
    profile = market.random_profile(stream)
    # The first entry of each cycle stays. Each turn makes one more what the swaps make of the last.
    later = [at for at in range(len(sources)) if min(_cycle(at, sources)) < at]
    for _ in range(len(later) + 1):
        judge.effort += 3 * len(taken)
        way = [profile]
        for claim, change in taken:
            way.append(claim.changed(change, way[-1]) or way[-1])
        if way[-1] == profile:
            return list(dict.fromkeys(way))
        profile = tuple([(way[-1] if at in later else profile)[at] for at in range(len(sources))])
    return None


def _cycle(start: int, sources: Sequence[int]) -> list[int]:
    found = [start]
    while sources[found[-1]] != start:
        found.append(sources[found[-1]])
    return found


def count_of(counts: Sequence[int], unordered: bool) -> int:
    """How many profiles a grid has, whose entries have so many values each."""
    return math.comb(counts[0] + len(counts) - 1, len(counts)) if unordered else math.prod(counts)


def profiles_in(grid: Grid, unordered: bool) -> Iterator[Rankings]:
    if not unordered:
        return combinations(grid)
    reports, n = sorted(grid[0]), len(grid)
    places = subsets(range(len(reports) + n - 1), n)
    return (tuple([reports[at - voter] for voter, at in enumerate(each)]) for each in places)


def random_grid(market: Market, about: int, unordered: bool, stream: Random) -> Grid:
    """A few reports for each agent, which make about so many profiles. Other inputs are fixed."""
    spaces, counts = market.spaces[: market.n], [1] * market.n
    for turn in range(about * market.n):
        agent, more = turn % market.n, counts.copy()
        more[agent] = min(counts[agent] + 1, spaces[agent].count)
        if count_of(more, unordered) > about or min(counts) == max(s.count for s in spaces):
            break
        counts = more
    # Agents with the same options get the same reports, so that they can change places.
    reports = {space: _some(space, max(counts), stream) for space in spaces}
    inputs = ([space.random(stream)] for space in market.spaces[market.n :])
    return [*(reports[s][:count] for s, count in zip(spaces, counts, strict=True)), *inputs]


def _some(space: ReportSpace, count: int, stream: Random) -> list[Reported]:
    return list(dict.fromkeys(space.random(stream) for _ in range(10 * count)))[:count]
