"""The reference is held to answers that are known without it."""

import math
from fractions import Fraction

import pytest
from support import textbook
from support.known_counts import KNOWN, marks_for

from auditor import mechanisms
from auditor.reference.draws import all_runs, volume
from auditor.reference.lies import Lies, Options
from auditor.reference.market import Market, Profile
from auditor.reference.properties import failing
from auditor.reference.ratios import worst_ratio
from auditor.reference.table import Table, differences

VOTING = Market("voting", 2, 3)


def count(function, market, *claim, returns="outcome", **options):
    return len(list(failing(Table(function, market, returns), *claim, **options)))


#: The reference asks Z3 about each of their lotteries, which takes ten seconds.
SLOW = ("random_priority-3-3", "probabilistic_serial-3-3")


def greedy(prefs, k):
    return mechanisms.greedy_matching(prefs, k=k)


@pytest.mark.parametrize(
    "known",
    [pytest.param(each, marks=marks_for(each, slow=SLOW)) for each in KNOWN],
    ids=str,
)
def test_known_counts(known):
    assert known.recounted() == known


@pytest.mark.parametrize(
    ("kind", "reports"),
    [("strict", 24), ("short", 65), ("tied", 75), ("approval", 16), ("scores", 81), ("single-peaked", 8)],
)  # fmt: skip
def test_each_report_on_four_options_is_listed_once(kind, reports):
    listed = Market("voting", 2, 4, kind).reports[0]
    assert len(listed) == len(set(listed)) == reports


@pytest.mark.parametrize(
    ("size", "outcomes"),
    [
        (("matching", 5, 2), 26),
        (("matching", 5, 1), 11),
        (("two-sided", 5, 2), 13),
        (("subgraph", 5, 3), 10),
        (("clustering", 6, 2), 10),
        (("tour", 5), 12),
        (("assignment", 3, 3), 34),
        (("allocation", 2, 3), 27),
        (("committee", 2, 4), 6),
    ],
)
def test_each_valid_outcome_is_listed_once(size, outcomes):
    market = Market(*size)
    assert len(set(map(market.shares, market.definition.outcomes))) == outcomes
    assert len(market.definition.outcomes) == outcomes


def test_an_invalid_outcome_is_an_error():
    with pytest.raises(ValueError, match="not a valid outcome"):
        count(lambda prefs: [0, 0], Market("assignment", 2, 2))
    with pytest.raises(ValueError, match="not a valid outcome"):
        count(lambda prefs: [0, 0], Market("school-choice", 2, 2))


def test_draws_have_their_chances():
    def draw(rng):
        u = rng.random()
        return "low" if u < 1 / 3 else rng.choices("ab", [3, 1])[0] if u > 1 / 2 else "middle"

    chances = {returned: volume(box) for box, returned in all_runs(draw)}
    assert chances == {"low": Fraction(1, 3), "middle": Fraction(1, 6)} | {"a": 3 / 8, "b": 1 / 8}
    assert len({tuple(order) for _, order in all_runs(lambda rng: rng.sample(range(4), 3))}) == 24


def test_a_fair_lottery_can_be_gamed_for_fixed_draws():
    def rotated(prefs, rng):
        return (prefs[0][0] + rng.randrange(3)) % 3

    assert count(rotated, VOTING) == 36
    assert count(rotated, VOTING, notion="expectation") == 0
    assert count(lambda prefs, rng: rng.choice(prefs)[0], VOTING) == 0


@pytest.mark.parametrize("others", ["any", "truthful"])
@pytest.mark.parametrize("ties", [True, False])
def test_greedy_matching_needs_truthful_others_and_no_ties(others, ties):
    manipulable = count(greedy, Market("matching", 3, 1), others=others, ties=ties) > 0
    assert manipulable == (ties or others == "any")


def test_a_lottery_is_read_as_the_draws_that_give_it():
    def stated(prefs):
        return [(ranking[0], 0.5) for ranking in prefs]

    drawn = Table(lambda prefs, rng: rng.choice(prefs)[0], VOTING)
    assert differences(drawn, Table(stated, VOTING, "lottery")) == []
    # The dictator's lottery is the same only where the two favourites are.
    assert len(differences(drawn, Table(lambda prefs: prefs[0][0], VOTING))) == 24


def test_who_gains_on_one_profile_and_how_much():
    lies = Lies(Table(textbook.borda, VOTING), Options())
    profile = Profile(((0, 1, 2), (1, 0, 2)))
    assert lies.gainers(profile) == [(1,)]
    assert [lies.best_gain(profile, 1, {0: 3, 1: 5, 2: 0})] == [2]
    assert lies.best_gain(profile, 0, {0: 5, 1: 3, 2: 0}) == 0


def test_properties_that_can_be_counted_by_hand():
    items = Market("allocation", 2, 3)
    # Agent 1 gets one item to agent 0's two, and it picks before the second of those is taken.
    assert count(textbook.round_robin, items, "ef1") == 0
    assert count(textbook.round_robin, items, "envy-free") == 36
    assert count(lambda prefs: [[0, 1], [2]], items, "ef1") == 12  # agent 1 ranks item 2 last
    # Two voters have a Condorcet winner only if they share a favourite.
    assert count(lambda prefs: 0, VOTING, "condorcet") == 8
    # Of 5 short lists on two items, 2 leave out item 0.
    assert count(lambda prefs: [0, None], Market("assignment", 2, 2, "short"), "rational") == 10
    assert count(lambda prefs: [0, None], Market("assignment", 2, 2, "approval"), "rational") == 8
    assert (
        count(lambda prefs: 0, VOTING, lambda prefs, outcome, k: prefs[0][k - 1] != outcome) == 12
    )


@pytest.mark.parametrize(
    ("function", "size", "metric", "ratio"),
    [
        (lambda prefs: [(0, prefs[0][0])], ("matching", 3, 1), True, 2),
        (lambda prefs: [(0, prefs[0][0])], ("matching", 3, 1), False, math.inf),
        (lambda prefs: [(0, 1)], ("matching", 3, 1), True, math.inf),
        (greedy, ("matching", 3, 1), False, 1),
        (lambda prefs, rng: [rng.sample(range(3), 2)], ("matching", 3, 1), True, Fraction(3, 2)),
        (lambda prefs, rng: [rng.sample(range(3), 2)], ("matching", 3, 1), False, 3),
    ],
)
@pytest.mark.parametrize("ties", [True, False])
def test_worst_ratios(function, size, metric, ratio, ties):
    assert worst_ratio(Table(function, Market(*size)), ties, metric) == ratio
