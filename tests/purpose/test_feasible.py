"""`feasible`, for limits that the problem lacks."""

import itertools
import json
from fractions import Fraction

import pytest

import auditor
from auditor import mechanism, mechanisms
from auditor.testing import assert_fixed

RULES = """
    from auditor import mechanism

    def one_at_most(outcome):
        return sum(item is not None for item in outcome) <= 1

    def quota(outcome, least=1):
        return outcome.count(1) >= least

    def first_only(prefs):
        return {0: prefs[0][0]}

    free = mechanism("assignment")(first_only)
    limited = mechanism("assignment", feasible=one_at_most)(first_only)
"""


def test_an_infeasible_outcome_is_a_fault(project):
    rule = mechanism("voting", feasible=lambda winner, k: winner < k - 1)(lambda p: p[0][0])
    [result] = auditor.check(rule, 2, out="out").results
    assert result.verdict == "fault" and "is not feasible" in result.reason
    assert auditor.replay("out", mechanism=rule)
    tied = mechanism("voting", returns="set", feasible=lambda outcome: outcome)(lambda p: {0, 1})
    assert auditor.check(tied, 2).verdict == "fault"


def test_efficiency_is_counted_among_the_feasible():
    def shared(outcome, capacities):
        return sum(school is not None for school in outcome) <= max(capacities)

    def rule(prefs, capacities):
        return {0: prefs[0][-1]} if prefs[0] else {}

    def rank(ranking, school):
        return ranking.index(school) if school in ranking else 3 if school is None else 4

    lists, failing = [p for size in range(3) for p in itertools.permutations(range(2), size)], 0
    for *prefs, capacities in itertools.product(lists, lists, itertools.product((1, 2), repeat=2)):
        own = [rank(r, rule(prefs, capacities).get(a)) for a, r in enumerate(prefs)]
        failing += any(
            shared(other, capacities)
            and all(other.count(school) <= capacities[school] for school in range(2))
            and all(new <= old for new, old in zip(map(rank, prefs, other), own, strict=True))
            and list(map(rank, prefs, other)) != own
            for other in itertools.product((None, 0, 1), repeat=2)
        )
    limited = mechanism("school-choice", feasible=shared)(rule)
    [result] = auditor.check(limited, 2, property="efficient", count=True).results
    assert (result.failing, result.profiles) == (4 * failing, 400)


def test_the_best_feasible_outcome_may_have_few_edges(project):
    project.write("rules.py", RULES)
    assert auditor.check("rules.py:free", 2, property="efficient").verdict == "refuted"
    for notion in ("universal", "expectation"):
        [result] = auditor.check("rules.py:limited", 3, property="efficient", notion=notion).results
        assert result and "among the feasible outcomes" in result.statement
    # The second agent may have all the value; with unit sums, the first has half at least.
    assert auditor.ratio("rules.py:limited", 2, measure="unit-sum").results[0].at_most == 2
    assert auditor.ratio("rules.py:free", 2, measure="unit-sum").results[0].at_most == 3
    assert auditor.ratio("rules.py:free", 2, measure="cost").verdict == "fault"
    [cost] = auditor.ratio("rules.py:limited", 2, measure="cost", out="out").results
    assert cost and cost.at_least == float("inf")
    assert project.run("replay", "out").returncode == 0
    (project.folder / "rules.py").unlink()
    assert project.run("show", cost.counterexample).returncode == 0


@pytest.mark.parametrize("engine", ["search", "exhaustive"])
def test_a_ratio_of_welfare(engine):
    def of_two(prefs):
        return prefs[0].top([0, 1])

    limited = mechanism("voting", feasible=lambda outcome: outcome < 2)(of_two)
    [result] = auditor.ratio(limited, 2, 3, engine=engine).results
    [two] = auditor.ratio(mechanism("voting")(of_two), 2, 2).results
    assert result and result.at_most == two.at_most == Fraction(3)
    assert auditor.ratio(mechanism("voting")(of_two), 2, 3).results[0].at_most > 3


@pytest.mark.parametrize(
    ("verb", "options"),
    [
        (auditor.check, {"property": "efficient"}),
        (auditor.check, {"property": "efficient", "notion": "expectation"}),
        (auditor.ratio, {"claim": 2, "measure": "unit-sum"}),
    ],
)
def test_a_false_alarm_is_mended_by_stating_the_limit(project, verb, options):
    project.write("rules.py", RULES)
    [result] = verb("rules.py:free", 2, out="out", **options).results
    assert auditor.replay("out", mechanism="rules.py:free")
    assert auditor.replay("out", mechanism="rules.py:limited").verdict == "changed"
    assert_fixed(result.counterexample, "rules.py:limited")


