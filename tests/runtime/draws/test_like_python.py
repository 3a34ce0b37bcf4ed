"""Auditor's draws are held to Python's own methods, which run here on every value of their bits."""

import random
import warnings
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from auditor.reference.draws import all_runs, volume
from auditor.runtime.draws.rng import Draws

CELLS = 60  # each weighted draw below has a total that divides this


class Pythons(random.Random):
    def __init__(self, rng):
        self._randbelow = rng.randrange
        self.random = lambda: (rng.randrange(CELLS) + 0.5) / CELLS


class Auditors(Draws):
    def __init__(self, rng):
        self._pick = rng.randrange
        self._pick_between = lambda cuts: rng.choices(range(len(cuts) - 1), np.diff(cuts).tolist())[
            0
        ]


def chances(kind, draw):
    def result(rng):
        try:
            with warnings.catch_warnings(action="ignore"):
                return repr(draw(kind(rng)))
        except (TypeError, ValueError, LookupError) as error:
            return type(error)

    found = Counter()
    for box, value in all_runs(result):
        found[value] += volume(box)
    return found


def shuffling(make):
    def draw(rng):
        rng.shuffle(items := make())
        return items

    return draw


DRAWS = {
    "a list": shuffling(lambda: list("abcd")),
    "a flat array": shuffling(lambda: np.arange(4)),
    "rows": shuffling(lambda: np.arange(8).reshape(4, 2)),
    "records": shuffling(lambda: np.array([(1, 2), (3, 4), (5, 6)], "i,i")),
    "a dict": shuffling(lambda: dict(enumerate("abc"))),
    "a tuple of one": shuffling(lambda: (1,)),
    "a tuple": shuffling(lambda: (1, 2)),
    "a row": lambda rng: rng.choice(np.arange(6).reshape(3, 2)),
    "a whole float": lambda rng: rng.randint(0, 4 / 2),
    "half": lambda rng: rng.randrange(2.5),
    "keywords": lambda rng: rng.randrange(start=7, stop=1, step=-2),
    "an empty range": lambda rng: rng.randrange(3, 3),
    "a negative weight": lambda rng: rng.choices("abcd", [3, -1, 2, 1]),
    "falling totals": lambda rng: rng.choices("abcd", cum_weights=[4, 1, 7, 5]),
    "weights that are read once": lambda rng: rng.choices("abc", iter([1, 0, Fraction(1, 2)])),
    "an array of weights": lambda rng: rng.choices(np.arange(3), np.array([0.25, 0.25, 0.5])),
    "no weight": lambda rng: rng.choices("ab", [0, 0]),
    "k in the place of weights": lambda rng: rng.choices("ab", 2),
    "counts": lambda rng: rng.sample("abc", 2, counts=[2, 0, 1]),
    "a negative count": lambda rng: rng.sample("abc", 1, counts=[3, -1, 1]),
    "a sample of an array": lambda rng: rng.sample(np.arange(3), 2),
}


@pytest.mark.parametrize("name", DRAWS)
def test_a_draw_has_the_chances_and_errors_of_pythons(name):
    assert chances(Auditors, DRAWS[name]) == chances(Pythons, DRAWS[name])
