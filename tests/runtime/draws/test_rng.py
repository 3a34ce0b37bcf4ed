import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from auditor.mechanisms import random_clustering, random_serial_dictatorship

from auditor import UsageError, mechanism
from auditor.model.exact import exact
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.draws.rng import FixedDraws, numbers_used
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for

F = Fraction


def chances(draw, k=6):
    rule = mechanism("voting")(lambda prefs, rng: draw(rng))
    [bound] = rules_for(resolve(rule), 2, k)
    return lottery(bound, bound.market.options)


def shuffled(rng):
    rng.shuffle(items := np.arange(3))
    return 2 * items[0] + (items[1] > items[2])


def two_thresholds(rng):
    u = rng.random()
    rng.random()
    return 0 if u < 0.1 else 1 if np.float64(3 / 7) >= u else 2


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (lambda rng: rng.randrange(5, 0, -2), {5: F(1, 3), 3: F(1, 3), 1: F(1, 3)}),
        (lambda rng: rng.randint(1, 2), {1: F(1, 2), 2: F(1, 2)}),
        (lambda rng: rng.choice([0, 0, 4]), {0: F(2, 3), 4: F(1, 3)}),
        (lambda rng: rng.choices([0, 1, 2], [0.1, 0, 0.3])[0], {0: F(1, 4), 2: F(3, 4)}),
        (lambda rng: rng.choices([0, 1], cum_weights=[1, 5])[0], {0: F(1, 5), 1: F(4, 5)}),
        (lambda rng: sum(rng.sample([0, 1], 2, counts=[1, 2])), {1: F(2, 3), 2: F(1, 3)}),
        (lambda rng: rng.getrandbits(2), dict.fromkeys(range(4), F(1, 4))),
        (lambda rng: int(rng.random() < 1e-7), {1: F(1, 10**7), 0: 1 - F(1, 10**7)}),
        (two_thresholds, {0: F(1, 10), 1: F(3, 7) - F(1, 10), 2: F(4, 7)}),
        (shuffled, dict.fromkeys(range(6), F(1, 6))),
    ],
)
def test_exact_chances(draw, expected):
    assert chances(draw) == expected


def test_each_draw_reads_one_number_as_the_format_says():
    rng = FixedDraws([F(1, 2), F(9, 10), F(0), F(2, 3), F(1, 2), F(0), F(1, 4), F(1, 4)])
    assert rng.randrange(1) == 0
    assert rng.sample("abcd", 2) == ["d", "a"]
    rng.shuffle(items := ["x", "y", "z"])
    assert items == ["z", "y", "x"]
    assert rng.choices("pq", [1, 3]) == ["q"]
    assert rng.random() == 0.25


def test_a_seed_gives_the_numbers_of_random_random():
    prefs = [[1, 2, 3], [0, 2, 3], [3, 0, 1], [2, 0, 1]]
    for seed in range(20):
        x = int(random.Random(seed).random() * 4)
        assert random_serial_dictatorship(prefs, seed=seed, k=1) == [(x, prefs[x][0])]


@pytest.mark.parametrize(
    ("name", "n", "k", "outcomes"),
    [("random_matching", 6, 2, 45), ("random_subgraph", 6, 3, 20), ("random_clustering", 6, 3, 15)],
)
def test_the_random_rules_are_uniform(name, n, k, outcomes):
    [rule] = rules_for(resolve(name), n, k)
    assert Counter(lottery(rule, rule.market.options).values()) == {F(1, outcomes): outcomes}


def test_a_mechanism_takes_an_ordinary_generator_too():
    first, second = (random_clustering([[]] * 6, random.Random(3), 2) for _ in range(2))
    assert first == second


@pytest.mark.parametrize(
    ("given", "expected"),
    [(3 / 7, F(3, 7)), (0.1 + 0.2, F(3, 10)), ("1.7638", F(8819, 5000)), ("32/17", F(32, 17))],
)
def test_numbers_are_read_exactly(given, expected):
    assert exact(given) == expected


@pytest.mark.parametrize("given", ["two", "1/0", "1e999999", float("nan"), True, None, ""])
def test_other_values_are_not_numbers(given):
    with pytest.raises(UsageError, match="must be a number"):
        exact(given)


@pytest.mark.parametrize(
    ("draw", "share"),
    [
        (lambda rng: rng.getrandbits(64) % 2, 1 / 2),
        (lambda rng: rng.getrandbits(300) >> 100 & 1, 1 / 2),
        (lambda rng: rng.randrange(3 * 2**51) % 3 == 0, 1 / 3),
        (lambda rng: rng.sample(range(2**62), 2)[1] % 2, 1 / 2),
    ],
)
def test_wide_draws_from_a_seed_are_fair(draw, share):
    hits = sum(draw(FixedDraws(seed=seed)) for seed in range(1500))
    assert hits / 1500 == pytest.approx(share, abs=0.04)


def test_a_wide_draw_leaves_later_ones_alone_and_can_be_listed():
    narrow, wide = FixedDraws(seed=5), FixedDraws(seed=5)
    runs = [narrow.randrange(7), narrow.random(), narrow.random()], [wide.getrandbits(200)]
    assert wide.random() == runs[0][1]
    listed = numbers_used(narrow, wide)
    assert FixedDraws(listed).getrandbits(200) == runs[1][0]
    again = FixedDraws(listed)
    assert [again.randrange(7), again.random(), again.random()] == runs[0]
    assert FixedDraws([F(1, 2)]).getrandbits(64) == 2**63


@pytest.mark.parametrize(("total", "k"), [(9, 9), (200, 3), (4000, 60)])
def test_a_sample_counts_among_those_left(total, k):
    for seed in range(30):
        numbers, left = random.Random(seed), list(range(total))
        expected = [left.pop(int(numbers.random() * len(left))) for _ in range(total)]
        assert FixedDraws(seed=seed).sample(range(total), k) == expected[:k]
        FixedDraws(seed=seed).shuffle(items := list(range(total)))
        assert items == expected


def test_a_sample_does_not_list_its_population():
    assert FixedDraws([F(1, 2), F(1, 2)]).sample(range(10**18), 2) == [10**18 // 2, 10**18 // 2 - 1]
    assert FixedDraws([F(1, 2)]).sample("abc", 1, counts=[10**15, 0, 10**15]) == ["c"]
