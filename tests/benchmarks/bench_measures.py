"""Costs and unit-sum values, beside one linear program for each profile and optimum."""

import itertools
import math
import time
from fractions import Fraction

import highspy
import measure
import numpy as np

from auditor import mechanisms

#: The plain method is stopped after so many seconds, and its whole time is then worked out.
PLAIN_SECONDS = 20

ELECTIONS = [
    ("random_dictator", 4, 3, False),
    ("plurality_veto", 4, 3, False),
    ("borda", 5, 3, False),
    ("copeland", 5, 3, False),
    ("copeland", 8, 3, True),
    ("copeland", 25, 3, True),
    ("copeland", 5, 4, True),
    ("plurality", 25, 3, True),
    ("borda", 5, 4, True),
]
OTHERS = [
    "ratio borda -n 5 --measure unit-sum",
    "ratio copeland -n 25 --measure unit-sum --assume anonymous",
    "ratio copeland -n 25 --assume anonymous",
    "ratio random_priority -n 3 --measure cost",
    "ratio random_serial_dictatorship -n 4 -k 2 --measure cost",
    "ratio serial_dictatorship -n 8 -k 4 --measure cost",
    "ratio plurality -n 40 -k 4 --measure cost",
    "bound voting -n 3 --measure cost",
    "bound voting -n 3 --measure unit-sum --deterministic",
    "mix greedy_matching random_matching -n 6 -k 3",
    "mix serial_dictatorship random_serial_dictatorship random_matching -n 6 -k 3",
]


def lottery(name, profile, k):
    if name == "random_dictator":
        return np.bincount([ranking[0] for ranking in profile], minlength=k) / len(profile)
    rule = getattr(mechanisms, name)
    return np.eye(k)[rule(profile) if name == "plurality_veto" else rule(profile, k)]


def least_share(profile, chances, optimum):
    """The optimum's least cost when the rule's is 1. The candidates' distances come last."""
    n, k = len(profile), len(chances)
    between = {pair: n * k + at for at, pair in enumerate(itertools.combinations(range(k), 2))}
    count, rows = n * k + len(between), []
    for voter, ranking in enumerate(profile):
        rows += [{voter * k + b: 1, voter * k + a: -1} for a, b in itertools.pairwise(ranking)]
        for (a, b), far in between.items():
            sides = voter * k + a, voter * k + b, far
            rows += [{side: -1 if side == longest else 1 for side in sides} for longest in sides]
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.addVars(count, np.zeros(count), np.full(count, np.inf))
    for row in rows:
        solver.addRow(0, np.inf, len(row), list(row), list(row.values()))
    solver.addRow(1, 1, n * k, range(n * k), np.tile(chances, n))
    solver.changeColsCost(n, range(optimum, n * k, k), np.ones(n))
    solver.run()
    return solver.getObjectiveValue()


def plainly(name, n, k, is_anonymous):
    """The ratio if it was reached, and the seconds on one core."""
    rankings, share, started = list(itertools.permutations(range(k))), 1, time.perf_counter()
    total = math.comb(len(rankings) + n - 1, n) if is_anonymous else len(rankings) ** n
    profiles = itertools.product(rankings, repeat=n)
    if is_anonymous:
        profiles = itertools.combinations_with_replacement(rankings, n)
    for done, profile in enumerate(profiles, 1):
        chances = lottery(name, profile, k)
        share = min(share, *(least_share(profile, chances, optimum) for optimum in range(k)))
        if (seconds := time.perf_counter() - started) > PLAIN_SECONDS:
            return "", f"about {seconds * total / done:,.0f}"
    return Fraction(1 / share).limit_denominator(1000), f"{seconds:.1f}"


def timed(command):
    done = measure.auditor(*command.split(), "--timeout", 600, "--json")
    [result] = done.document["results"]
    ends = dict.fromkeys(str(result[key]) for key in ("at_least", "at_most"))
    return f"`{command}`", " to ".join(ends), f"{done.seconds:.1f}"


def beside(name, n, k, is_anonymous):
    assumed = " --assume anonymous" if is_anonymous else ""
    return *timed(f"ratio {name} -n {n} -k {k} --measure cost{assumed}"), *plainly(
        name, n, k, is_anonymous
    )


def main():
    header = ["command", "ratio", "seconds"]
    rows = (beside(*each) for each in ELECTIONS)
    measure.table("Metric distortion", [*header, "plain ratio", "plain seconds"], rows)
    measure.table("Other ratios, bounds and mixtures", header, map(timed, OTHERS))


if __name__ == "__main__":
    main()
