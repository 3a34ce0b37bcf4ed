"""A user's rules. The stored checkpoints are tied to these bytes, so this file never changes."""

import random
from pathlib import Path

from auditor import mechanism


@mechanism("matching", ratio=3)
def dictators(prefs, k):
    free, pairs = list(range(len(prefs))), []
    for _ in range(k):
        x = free.pop(0)
        y = prefs[x].top(free)
        free.remove(y)
        pairs.append((x, y))
    return pairs


@mechanism("matching", truthful=False, requires=lambda n: n >= 3)
def contrary(prefs, k, chooser=0):
    return [(chooser, prefs[chooser][-1])]


def undecorated(prefs):
    return prefs[0][-1]


@mechanism("voting")
def drawn(prefs, rng):
    return rng.choice(prefs)[rng.randrange(2)] if rng.random() < 1 / 3 else prefs[0][-1]


@mechanism("voting")
def seeded(prefs, seed):
    return prefs[random.Random(seed).randrange(len(prefs))][-1]


@mechanism("voting")
def crashing(prefs):
    return [0, 1][prefs[0][0]]


@mechanism("voting")
def invalid(prefs):
    return prefs[0][0] + 1


@mechanism("voting")
def unseeded(prefs):
    return random.choice(prefs)[0]


SEEN = []


@mechanism("voting")
def remembering(prefs):
    SEEN.append(prefs[0][0])
    return SEEN[0]


@mechanism("tour")
def switched(prefs):
    """A dictator's tour, until a file says otherwise. A checkpoint cannot see that file."""
    free, path = list(range(2, len(prefs))), [0, 1]
    while free:
        rare = path == [0, 1, *range(len(prefs) - 1, 3, -1)] and Path("switch").exists()
        path.append((max if rare else min)(free, key=prefs[path[-1]].index))
        free.remove(path[-1])
    return path
