import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from auditor import Size, UsageError, mechanisms
from auditor.model.market import Market
from auditor.model.problems import PROBLEMS
from auditor.model.reports import REPORTS
from auditor.model.weights import Model, narrowest
from auditor.strategies import instances, profiles


@pytest.mark.parametrize("problem", PROBLEMS)
@settings(max_examples=15)
@given(data=st.data(), ties=st.booleans(), metric=st.booleans())
def test_instances_fit_the_model_that_was_asked_for(problem, data, ties, metric):
    options = {"problem": problem, "reports": "strict", "ties": ties, "metric": metric}
    instance = data.draw(instances([4, 6, 20], **options))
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


@pytest.mark.parametrize("kind", REPORTS)
@settings(max_examples=15)
@given(data=st.data(), ties=st.booleans())
def test_values_fit_each_kind_of_report(kind, data, ties):
    ties = ties or kind in ("approval", "scores")
    options = {"problem": "committee", "reports": kind, "ties": ties, "coalition": 2}
    instance = data.draw(instances([2, 30], 4, **options))
    space = Market(PROBLEMS["committee"], Size(2, 4), kind).spaces[0]
    for given_report, values in zip(instance.profile, instance.weights, strict=True):
        assert space.fits(report := space.read(given_report), values)
        assert ties or len(set(values.values())) == len(space.steps(report))
    assert len(instance.lies) in (1, 2)
    assert all(space.argument(space.read(report)) == report for report in instance.lying)


@pytest.mark.parametrize(
    ("kind", "count"),
    [("short", 5), ("tied", 3), ("approval", 4), ("scores", 9), ("single-peaked", 2)],
)
def test_every_report_is_drawn(kind, count):
    seen = set()

    @settings(max_examples=60)
    @given(profiles(3, 2, problem="voting", reports=kind))
    def collect(profile):
        seen.update(map(repr, profile))

    collect()
    assert len(seen) == count


@settings(max_examples=20)
@given(instances("3-8", problem="school-choice", params={"capacities": [2, 1, 3]}))
def test_school_choice_has_priorities_and_the_pinned_capacities(instance):
    students = list(range(len(instance.profile)))
    assert instance.inputs["capacities"] == [2, 1, 3] and instance.lies == {}
    assert [sorted(order) for order in instance.inputs["priorities"]] == [students] * 3
    admitted = mechanisms.student_proposing(instance.profile, **instance.inputs)
    assert all(school in instance.profile[student] for student, school in admitted.items())


def test_a_lie_that_pays_is_found():
    def pays(instance):
        values = instance.weights[0]
        before, after = (
            mechanisms.range_voting(r, k=3) for r in (instance.profile, instance.lying)
        )
        return values[after] > values[before]

    cases = instances(2, problem="voting", reports="scores", liars=0)
    found = find(cases, pays, settings=settings(max_examples=2000, phases=[Phase.generate]))
    assert found.lying == [found.lies[0], found.profile[1]] != found.profile


@settings(max_examples=15)
@given(instances(5, 3, problem="two-sided", reports="short", liars="second", coalition=3))
def test_only_the_liars_lie(instance):
    assert instance.lies.keys() <= {3, 4} and instance.lying[:3] == instance.profile[:3]


def test_bad_arguments_are_refused():
    for options, cause in [
        ({"reports": "shrt"}, "did you mean 'short'"),
        ({"reports": "approval", "ties": False}, "no meaning"),
        ({"reports": "short", "family": "points"}, "its own"),
        ({"liars": "first"}, "names no agent"),
        ({"liars": [7]}, "names no agent"),
        ({"coalition": 0}, "coalition"),
    ]:
        with pytest.raises(UsageError, match=cause):
            instances(4, **options)
    with pytest.raises(UsageError, match="even number"):
        profiles(5, problem="two-sided")
    with pytest.raises(UsageError, match="unknown family"):
        instances(4, family="arbitrary")
