"""Rules that form up to k pairs."""

from fractions import Fraction
from random import Random

from auditor import Profile, mechanism

from .steps import Pair, even, greedy_step, left_over, members, multiple_of_six, random_pairs


def _when_perfect(n: int, k: int) -> bool:
    """Only if k = n/2."""
    return 2 * k == n


@mechanism("matching", truthful=_when_perfect, ratio=2, reports=["strict"])
def greedy_matching(prefs: Profile, k: int) -> list[Pair]:
    """Take k greedy steps, each from the lowest free agent.

    The claim of truthfulness is the paper's. At 4 and 6 agents it holds if the others are
    truthful and nobody has ties, and fails when first choices form a cycle.
    """
    free = set(range(len(prefs)))
    pairs = []
    for _ in range(k):
        pair = greedy_step(min(free), lambda agent: prefs[agent].top(free))
        free.difference_update(pair)
        pairs.append(pair)
    return pairs


@mechanism("matching", reports=["strict"])
def serial_dictatorship(prefs: Profile, k: int) -> list[Pair]:
    """The lowest free agent takes its favourite free agent, k times."""
    free = set(range(len(prefs)))
    pairs: list[Pair] = []
    for x in range(len(prefs)):
        if x in free and len(pairs) < k:
            free.remove(x)
            y = prefs[x].top(free)
            free.remove(y)
            pairs.append((x, y))
    return pairs


@mechanism("matching", ratio=2, reports=["strict"])
def random_serial_dictatorship(prefs: Profile, rng: Random, k: int) -> list[Pair]:
    """A uniform free agent takes its favourite free agent, k times."""
    free = list(range(len(prefs)))
    pairs = []
    for _ in range(k):
        x = free.pop(rng.randrange(len(free)))
        y = prefs[x].top(free)
        free.remove(y)
        pairs.append((x, y))
    return pairs


def _n_over_k(n: int, k: int) -> Fraction:
    """n/k, so 2 if perfect."""
    return Fraction(n, k)


@mechanism("matching", ratio=_n_over_k)
def random_matching(prefs: Profile, rng: Random, k: int) -> list[Pair]:
    """Form k disjoint pairs uniformly, reading no ranking."""
    return random_pairs(range(len(prefs)), rng, k)


@mechanism("matching", ratio="1.7638", requires=even, reports=["strict"])
def greedy_random_mix(prefs: Profile, rng: Random) -> list[Pair]:
    """A perfect matching: greedy with chance 3/7, otherwise random.

    The claim of truthfulness is the paper's, and fails where that of `greedy_matching` does.
    """
    k = len(prefs) // 2
    if rng.random() < 3 / 7:
        return greedy_matching(prefs, k)
    return random_matching(prefs, rng, k)


@mechanism("matching", truthful=False, ratio="1.6", requires=multiple_of_six, reports=["strict"])
def greedy_random_split(prefs: Profile, rng: Random) -> list[Pair]:
    """Form n/3 greedy pairs; then pair the rest, or match them to half of those pairs' agents.

    The paper only cites this rule, so these steps are a reconstruction.
    """
    n = len(prefs)
    pairs = greedy_matching(prefs, n // 3)
    rest = left_over(n, pairs)
    if rng.random() < 1 / 2:
        return pairs + random_pairs(rest, rng, n // 6)
    broken = [pairs.pop(rng.randrange(len(pairs))) for _ in range(n // 6)]
    rng.shuffle(rest)
    return pairs + list(zip(members(broken), rest, strict=True))
