"""Well-known rules on plain lists, whose counts of failing profiles are known."""

from fractions import Fraction
from itertools import combinations


def student_proposing(prefs, priorities, capacities):
    left, held = [list(ranking) for ranking in prefs], [[] for _ in capacities]
    waiting = list(range(len(prefs)))
    while waiting:
        student = waiting.pop()
        if left[student]:
            school = left[student].pop(0)
            held[school] = sorted([*held[school], student], key=priorities[school].index)
            waiting += held[school][capacities[school] :]
            del held[school][capacities[school] :]
    return {student: school for school, students in enumerate(held) for student in students}


def school_proposing(prefs, priorities, capacities):
    left, seat = [list(order) for order in priorities], [None] * len(prefs)
    while open_ := [s for s, most in enumerate(capacities) if left[s] and seat.count(s) < most]:
        school = open_[0]
        student = left[school].pop(0)
        seat[student] = next((s for s in prefs[student] if s in (school, seat[student])), None)
    return seat


def immediate_acceptance(prefs, priorities, capacities):
    seat = [None] * len(prefs)
    for place in range(len(capacities)):
        for school, order in enumerate(priorities):
            for student in order:
                applies = seat[student] is None and prefs[student][place : place + 1] == [school]
                if applies and seat.count(school) < capacities[school]:
                    seat[student] = school
    return seat


def school_trading_cycles(prefs, priorities, capacities):
    seats, waiting, seat = list(capacities), list(range(len(prefs))), {}
    while waiting:
        wish = {a: next((s for s in prefs[a] if seats[s]), None) for a in waiting}
        path = [waiting[0]]
        while wish[path[-1]] is not None and path[-1] not in path[:-1]:
            path.append(next(a for a in priorities[wish[path[-1]]] if a in waiting))
        for student in set(path[path.index(path[-1]) :]):
            waiting.remove(student)
            seat[student] = wish[student]
            if wish[student] is not None:
                seats[wish[student]] -= 1
    return seat


def deferred_acceptance(prefs, k):
    left, held, waiting = [list(ranking) for ranking in prefs], {}, list(range(k))
    while waiting:
        suitor = waiting.pop()
        if left[suitor]:
            asked = left[suitor].pop(0)
            suitors = {suitor, held.get(asked)} - {None}
            held[asked] = next((a for a in prefs[asked] if a in suitors), None)
            waiting += suitors - {held[asked]}
    return [pair for pair in held.items() if None not in pair]


def probabilistic_serial(prefs, k):
    left, eaten, time = [Fraction(1)] * k, [[0] * k for _ in prefs], 0
    while time < 1:
        eating = [next(item for item in ranking if left[item]) for ranking in prefs]
        step = min(1 - time, *(left[item] / eating.count(item) for item in eating))
        for agent, item in enumerate(eating):
            eaten[agent][item] += step
            left[item] -= step
        time += step
    return eaten


def random_priority(prefs, rng):
    given = {}
    for agent in rng.sample(range(len(prefs)), len(prefs)):
        given[agent] = next(item for item in prefs[agent] if item not in given.values())
    return given


def round_robin(prefs, k):
    free, bundles = set(range(k)), [[] for _ in prefs]
    for turn in range(k):
        item = next(item for item in prefs[turn % len(prefs)] if item in free)
        bundles[turn % len(prefs)].append(item)
        free.remove(item)
    return bundles


def take_turns(prefs, k):
    """An agent who lists none of the free items must take the first."""
    free, bundles = list(range(k)), [[] for _ in prefs]
    for turn in range(k):
        item = next((item for item in prefs[turn % len(prefs)] if item in free), free[0])
        bundles[turn % len(prefs)].append(item)
        free.remove(item)
    return bundles


def most_approved(prefs, k, size):
    return sorted(range(k), key=lambda c: -sum(c in ballot for ballot in prefs))[:size]


def proportional_approval(prefs, k, size):
    def score(members):
        counts = [len(ballot.intersection(members)) for ballot in prefs]
        return sum(Fraction(1, place + 1) for count in counts for place in range(count))

    return max(combinations(range(k), size), key=score)


def range_voting(prefs, k):
    return max(range(k), key=lambda c: sum(scores[c] for scores in prefs))


def median_peak(prefs):
    return sorted(ranking[0] for ranking in prefs)[(len(prefs) - 1) // 2]


def top_cycle(prefs, k):
    def beats(a, b):
        return 2 * sum(ranking.index(a) < ranking.index(b) for ranking in prefs) > len(prefs)

    groups = (set(group) for size in range(1, k + 1) for group in combinations(range(k), size))
    return next(g for g in groups if all(beats(a, b) for a in g for b in set(range(k)) - g))


def first_free_of_tiers(prefs):
    given = []
    for tiers in prefs:
        given.append(next(item for tier in tiers for item in tier if item not in given))
    return given


def borda(prefs, k):
    return min(range(k), key=lambda c: sum(ranking.index(c) for ranking in prefs))
