"""Rules that elect one of k candidates. A tie in scores goes to the lowest number."""

from collections import Counter
from random import Random

from auditor import Profile, mechanism

from .steps import LISTS, RANKINGS


@mechanism("voting", truthful=False, reports=LISTS)
def plurality(prefs: Profile, k: int) -> int:
    """The candidate with the most first places wins."""
    scores = [0] * k
    for ranking in prefs:
        if ranking:
            scores[ranking[0]] += 1
    return scores.index(max(scores))


@mechanism("voting", truthful=False, reports=LISTS)
def borda(prefs: Profile, k: int) -> int:
    """A candidate scores a point for each one that a voter ranks below it; the most points win."""
    scores = [0] * k
    for ranking in prefs:
        for place, candidate in enumerate(ranking):
            scores[candidate] += k - 1 - place
    return scores.index(max(scores))


@mechanism(
    "voting", truthful=False, ratio=5, measure="cost", properties=["condorcet"], reports=RANKINGS
)
def copeland(prefs: Profile, k: int) -> int:
    """The candidate with the most head-to-head wins, less its losses, wins."""
    scores = [0] * k
    for a in range(k):
        for b in range(a):
            margin = 2 * sum(ranking.prefers(a, b) for ranking in prefs) - len(prefs)
            result = (margin > 0) - (margin < 0)
            scores[a] += result
            scores[b] -= result
    return scores.index(max(scores))


@mechanism("voting", truthful=False, ratio=3, measure="cost", reports=RANKINGS)
def plurality_veto(prefs: Profile) -> int:
    """Each first place is a point. The voters in turn take one from their least liked that has any.

    The last to lose a point wins. The rule and its ratio are Kizilkaya and Kempe's.
    """
    points = Counter(ranking[0] for ranking in prefs)
    for ranking in prefs:
        vetoed = max(+points, key=ranking.index)
        points[vetoed] -= 1
    return vetoed


@mechanism("voting", reports=LISTS)
def random_dictator(prefs: Profile, rng: Random) -> int:
    """The first choice of a uniform voter wins. After a blank ballot, another voter is drawn."""
    ballots = list(prefs)
    while ballots:
        if ballot := ballots.pop(rng.randrange(len(ballots))):
            return ballot[0]
    return 0


@mechanism("voting", truthful=False, properties=["efficient"], reports=["scores"])
def range_voting(prefs: list[list[int]], k: int) -> int:
    """The candidate with the highest total score wins."""
    return max(range(k), key=lambda candidate: sum(scores[candidate] for scores in prefs))


@mechanism("voting", properties=["condorcet"], reports=["single-peaked", "strict"])
def median_peak(prefs: Profile) -> int:
    """The median of the first choices wins, or the lower of the two middle ones."""
    return sorted(ranking[0] for ranking in prefs)[(len(prefs) - 1) // 2]


@mechanism("voting", truthful=False, returns="set", properties=["condorcet"], reports=RANKINGS)
def top_cycle(prefs: Profile, k: int) -> set[int]:
    """The Smith set: the fewest candidates who each beat all the others head to head."""

    def beats(a: int, b: int) -> bool:
        return 2 * sum(ranking.prefers(a, b) for ranking in prefs) > len(prefs)

    unbeaten_by = [{b for b in range(k) if not beats(a, b)} for a in range(k)]
    winners = min(unbeaten_by, key=len)
    while (wider := winners.union(*(unbeaten_by[a] for a in winners))) != winners:
        winners = wider
    return winners


@mechanism("voting", truthful=False, reports=["short", *RANKINGS])
def instant_runoff(prefs: Profile, k: int) -> int:
    """The candidate with the fewest ballots drops out, and those move on, until one is left."""
    left = set(range(k))
    while len(left) > 1:
        votes = Counter(next((each for each in ballot if each in left), None) for ballot in prefs)
        left.remove(min(left, key=lambda candidate: (votes[candidate], -candidate)))
    return left.pop()
