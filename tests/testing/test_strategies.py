import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

from auditor import Size, UsageError
from auditor.model.market import Market
from auditor.model.problems import PROBLEMS
from auditor.model.weights import Model, narrowest
from auditor.strategies import instances, profiles


@pytest.mark.parametrize("problem", PROBLEMS)
@settings(max_examples=25)
@given(data=st.data(), ties=st.booleans(), metric=st.booleans())
def test_instances_fit_the_model_that_was_asked_for(problem, data, ties, metric):
    instance = data.draw(instances([4, 6, 20], problem=problem, ties=ties, metric=metric))
    market = Market(PROBLEMS[problem], Size(len(instance.profile), instance.k))
    weights = {}
    for agent, row in enumerate(instance.weights):
        assert sorted(row) == sorted(instance.profile[agent]) == list(market.options[agent])
        for option, weight in row.items():
            assert weights.setdefault(market.edge(agent, option), weight) == weight >= 0
    fitted = narrowest(market, weights, instance.profile, "universal")
    assert Model("universal", "truthful", ties, metric).admits(fitted)


@settings(max_examples=20)
@given(profiles([4, 120], problem="two-sided"))
def test_profiles_rank_the_right_options(profile):
    half = len(profile) // 2
    assert sorted(profile[0]) == list(range(half, 2 * half))
    assert profile[-1].top([0]) == 0 and sorted(profile[-1]) == list(range(half))


def test_a_profile_shrinks_towards_rankings_by_number():
    assert find(profiles(3), lambda profile: profile[1][0] == 2) == [[1, 2], [2, 0], [0, 1]]


def test_ties_can_make_first_choices_a_cycle():
    def cyclic(instance):
        return [ranking[0] for ranking in instance.profile] == [1, 2, 0]

    weights = find(instances(3, family="ones_and_twos"), cyclic).weights
    assert weights == [{1: 1, 2: 1}, {0: 1, 2: 1}, {0: 1, 1: 1}]


def test_without_the_metric_a_triangle_can_break():
    def broken(instance):
        return instance.weights[0][1] > instance.weights[0][2] + instance.weights[1][2]

    assert find(instances(3, metric=False), broken).weights[0] == {1: 1, 2: 0}


def test_bad_arguments_are_refused():
    with pytest.raises(UsageError, match="even number"):
        profiles(5, problem="two-sided")
    with pytest.raises(UsageError, match="unknown family"):
        instances(4, family="arbitrary")
