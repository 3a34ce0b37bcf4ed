"""Rules that release 0.2.0 refuted by mistake."""

import math

from auditor import mechanism


@mechanism("allocation", reports="short")
def in_turn(prefs, k):
    return [list(range(agent, k, len(prefs))) for agent in range(len(prefs))]


@mechanism("voting", returns="lottery")
def soft_plurality(prefs, k):
    weights = [math.exp(5 * sum(ranking[0] == c for ranking in prefs)) for c in range(k)]
    return {c: weight / sum(weights) for c, weight in enumerate(weights)}


@mechanism("voting")
def nearly_a_dictator(prefs, k, rng):
    shares = [sum(ranking[0] == c for ranking in prefs) for c in range(k)]
    return rng.choices(range(k), [0.95 * s / len(prefs) + (1 - 0.95) / k for s in shares])[0]
