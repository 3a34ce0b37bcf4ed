"""Rules that split the agents into k equal clusters."""

from random import Random

from auditor import Profile, mechanism

from .matching import greedy_matching, serial_dictatorship
from .steps import Pair, left_over, members


@mechanism("clustering", ratio=2)
def random_clustering(prefs: Profile, rng: Random, k: int) -> list[list[int]]:
    """Uniform equal clusters, reading no ranking."""
    free = list(range(len(prefs)))
    mates = len(prefs) // k - 1
    return [
        [free.pop(0), *(free.pop(rng.randrange(len(free))) for _ in range(mates))] for _ in range(k)
    ]


def _fill(n: int, k: int, pairs: list[Pair]) -> list[list[int]]:
    """The pairs fill the clusters in turn. If the size is odd, those left over join in order."""
    each, rest = len(pairs) // k, left_over(n, pairs)
    return [members(pairs[c * each : (c + 1) * each]) + rest[c : c + 1] for c in range(k)]


@mechanism("clustering", truthful=False, ratio=4, reports=["strict"])
def greedy_clustering(prefs: Profile, k: int) -> list[list[int]]:
    """Greedy pairs fill the clusters in turn."""
    n = len(prefs)
    return _fill(n, k, greedy_matching(prefs, k * (n // k // 2)))


@mechanism("clustering", truthful=False, reports=["strict"])
def serial_clustering(prefs: Profile, k: int) -> list[list[int]]:
    """Serial-dictatorship pairs fill the clusters in turn."""
    n = len(prefs)
    return _fill(n, k, serial_dictatorship(prefs, k * (n // k // 2)))