def test_a_better_lottery_is_over_feasible_outcomes(project):
    def second_best(prefs, rng):
        agent = rng.randrange(len(prefs))
        return {agent: prefs[agent][1]}

    rule = mechanism("assignment", feasible=lambda outcome: outcome.count(None) == 1)(second_best)
    [result] = auditor.check(rule, 2, property="efficient", notion="expectation", out="out").results
    stated = json.loads(result.counterexample.read_text())["failure"]["lottery"]
    assert all(list(entry["outcome"].values()).count(None) == 1 for entry in stated)
    assert auditor.replay("out", mechanism=rule)
    assert "better for" in str(auditor.show(result.counterexample))


def test_on_large_data_a_trade_must_be_feasible():
    data = {f"a{at}": [f"i{(at + step + 1) % 9}" for step in range(9)] for at in range(9)}

    def verdict(feasible):
        rule = mechanism("assignment", feasible=feasible)(lambda p: [r[-1] for r in p])
        return auditor.inspect(rule, data, property="efficient").verdict

    assert verdict(lambda outcome: True) == "refuted"
    assert verdict(lambda outcome: outcome == tuple(range(9))) == "undecided"


def test_an_own_problem_that_may_omit_outcomes_is_not_proved():
    class Pair(auditor.Problem):
        def items(self, size):
            return 2

        def outcome(self, returned, size):
            return tuple(returned)

        def edges(self, outcome, size):
            return [(agent, item) for agent, item in enumerate(outcome) if item is not None]

        def outcomes(self, size):
            return [(0, 1), (1, 0)]

    rule = mechanism(Pair(), feasible=lambda outcome: None in outcome)(lambda p: (None, None))
    for report in (auditor.check(rule, 2, property="efficient"), auditor.ratio(rule, 2)):
        assert report.verdict == "undecided" and "fewer edges" in report.results[0].reason


@pytest.mark.parametrize(
    ("feasible", "cause"),
    [
        (lambda outcome, prefs=None: True, "takes prefs; it may name"),
        (lambda outcome, quota: True, "takes quota; it may name"),
        (lambda n: True, "must take the outcome"),
        (lambda outcome: outcome[0], "TypeError"),
        (lambda outcome: None, "must return True or False"),
    ],
)
def test_a_broken_feasible_is_named(feasible, cause):
    with pytest.raises(auditor.UsageError, match=f"`feasible` of .*{cause}"):
        auditor.check(mechanism("voting", feasible=feasible)(lambda prefs: 0), 2)


def test_it_may_have_a_parameter_of_its_own():
    rule = mechanism("voting", feasible=lambda outcome, barred=2: outcome != barred)(lambda p: 0)
    assert auditor.check(rule, 2)
    assert auditor.check(rule, 2, params={"barred": 0}).verdict == "fault"


def test_a_proof_says_that_chances_were_not_held_to_it():
    made = mechanism("voting", returns="chances", feasible=lambda outcome: outcome < 2)
    for verb in (auditor.check, auditor.ratio):
        [result] = verb(made(lambda prefs: [[1, 0, 0]] * 2), 2).results
        assert result and result.rests_on == ("feasible chances",)


def test_rules_that_are_mixed_must_agree_on_it():
    rule = mechanism("voting", feasible=lambda outcome: outcome == 0)(lambda prefs: 0)
    with pytest.raises(auditor.UsageError, match="which outcomes are feasible"):
        auditor.mix(rule, mechanisms.borda, n=2)


def test_design_keeps_to_it(project):
    project.write("limits.py", "def two(outcome, most=2):\n    return outcome < most\n")
    asked = "design", "voting", "-n", 3, "--properties", "truthful,efficient,anonymous"
    assert project.run(*asked).returncode == 1
    done = project.run(*asked, "--feasible", "limits.py:two", "-o", "made/rule.py")
    assert done.returncode == 0 and "limits.py:two accepts" in done.stdout, done
    assert project.run("check", "made/rule.py", "-n", 3, "--property", "efficient").returncode == 0
    more = "--feasible", "limits.py:two", "--param", "most=3", "-k", 4, "--out", "out"
    done = project.run(*asked, *more)
    assert done.returncode == 1 and "among the feasible outcomes" in done.stdout.splitlines()[0]
    assert project.run("replay", "out").returncode == 0
    project.write("limits.py", "def two(outcome, most):\n    return outcome < 2\n")
    assert project.run("replay", "out").returncode == 1
    refused = project.refused(*asked, "--feasible", "limits.py:two", "--param", "most=0", "-k", 1)
    assert "candidates" in refused


def test_design_says_when_nothing_is_feasible():
    with pytest.raises(auditor.UsageError, match=r"no outcome .* capacities=\[1, 1\]; pin"):
        auditor.design(
            "school-choice", 3, properties=["efficient"], feasible=lambda o: None not in o
        )
