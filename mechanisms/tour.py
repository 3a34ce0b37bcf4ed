"""Rules that seat the agents in one cycle."""

from fractions import Fraction
from random import Random

from auditor import Profile, mechanism

from .matching import greedy_matching
from .steps import Pair, greedy_step, left_over, members, multiple_of_six


def _extend(prefs: Profile, path: list[int]) -> list[int]:
    """The last agent takes its favourite unvisited agent, until none is left."""
    unvisited = set(range(len(prefs))).difference(path)
    while unvisited:
        path.append(prefs[path[-1]].top(unvisited))
        unvisited.remove(path[-1])
    return path


def _dictator_ratio(n: int, metric: bool) -> Fraction:
    """2; 2n/(n-2) without the metric."""
    return Fraction(2) if metric else Fraction(2 * n, n - 2)


@mechanism("tour", ratio=_dictator_ratio, reports=["strict"])
def dictator_tour(prefs: Profile, rng: Random) -> list[int]:
    """Start from a uniform ordered edge; each newcomer takes its favourite unvisited agent."""
    return _extend(prefs, rng.sample(range(len(prefs)), 2))


@mechanism("tour", truthful=False, reports=["strict"])
def serial_tour(prefs: Profile) -> list[int]:
    """Start from agent 0; each newcomer takes its favourite unvisited agent."""
    return _extend(prefs, [0])


@mechanism("tour", truthful=False, ratio=2, reports=["strict"])
def greedy_tour(prefs: Profile) -> list[int]:
    """Join paths by greedy steps among their ends, then close the last one."""
    path_at = {agent: [agent] for agent in range(len(prefs))}  # for each end, its path

    def favourite(end: int) -> int:
        return prefs[end].top(path_at.keys() - {path_at[end][0], path_at[end][-1]})

    for _ in range(len(prefs) - 1):
        x, y = greedy_step(min(path_at), favourite)
        left, right = path_at.pop(x), path_at.pop(y)
        path = (left if left[-1] == x else left[::-1]) + (right if right[0] == y else right[::-1])
        path_at[path[0]] = path_at[path[-1]] = path
    return path


def _complete(prefs: Profile, rng: Random, pairs: list[Pair]) -> list[int]:
    """A path through the pairs from a uniform agent. Its end picks its way into each next pair."""
    first, side = divmod(rng.randrange(2 * len(pairs)), 2)
    path = [pairs[first][side], pairs[first][1 - side]]
    for y, z in pairs[:first] + pairs[first + 1 :]:
        path += [y, z] if prefs[path[-1]].prefers(y, z) else [z, y]
    return path


def _stitch(prefs: Profile, one: list[int], other: list[int]) -> list[int]:
    """The cycle in which the first agent of `one` gets the end of `other` that it prefers."""
    return one + (other[::-1] if prefs[one[0]].prefers(other[0], other[-1]) else other)


def _stitched_ratio(n: int) -> Fraction:
    """1 / (17/32 - 3/(4n))."""
    return 1 / (Fraction(17, 32) - Fraction(3, 4 * n))


@mechanism(
    "tour", truthful=False, ratio=_stitched_ratio, requires=multiple_of_six, reports=["strict"]
)
def stitched_tour(prefs: Profile, rng: Random) -> list[int]:
    """Stitch a path through greedy pairs to a random path through the other agents.

    On a coin, half of the pairs are broken, and their agents alternate with the unpaired ones.
    """
    n = len(prefs)
    pairs = greedy_matching(prefs, n // 3)
    rest = left_over(n, pairs)
    rng.shuffle(rest)
    if rng.random() < 1 / 2:
        return _stitch(prefs, rest, _complete(prefs, rng, pairs))
    broken = members(pairs.pop(rng.randrange(len(pairs))) for _ in range(n // 6))
    rng.shuffle(broken)
    alternating = members(zip(broken, rest, strict=True))
    return _stitch(prefs, alternating, _complete(prefs, rng, pairs))
