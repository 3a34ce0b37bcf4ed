"""A user's rules, for each kind of report and of returned value."""

import os
import random
from fractions import Fraction

import numpy as np

from auditor import mechanism


@mechanism("assignment", reports="short", truthful=None)
def in_order(prefs):
    return list(range(len(prefs)))


@mechanism("allocation", reports="short", truthful=None)
def hoarder(prefs):
    """The first agent takes all that it lists."""
    return [list(prefs[0])] + [[] for _ in prefs[1:]]


@mechanism("assignment", truthful=None)
def raffled(prefs, rng):
    items = list(range(len(prefs)))
    rng.shuffle(items)
    return items


@mechanism("assignment", truthful=None)
def bossy(prefs, rng):
    """The first agent gets item 0, and its favourite decides the others' chances."""
    return [0, 1, 2] if rng.randrange(3) <= prefs[0][0] else [0, 2, 1]


@mechanism("matching", truthful=None)
def across(prefs, k):
    return [(0, 2), (1, 3)][:k]


@mechanism("voting", reports="tied")
def lowest_tier(prefs):
    return prefs[0][-1][0]


@mechanism("voting", reports="single-peaked")
def mean_peak(prefs):
    return sum(ranking[0] for ranking in prefs) // len(prefs)


@mechanism("voting", reports="approval")
def least_approved(prefs, k):
    return min(range(k), key=lambda c: sum(c in ballot for ballot in prefs))


@mechanism("voting", returns="lottery")
def squares(prefs, k):
    weights = [sum(k - 1 - ranking.index(c) for ranking in prefs) ** 2 for c in range(k)]
    return {c: Fraction(weights[c], sum(weights)) for c in range(k)}


@mechanism("voting", returns="lottery", properties=["efficient"])
def random_ballot(prefs, k):
    return {c: Fraction(sum(r[0] == c for r in prefs), len(prefs)) for c in range(k)}


@mechanism("assignment", returns="chances")
def even(prefs):
    return [[Fraction(1, len(prefs))] * len(prefs) for _ in prefs]


@mechanism("voting", returns="set")
def vetoed(prefs):
    return {ranking[-1] for ranking in prefs}


@mechanism("voting", returns="set")
def drawn_pair(prefs, rng):
    return set(rng.choice(prefs)[1:])


@mechanism("voting", global_random=True)
def global_choice(prefs):
    return random.choice(prefs)[-1]


@mechanism("voting", global_random=True)
def global_shuffle(prefs):
    voters = list(range(len(prefs)))
    random.shuffle(voters)
    return prefs[voters[0]][-1 if voters[0] == 1 else 0]


@mechanism("voting", global_random=True)
def global_numpy(prefs):
    return prefs[np.random.randint(len(prefs))][-1]


@mechanism("voting", reports="approval")
def seeded(prefs, k, seed):
    return min(set(range(k)) - random.Random(seed).choice(prefs), default=0)


def undecorated(prefs):
    return {random.choice(prefs)[0][0]: 1}


@mechanism("voting", reports="short")
def crashing(prefs):
    return prefs[0][0]


@mechanism("voting", reports="short")
def dying(prefs):
    return prefs[0][0] if prefs[0] else os._exit(1)


@mechanism("school-choice")
def overbooking(prefs, priorities, capacities):
    return [ranking[0] if ranking else None for ranking in prefs]


@mechanism("voting", returns="lottery")
def half(prefs):
    return {prefs[0][0]: Fraction(1, 2)}


@mechanism("voting", reports="approval")
def unseeded(prefs, k):
    return random.randrange(k)


SEEN = []


@mechanism("voting", reports="approval")
def remembering(prefs):
    SEEN.append(min(prefs[0], default=0))
    return SEEN[0]


def nobodys_last(prefs, outcome):
    return all(ranking[-1] != outcome for ranking in prefs)
