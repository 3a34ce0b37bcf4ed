"""What each question of `check` stores, and where it is refused."""

import json

import pytest

import auditor
from auditor import Problem, mechanism


def stored(project, *size, **options):
    result = auditor.check(*size, out="found", timeout=200, **options).results[-1]
    assert auditor.replay(result.counterexample).verdict == "reproduced"
    return json.loads(result.counterexample.read_text())


@pytest.mark.parametrize(
    ("mech", "options", "cause"),
    [
        ("borda", {"property": "stable"}, "not voting"),
        ("borda", {"property": "rational"}, "voting"),
        ("borda", {"property": "envy-free"}, "assignment and allocation"),
        ("boston", {"property": "condorcet"}, "voting"),
        ("borda", {"property": "stabel"}, "did you mean 'stable'"),
        ("borda", {"property": "condorcet", "coalition": 2}, "about lies"),
        ("borda", {"liars": "first"}, "needs two sides"),
        ("borda", {"liars": 9}, "numbered from 0"),
        ("borda", {"sets": "kelly"}, "add --returns set"),
        ("borda", {"assume": "symmetric", "property": "neutral"}, "takes for granted"),
        ("serial_dictatorship", {"assume": "neutral"}, "matching has none"),
        ("most_approved", {"ties": False}, "--no-ties has no meaning"),
        ("probabilistic_serial", {"property": "ef1"}, "is about outcomes"),
        ("random_matching", {"reports": "single-peaked"}, "need items or candidates"),
    ],
)
def test_a_question_without_a_meaning_is_refused(mech, options, cause):
    with pytest.raises(auditor.UsageError, match=cause):
        auditor.check(mech, 3, **options)


def test_a_coalition_has_the_fewest_members(project):
    alone = stored(project, "borda", 3, coalition=2)
    assert (alone["version"], "liar" in alone) == (1, True)
    pair = stored(project, "random_priority", 3, coalition=3, notion="expectation")
    assert (pair["version"], len(pair["lies"])) == (2, 2)


def test_a_school_is_named_when_it_is_overbooked():
    def greedy(prefs, priorities, capacities):
        return [ranking[0] if ranking else None for ranking in prefs]

    [result] = auditor.check(greedy, 2, 2, problem="school-choice").results
    assert result.verdict == "fault" and "school 0 is overbooked" in result.reason


def test_pinned_capacities_narrow_the_proof():
    pinned = {"capacities": [3, 3]}
    assert auditor.check("immediate_acceptance", 3, 2, params=pinned)
    assert auditor.check("immediate_acceptance", 3, 2).verdict == "refuted"


def test_lies_are_sought_above_the_default_sizes():
    @mechanism("school-choice")
    def flawed_with_three_schools(prefs, priorities, capacities):
        return {0: prefs[0][-(len(capacities) > 2)]} if prefs[0] else {}

    *proved, last = auditor.check(flawed_with_three_schools, params={"seats": 1}).results
    assert all(proved) and (last.verdict, last.params["k"]) == ("refuted", 3)


def test_a_size_out_of_reach_is_told_at_once_and_hides_no_larger_one(project):
    project.write(
        "rule.py",
        """
        def rule(prefs):
            places = [{item: at for at, item in enumerate(ranking)} for ranking in prefs]
            return (max if len(prefs) == 6 else min)(places[0], key=places[0].get)
        """,
    )
    first, last = auditor.check("rule.py:rule", "5-6", 5, problem="voting").results
    assert (first.verdict, last.verdict) == ("undecided", "refuted")
    assert "would take about" in first.reason and "rule.py:2 reads a whole" in first.reason


@pytest.mark.parametrize(
    ("returned", "kind"),
    [("{0, 1}", "set"), ("{0: 0.5, 1: 0.5}", "lottery"), ("[[0.5, 0.5, 0]] * 2", "chances")],
)
def test_another_kind_of_value_names_its_option(returned, kind):
    rule = eval(f"lambda prefs: {returned}")
    [result] = auditor.check(rule, 2, problem="voting").results
    assert result.verdict == "fault" and f"--returns {kind}" in result.reason
    assert auditor.check(rule, 2, problem="voting", returns=kind)


@pytest.mark.parametrize(
    ("chances", "verdict", "said"),
    [
        ("[1 / 3, 1 / 3, 1 / 3]", "proved", "floats"),
        ("[0.7, 0.1 + 0.2, 0]", "proved", "floats"),
        ("[0.5 ** 0.5, 1 - 0.5 ** 0.5, 0]", "undecided", "cannot prove"),
        ("[0.2 ** 0.5, 1 - 0.2 ** 0.5, 0]", "refuted", "clear margin"),
        ("[0.5, 0.4, 0]", "fault", "9/10"),
    ],
)
def test_floats_prove_only_as_simple_fractions(chances, verdict, said):
    rule = eval(f"lambda prefs: dict(zip(prefs[0], {chances}))")
    [result] = auditor.check(rule, 2, problem="voting", returns="lottery").results
    assert result.verdict == verdict and said in result.reason


class Clubs(Problem):
    """One club with a quota and an order of its own. Its `outcomes` leaves out the empty club."""

    name = "clubs"

    def items(self, size):
        return 1

    def priority_inputs(self, size):
        return {"orders": [range(size.n)]}

    def number_inputs(self, size):
        return {"quotas": [[1, 2]]}

    def outcome(self, returned, size):
        if list(returned).count(0) > size.params["quotas"][0]:
            raise ValueError("the club is too full")
        return tuple(returned)

    def edges(self, outcome, size):
        return [(agent, club) for agent, club in enumerate(outcome) if club is not None]

    def outcomes(self, size):
        return [[0, 0]] if size.params["quotas"][0] == 2 else [[0, None], [None, 0]]


def admit(prefs, orders, quotas):
    chosen = [agent for agent in orders[0] if prefs[agent]][: quotas[0]]
    return [0 if agent in chosen else None for agent in range(len(prefs))]


def test_a_users_problem_has_inputs_of_its_own():
    [result] = auditor.check(admit, 2, problem=Clubs(), reports="short", count=True).results
    assert (result.verdict, result.profiles) == ("proved", 2 * 2 * 2 * 2)


def test_efficient_never_proves_where_outcomes_may_be_left_out():
    asked = {"problem": Clubs(), "property": "efficient"}
    assert auditor.check(admit, 2, **asked)
    [result] = auditor.check(admit, 2, reports="short", **asked).results
    assert result.verdict == "undecided" and "fewer edges" in result.reason
