"""Rules that choose one team of k agents."""

from fractions import Fraction
from random import Random

from auditor import Profile, mechanism

from .matching import greedy_matching, random_serial_dictatorship, serial_dictatorship
from .steps import members


def _even_team(k: int) -> bool:
    """K is even."""
    return k % 2 == 0


def _room_for_anchors(n: int, k: int) -> bool:
    """K is even and 3k/2 <= n."""
    return k % 2 == 0 and 3 * k <= 2 * n


def _hybrid_ratio(n: int, k: int) -> int | None:
    """6 if k <= n/2; 4 if k = 2."""
    return 4 if k == 2 else 6 if 2 * k <= n else None


@mechanism("subgraph", ratio=_hybrid_ratio, requires=_room_for_anchors, reports=["strict"])
def hybrid_subgraph(prefs: Profile, rng: Random, k: int) -> list[int]:
    """A random agent joins with a random anchor or, on a coin, with the anchor's favourite.

    An anchor whose ranking is read is left out, so it has nothing to gain.
    """
    free = list(range(len(prefs)))
    team: list[int] = []
    while len(team) < k:
        anchor = free.pop(rng.randrange(len(free)))
        other = free.pop(rng.randrange(len(free)))
        if rng.random() < 1 / 2:
            team += [anchor, other]
        else:
            favourite = prefs[anchor].top(free)
            free.remove(favourite)
            team += [favourite, other]
    return team


def _six_if_large(n: int, k: int) -> int | None:
    """6 if k >= n/2."""
    return 6 if 2 * k >= n else None


@mechanism("subgraph", ratio=_six_if_large)
def random_subgraph(prefs: Profile, rng: Random, k: int) -> list[int]:
    """A uniform team, reading no ranking."""
    team: list[int] = []
    for agent in range(len(prefs)):
        if rng.random() < (k - len(team)) / (len(prefs) - agent):
            team.append(agent)
    return team


@mechanism("subgraph", truthful=False, ratio=4, requires=_even_team, reports=["strict"])
def dictator_subgraph(prefs: Profile, rng: Random, k: int) -> list[int]:
    """The agents of k/2 random-dictator pairs."""
    return members(random_serial_dictatorship(prefs, rng, k // 2))


@mechanism("subgraph", truthful=False, requires=_even_team, reports=["strict"])
def serial_subgraph(prefs: Profile, k: int) -> list[int]:
    """The agents of k/2 serial-dictatorship pairs."""
    return members(serial_dictatorship(prefs, k // 2))


def _whole_pairs(n: int, k: int, beta: Fraction) -> bool:
    """1 <= beta <= 2, and beta * k is even and at most n."""
    return 1 <= beta <= 2 and beta * k % 2 == 0 and beta * k <= n


def _bicriteria_ratio(beta: Fraction) -> Fraction:
    """4 / beta^2."""
    return 4 / Fraction(beta) ** 2


@mechanism(
    "subgraph", truthful=False, ratio=_bicriteria_ratio, requires=_whole_pairs, reports=["strict"]
)
def greedy_subgraph(prefs: Profile, k: int, beta: int | Fraction = 1) -> list[int]:
    """The agents of beta * k / 2 greedy pairs."""
    return members(greedy_matching(prefs, round(beta * k) // 2))
