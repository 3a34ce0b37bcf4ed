"""Rounding never refutes, and never hides a loss."""

import math
from fractions import Fraction

import pytest

import auditor
from auditor import mechanism
from auditor.report.verdicts import check_text

MEAN = {"notion": "expectation"}
ROOT = math.sqrt(0.5)


def tops(prefs, k):
    return [sum(ranking[0] == c for ranking in prefs) for c in range(k)]


def softmax(heat):
    @mechanism("voting", returns="lottery")
    def rule(prefs, k):
        weights = [math.exp(heat * count) for count in tops(prefs, k)]
        return {c: weights[c] / sum(weights) for c in range(k)}

    return rule


def mostly_dictator(share, returns="outcome"):
    """Truthful in expectation, and its chances are rounded differently on each profile."""

    def chances(prefs, k):
        return [share * count / len(prefs) + (1 - share) / k for count in tops(prefs, k)]

    def drawing(prefs, k, rng):
        return rng.choices(range(k), chances(prefs, k))[0]

    def stating(prefs, k):
        return dict(enumerate(chances(prefs, k)))

    return mechanism("voting", returns=returns)(drawing if returns == "outcome" else stating)


def last(report):
    return report.results[-1]


@pytest.mark.parametrize(
    ("heat", "n"),
    [(20, 3), *(pytest.param(*each, marks=pytest.mark.soak) for each in [(5, 9), (1, 3), (20, 5)])],
)
def test_a_tiny_loss_is_still_a_loss(heat, n):
    result = last(auditor.check(softmax(heat), n, notion="weak", assume="anonymous"))
    assert result.verdict == "undecided" and "floats" in result.reason


def test_a_chance_that_is_read_as_none_may_be_the_loss():
    def rule(prefs, tiny):
        return {0: float(tiny), 2: float(1 - tiny)} if prefs[0][0] == 0 else {prefs[0][0]: 1.0}

    asked = {"problem": "voting", "returns": "lottery", "notion": "weak"}
    assert auditor.check(rule, 2, params={"tiny": 0}, **asked).verdict == "refuted"
    assert auditor.check(rule, 2, params={"tiny": 1e-15}, **asked).verdict == "undecided"


def test_a_chance_that_is_too_small_for_rounding_is_meant():
    assert last(auditor.check(softmax(30), 3, property="efficient")).verdict == "undecided"


def test_a_proof_says_that_it_read_a_chance_as_none():
    def rule(prefs):
        return {prefs[0][0]: 1.0, prefs[0][-1]: 1 - 0.7 - 0.3}

    report = auditor.check(rule, 2, problem="voting", returns="lottery", property="efficient")
    assert report and last(report).rests_on == ("tiny chances read as 0",)
    assert check_text(report).splitlines()[0].endswith("chances below 1e-12 are 0")


def test_a_clear_gain_is_refuted_beside_tiny_ones(project):
    result = last(auditor.check(softmax(5), 3, out="found"))
    assert result.verdict == "refuted" and "clear margin" in result.reason
    assert auditor.replay(result.counterexample, mechanism=softmax(5)).verdict == "reproduced"


@pytest.mark.parametrize("share", [0.95, 0.7, 1 / 3, 0.123456])
def test_a_draw_next_to_a_simple_fraction_is_read_as_that(share):
    verdicts = {
        result.verdict for result in auditor.check(mostly_dictator(share), "2-3", **MEAN).results
    }
    assert verdicts == {"proved"} or (share == 0.123456 and "refuted" not in verdicts)


@pytest.mark.parametrize("returns", ["outcome", "lottery"])
@pytest.mark.parametrize(
    "asked",
    [{}, {"count": True}, {"engine": "sample", "timeout": 1}, {"property": "non-bossy"}],
    ids=str,
)
def test_other_floats_do_not_refute_a_rule_that_keeps_the_claim(returns, asked):
    report = auditor.check(mostly_dictator(ROOT, returns), 3, **MEAN, **asked)
    assert report.verdict in ("undecided", "proved")


@pytest.mark.parametrize("returns", ["outcome", "lottery"])
def test_nor_on_one_instance(returns):
    ballots = [[0, 1, 2], [1, 2, 0], [1, 0, 2]]
    report = auditor.inspect(mostly_dictator(ROOT, returns), ballots, **MEAN)
    assert report.verdict in ("undecided", "proved")


