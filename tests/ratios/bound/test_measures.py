"""Bounds in each measure, with draws and without. The weightings are checked by arithmetic."""

import math
from fractions import Fraction

import pytest

import auditor
from auditor.model.metric import shortcut
from auditor.model.weights import misranked, surely, welfare
from auditor.reference.market import Market
from auditor.reference.ratios import worst_of


def only(*arguments, **options):
    [result] = auditor.bound(*arguments, timeout=300, **options).results
    assert result.verdict == "proved" and result.at_least == result.at_most, result
    return result


def forced(result, weightings, outcomes):
    """The ratio that these weightings force on the best of these outcomes."""
    market = result._market
    is_cost, best = market.measure.is_cost, min if market.measure.is_cost else max
    assert sum(each.chance for each in weightings) == 1
    for each in weightings:
        assert not any(misranked(market, each.weights, *pair) for pair in enumerate(each.rankings))
        if market.measure.is_unit_sum:
            assert sum(each.weights.values()) == market.n
        else:
            assert not shortcut(market, each.weights)

    def total(each, outcome):
        return each.chance * welfare(market, each.weights, surely(outcome))

    optimum = sum(best(total(each, o) for o in market.outcomes()) for each in weightings)
    own = best(sum(total(each, o) for each in weightings) for o in outcomes)
    top, bottom = (own, optimum) if is_cost else (optimum, own)
    return top / bottom if bottom else math.inf


@pytest.mark.parametrize(
    ("problem", "n", "k", "measure", "value"),
    [
        ("voting", 2, 2, "cost", 2),
        ("voting", 3, 3, "cost", 2),
        ("voting", 2, 2, "unit-sum", Fraction(3, 2)),
        ("voting", 3, 3, "unit-sum", Fraction(11, 6)),
        ("matching", 4, 1, "cost", math.inf),
    ],
)
def test_the_best_lottery(problem, n, k, measure, value):
    result = only(problem, n=n, k=k, measure=measure)
    assert (
        result.at_most
        == value
        == forced(result, result.weightings, list(result._market.outcomes()))
    )
    assert result.to_json()["measure"] == measure


@pytest.mark.parametrize(
    ("problem", "n", "k", "measure", "value"),
    [
        ("voting", 2, 2, "cost", 3),
        ("voting", 3, 3, "cost", 3),
        ("voting", 2, 2, "unit-sum", 3),
        ("voting", 3, 3, "unit-sum", Fraction(11, 2)),
        ("matching", 4, 2, "welfare", Fraction(3, 2)),
    ],
)
def test_the_best_rule_without_draws(problem, n, k, measure, value):
    result = only(problem, n=n, k=k, measure=measure, deterministic=True)
    assert [each.outcome for each in result.weightings] == list(result._market.outcomes())
    assert (
        result.at_most == value == min(forced(result, [w], [w.outcome]) for w in result.weightings)
    )
    assert list(result.lottery.values()) == [1]


@pytest.mark.parametrize(
    ("problem", "measure"), [("assignment", "cost"), ("allocation", "unit-sum")]
)
def test_without_draws_each_profile_takes_its_best_outcome(problem, measure):
    market = Market(problem, 2, 2)
    outcomes = [
        market.shares(each)
        for each in auditor.bound(problem, n=2, k=2).results[0]._market.outcomes()
    ]
    expected = max(
        min(
            worst_of(market, [(profile.reports, shares)], True, True, measure)
            for shares in outcomes
        )
        for profile in market.profiles()
    )
    assert only(problem, n=2, k=2, measure=measure, deterministic=True).at_most == expected


def test_a_random_dictator_is_the_best_truthful_rule_for_costs_of_three_voters():
    assert only("voting", n=3, k=3, measure="cost", truthful=True).at_most == Fraction(7, 3)


def test_one_profile_from_a_file(project):
    project.write("ballots.csv", "a,X,Y\nb,Y,X\nc,X,Y\n")
    result = only("voting", "ballots.csv", measure="cost", deterministic=True)
    assert (result.at_most, result.to_json()["lottery"]) == (2, [{"chance": 1, "outcome": "X"}])


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("matching -n 3 --measure cost --truthful", "someone can go unserved"),
        ("allocation -n 2 -k 2 --measure cost --truthful", "someone can go unserved"),
        ("tour -n 4 --measure unit-sum", "tour has none"),
        ("matching -n 3 --measure cost --deterministic --truthful", "someone can go unserved"),
    ],
)
def test_what_has_no_meaning_is_refused(command, cause, project):
    assert cause in project.refused("bound", *command.split())
