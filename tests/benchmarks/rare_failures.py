"""Known rules, and rules with a slip, that fail a claim on few profiles."""

from collections import Counter

from auditor import mechanism, mechanisms


def _margin(prefs, a, b):
    return sum(1 if ballot.index(a) < ballot.index(b) else -1 for ballot in prefs)


def _points(prefs, left):
    return {a: sum(_margin(prefs, a, b) for b in left if b != a) for a in left}


@mechanism("voting", reports="scores")
def star(prefs, k):
    """Score, then an automatic runoff. A tie in the scores goes to whoever wins head to head."""

    def lead(a, b):
        return sum((ballot[a] > ballot[b]) - (ballot[b] > ballot[a]) for ballot in prefs)

    totals = [sum(ballot[c] for ballot in prefs) for c in range(k)]
    wins = [sum(lead(a, b) > 0 for b in range(k) if totals[b] == totals[a]) for a in range(k)]
    a, b = sorted(range(k), key=lambda c: (-totals[c], -wins[c]))[:2]
    return b if lead(b, a) > 0 else a


@mechanism("voting")
def baldwin(prefs, k):
    left = list(range(k))
    while len(left) > 1:
        left.remove(min(left, key=_points(prefs, left).get))
    return left[0]


@mechanism("voting")
def black(prefs, k):
    beating = [a for a in range(k) if all(_margin(prefs, a, b) > 0 for b in range(k) if b != a)]
    return max(beating or range(k), key=_points(prefs, range(k)).get)


@mechanism("voting")
def minimax(prefs, k):
    return max(range(k), key=lambda a: min(_margin(prefs, a, b) for b in range(k) if b != a))


@mechanism("voting")
def runoff(prefs, k):
    firsts = Counter(ballot[0] for ballot in prefs)
    a, b = sorted(range(k), key=lambda c: -firsts[c])[:2]
    return b if _margin(prefs, b, a) > 0 else a


@mechanism("voting")
def last_of_a_landslide(prefs, k):
    """Plurality, with a slip where a count overflows."""
    firsts = Counter(ballot[0] for ballot in prefs)
    return max(range(k), key=lambda c: firsts[c] % len(prefs))


@mechanism("committee", reports="approval")
def most_approved(prefs, k, size):
    return sorted(range(k), key=lambda c: -sum(c in ballot for ballot in prefs))[:size]


@mechanism("school-choice")
def few_rounds(prefs, priorities, capacities):
    """Deferred acceptance, with a slip: it stops after as many rounds as there are students."""
    tried = [0] * len(prefs)
    for _ in prefs:
        placed = {}
        for school, order in enumerate(priorities):
            asking = [s for s in order if prefs[s][tried[s] : tried[s] + 1] == [school]]
            placed |= dict.fromkeys(asking[: capacities[school]], school)
        tried = [at + (student not in placed) for student, at in enumerate(tried)]
    return placed


@mechanism("school-choice")
def one_list_for_all(prefs, priorities, capacities):
    """Deferred acceptance, with a false shortcut for students who all agree."""
    is_alike = all(ranking == prefs[0] for ranking in prefs)
    orders = [priorities[0]] * len(priorities) if is_alike else priorities
    return mechanisms.student_proposing(prefs, orders, capacities)


#: The rule, the claim, n, k and the parameters.
FAILURES = [
    (star, "condorcet", 5, 3, {}),
    (star, "condorcet", 6, 3, {}),
    (star, "participation", 7, 3, {}),
    (baldwin, "monotone", 6, 3, {}),
    (runoff, "monotone", 17, 3, {}),
    (black, "participation", 6, 4, {}),
    (minimax, "participation", 9, 4, {}),
    (last_of_a_landslide, "efficient", 12, 3, {}),
    (most_approved, "represented", 9, 6, {"size": 3}),
    (few_rounds, "stable", 6, 3, {}),
    (one_list_for_all, "stable", 6, 4, {}),
]