def test_two_roundings_of_one_lottery_do_not_differ():
    def two_steps(prefs, k, rng):
        return rng.choice(prefs)[0] if rng.random() < ROOT else rng.randrange(k)

    def other(prefs, k, rng):
        return rng.choice(prefs)[0] if rng.random() < ROOT - 0.001 else rng.randrange(k)

    assert (
        auditor.diff(mostly_dictator(ROOT), two_steps, 3, problem="voting").verdict == "undecided"
    )
    assert auditor.diff(mostly_dictator(ROOT), other, 3, problem="voting").verdict == "refuted"


def test_a_coin_with_any_bias_can_be_proved():
    def rule(prefs, rng):
        return prefs[rng.random() < ROOT][0]

    assert auditor.check(rule, 2, problem="voting")
    assert auditor.check(rule, 2, problem="voting", **MEAN)


@pytest.mark.parametrize("asked", [{}, MEAN], ids=str)
def test_a_tiny_chance_that_is_meant_still_refutes(asked):
    def rule(prefs, rng):
        return prefs[0][-1] if rng.random() < 1e-13 and prefs[0][0] == 0 else prefs[1][0]

    assert auditor.check(rule, 2, problem="voting", **asked).verdict == "refuted"


def test_a_limit_that_is_rounded_in_two_ways_is_no_lie():
    def rule(prefs, rng):
        limit = ROOT * (1 + 1e-15 * prefs[0][-1])
        return prefs[0][0] if rng.random() < limit else prefs[1][0]

    assert auditor.check(rule, 2, problem="voting").verdict == "undecided"


def test_a_ratio_is_not_refuted_by_rounding():
    def rule(prefs, k, rng):
        weights = [ROOT * (1 + 1e-15 * prefs[0].index(c)) for c in range(k)]
        return rng.choices(range(k), weights)[0]

    asked = {"problem": "voting", "metric": False}
    assert auditor.ratio(rule, 2, 3, claim=3, **asked).verdict != "refuted"
    assert auditor.ratio(rule, 2, 3, claim="2.99", **asked).verdict == "refuted"


def steep(prefs, rng):
    """The loser of a unanimous vote wins once in 10**12 times, and that of a close one in 50."""
    lead = sum(1 if ranking[0] == 0 else -1 for ranking in prefs)
    return int(rng.random() >= 1 / (1 + math.exp(-4 * lead)))


@pytest.mark.parametrize("asked", [{}, {"count": True}], ids=str)
def test_a_failure_on_few_draws_hides_none_on_many(asked):
    result = last(auditor.check(steep, 7, k=2, problem="voting", property="condorcet", **asked))
    assert result.verdict == "refuted"


def test_a_limit_that_is_rounded_in_two_ways_hides_no_rare_lie():
    def rule(prefs, rng):
        limit = ROOT * (1 + 1e-15 * prefs[0][-1]) - 1e-5 * (prefs[0] == [2, 1, 0] == prefs[1][::-1])
        return prefs[0][0] if rng.random() < limit else prefs[1][0]

    assert auditor.check(rule, 2, problem="voting", reports="single-peaked").verdict == "refuted"


def test_a_chance_that_is_read_as_none_makes_no_difference():
    def trembling(tiny):
        return lambda prefs: {prefs[0][0]: 1 - tiny, prefs[0][1]: tiny}

    pair = trembling(Fraction(1, 2**40)), trembling(2.0**-40)
    assert auditor.diff(*pair, 2, problem="voting", returns="lottery").verdict == "undecided"


def test_a_lie_that_loses_a_tiny_chance_of_the_favourite_does_not_dominate():
    def rule(prefs, rng):
        if prefs[1][0] == 0:
            return [(0, 1)]
        return rng.choices([[(0, 1)], [(0, 2)], [(1, 2)]], [2**0.5, 3**0.5, 3.1417e-8])[0]

    asked = {"problem": "matching", "notion": "weak", "others": "truthful", "liars": [1]}
    assert auditor.check(rule, 3, 1, metric=False, **asked).verdict == "undecided"
