"""Rules that elect one of k candidates. A tie in scores goes to the lowest number."""

from random import Random

from auditor import Profile, mechanism


@mechanism("voting", truthful=False)
def plurality(prefs: Profile, k: int) -> int:
    """The candidate with the most first places wins."""
    scores = [0] * k
    for ranking in prefs:
        scores[ranking[0]] += 1
    return scores.index(max(scores))


@mechanism("voting", truthful=False)
def borda(prefs: Profile, k: int) -> int:
    """A candidate scores a point for each one that a voter ranks below it; the most points win."""
    scores = [0] * k
    for ranking in prefs:
        for place, candidate in enumerate(ranking):
            scores[candidate] += k - 1 - place
    return scores.index(max(scores))


@mechanism("voting")
def random_dictator(prefs: Profile, rng: Random) -> int:
    """The first choice of a uniform voter wins."""
    return rng.choice(prefs)[0]
