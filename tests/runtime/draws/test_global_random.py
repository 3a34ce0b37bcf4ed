import random
from fractions import Fraction as F
from random import choices, shuffle

import numpy as np
import pytest
from numpy.random import permutation

from auditor import mechanism
from auditor.model.calls import Call
from auditor.model.errors import Fault, NeedsSeeds
from auditor.runtime.draws.global_random import drawing_from
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.draws.rng import FixedDraws
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.runtime.source import Source
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor

THIRDS = dict.fromkeys(range(3), F(1, 3))


def sampled_by_pandas():
    import pandas as pd  # At the top, it would slow the forks of every earlier test.

    return pd.Series([0, 1, 2]).sample(1).iloc[0]


def bound(function):
    [rule] = rules_for(resolve(mechanism("voting")(function)), 2, 6)
    return rule


def chances(draw):
    source = Source(draw, {})

    def redirected(prefs, rng):
        with drawing_from(rng, source):
            return int(draw())

    rule = bound(redirected)
    return isolated(lambda: lottery(rule, (tuple(range(6)),) * 2), Supervisor())


def first_after(mix, items):
    mix(items)
    return items[0]


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (lambda: random.randint(0, 2), THIRDS),
        (lambda: first_after(shuffle, [0, 1, 2]), THIRDS),
        (lambda: choices([0, 1], [1, 3])[0], {0: F(1, 4), 1: F(3, 4)}),
        (lambda: random.random() < 0.1, {1: F(1, 10), 0: F(9, 10)}),
        (lambda held=random.choice: held([0, 1, 2]), THIRDS),
        (lambda: random.seed() or random.randrange(3), THIRDS),
        (lambda: random.seed(1) or random.randrange(6), {random.Random(1).randrange(6): 1}),
        (lambda: np.random.randint(3), THIRDS),
        (lambda: np.random.randint([0, 2], [2, 4]).sum(), {2: F(1, 4), 3: F(1, 2), 4: F(1, 4)}),
        (lambda: permutation(3)[1], THIRDS),
        (lambda: first_after(np.random.shuffle, np.arange(6).reshape(3, 2))[1] // 2, THIRDS),
        (lambda: np.random.choice([4, 5], p=[0.3, 0.7]), {4: F(3, 10), 5: F(7, 10)}),
        (lambda: np.random.choice(3, 2, replace=False).sum() - 1, THIRDS),
        (
            lambda: np.random.choice(3, 2, False, [0.5, 0.25, 0.25]).sum(),
            {1: F(5, 12), 2: F(5, 12), 3: F(1, 6)},
        ),
        (lambda: np.random.rand() < 0.25, {1: F(1, 4), 0: F(3, 4)}),
        (lambda: np.random.binomial(2, 0.5), {0: F(1, 4), 1: F(1, 2), 2: F(1, 4)}),
        (sampled_by_pandas, THIRDS),
    ],
)
def test_global_draws_have_exact_chances(draw, expected):
    assert chances(draw) == expected


@pytest.mark.parametrize(
    "draw",
    [
        lambda: np.random.normal() > 0,
        lambda: np.random.rand(3).argmax(),
        lambda: random.gauss() > 0,
    ],
)
def test_continuous_draws_are_left_to_sampled_seeds(draw):
    with pytest.raises(NeedsSeeds, match="continuous"):
        chances(draw)


@pytest.mark.parametrize(
    "draw",
    [
        lambda held=random.random: held() < 2,
        lambda: np.random.mtrand._rand.rand() < 2,
        lambda held=random.seed: held(1) or random.randrange(3),
    ],
)
def test_what_cannot_be_redirected_is_a_fault(draw):
    with pytest.raises(Fault, match="--global-random cannot redirect"):
        chances(draw)


def test_the_fault_names_the_option():
    rule = bound(lambda prefs: random.randrange(3))
    with pytest.raises(Fault, match="or use --global-random"):
        isolated(lambda: rule.call(Call((tuple(range(6)),) * 2)), Supervisor())


def test_everything_is_put_back():
    before = shuffle, random.random, np.random.choice, random.getstate()
    with drawing_from(FixedDraws(seed=3), Source(first_after, {})):
        kept = random.randrange
        assert kept(1000) == FixedDraws(seed=3).randrange(1000)
    assert (shuffle, random.random, np.random.choice, random.getstate()) == before
    kept(1000)
    assert random.getstate() != before[-1]
