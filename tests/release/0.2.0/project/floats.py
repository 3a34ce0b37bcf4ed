"""A user's rules that compute with floats. Each fails by far more than their rounding."""

import math

from auditor import mechanism


def softmax(scores):
    weights = [math.exp(score) for score in scores]
    return [weight / math.fsum(weights) for weight in weights]


def borda(prefs, k):
    return [sum(k - 1 - ranking.index(c) for ranking in prefs) for c in range(k)]


@mechanism("voting", returns="lottery")
def tenths(prefs):
    """Returns floats that are next to simple fractions."""
    return dict(zip(prefs[0], [0.1, 0.1 + 0.2, 1 - 0.4], strict=True))


@mechanism("assignment", returns="chances")
def thirds(prefs):
    first = 1 / 3 if prefs[0][0] == 0 else 1 - 1 / 3
    return [[first, 1 - first], [1 - first, first]]


@mechanism("voting", returns="lottery")
def soft_borda(prefs, k):
    return dict(enumerate(softmax(borda(prefs, k))))


@mechanism("voting", returns="lottery")
def soft_worst(prefs, k):
    return dict(enumerate(softmax([-score for score in borda(prefs, k)])))


@mechanism("assignment", returns="chances")
def soft_swap(prefs):
    """The first agent is likelier to get the item that it likes less."""
    first, second = softmax([prefs[0].index(item) for item in range(2)])
    return [[first, second], [second, first]]


@mechanism("assignment", returns="chances")
def soft_bossy(prefs):
    first, second = softmax([prefs[0][0] + 1, 0])
    return [[1.0, 0.0, 0.0], [0.0, first, second], [0.0, second, first]]


@mechanism("voting")
def rounded_choices(prefs, rng):
    return rng.choices([prefs[0][0], prefs[0][-1]], [1 - 0.95, 0.95])[0]


@mechanism("voting")
def rounded_coin(prefs, rng):
    return prefs[0][0 if rng.random() < 1 - 0.95 else -1]


@mechanism("voting")
def soft_choices(prefs, k, rng):
    return rng.choices(range(k), [math.exp(score) for score in borda(prefs, k)])[0]


@mechanism("voting")
def soft_coin(prefs, rng):
    return prefs[0][0 if rng.random() < math.exp(-1) else -1]
