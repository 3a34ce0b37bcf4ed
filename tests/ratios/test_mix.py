"""The best mixture is held to `ratio` on a function that draws for itself, and to arithmetic."""

import json
import math
import re
from fractions import Fraction
from pathlib import Path

import pytest

import auditor
from auditor import mechanisms
from auditor.testing import assert_fixed


def best(*rules, **options):
    [result] = auditor.mix(*rules, timeout=240, jobs=1, **options).results
    assert result.verdict == "proved" and result.at_least == result.at_most, result.reason
    assert sum(result.chances) == 1
    if instances := result.instances:
        optimum = sum(each.chance * each.optimum for each in instances)
        means = [sum(i.chance * i.expected[at] for i in instances) for at in range(len(rules))]
        top, bottom = (min(means), optimum) if result.measure == "cost" else (optimum, max(means))
        assert result.at_least == (top / bottom if bottom else math.inf)
    return result


def test_the_papers_two_rules(project):
    result = best("greedy_matching", "random_matching", n=4, k=2, out="found")
    assert (result.at_most, result.chances) == (Fraction(4, 3), (Fraction(1, 4), Fraction(3, 4)))
    assert result.to_json()["chances"] == ["1/4", "3/4"]
    assert len(result.to_json()["instances"]) == 2
    file = json.loads(result.counterexample.read_text())
    assert (file["mechanism"], file["ratio"]) == (
        "1/4 greedy_matching + 3/4 random_matching",
        "4/3",
    )
    assert auditor.replay("found").verdict == "reproduced"
    with pytest.raises(AssertionError, match="reaches the ratio 4/3"):
        assert_fixed(file, file["mechanism"])


@pytest.mark.parametrize(("measure", "ties"), [("cost", True), ("unit-sum", False)])
def test_the_ratio_is_that_of_a_function_that_draws_with_those_chances(measure, ties):
    result = best("copeland", "random_dictator", "borda", n=3, measure=measure, ties=ties)

    def drawn(prefs, rng, k):
        [at] = rng.choices(range(3), result.chances)
        if at == 1:
            return mechanisms.random_dictator(prefs, rng)
        return (mechanisms.borda if at else mechanisms.copeland)(prefs, k)

    [own] = auditor.ratio(drawn, 3, problem="voting", measure=measure).results
    assert own.at_most == result.at_most


@pytest.mark.soak
def test_rules_may_return_other_kinds():
    alone = auditor.ratio("random_priority", 2, measure="cost").results[0].at_most
    assert best("probabilistic_serial", "boston", n=2, measure="cost").at_most == alone
    assert best("top_cycle", "plurality", n=2, k=2, measure="cost").chances == (1, 0)


RULES = """
from auditor import mechanism

@mechanism("voting")
def dictator(prefs, who=0):
    return prefs[who][0]

def last(prefs):
    return prefs[-1][0]

def first_candidate(prefs):
    return 0

def crashing(prefs):
    return 1 // prefs[0][0]

def seeded(prefs, seed):
    return seed % 2

@mechanism("voting", returns="lottery")
def rounded(prefs):
    return {0: 2 ** -0.5, 1: 1 - 2 ** -0.5}

CALLS = []

def remembering(prefs):
    CALLS.append(1)
    return len(CALLS) % 2
"""


@pytest.fixture
def rules(project):
    project.write("rules.py", RULES)
    return project


def test_a_users_rules_and_a_parameter_that_only_one_takes(rules):
    asked = {"n": 2, "k": 2, "measure": "cost", "out": "found"}
    assert best("rules.py:dictator", "rules.py:last", **asked).at_most == 2
    assert best("rules.py:dictator", "rules.py:last", params={"who": 1}, **asked).at_most == 3
    assert auditor.replay("found").verdict == "reproduced"


@pytest.mark.parametrize("measure", ["cost", "unit-sum"])
def test_rules_that_are_bad_together_have_no_good_mixture(measure, rules):
    both = ["rules.py:first_candidate"] * 2
    assert best(*both, problem="voting", n=2, k=2, measure=measure).at_most == math.inf


@pytest.mark.parametrize(
    ("rule", "verdict", "cause"),
    [
        ("crashing", "fault", "ZeroDivisionError"),
        ("remembering", "fault", "keeps state"),
        ("seeded", "undecided", "integer `seed`"),
        ("rounded", "undecided", "floats"),
    ],
)
def test_a_rule_that_cannot_be_trusted_gives_no_proof(rule, verdict, cause, rules):
    [result] = auditor.mix("plurality", f"rules.py:{rule}", n=2, k=2, out="found").results
    assert result.verdict == verdict and cause in result.reason
    assert verdict != "fault" or auditor.replay("found").verdict == "reproduced"


def test_a_file_cannot_hide_code_in_a_mixture(rules):
    file = best("plurality", "borda", n=2, k=2, out="found").counterexample
    document = json.loads(file.read_text()) | {"mechanism": "1/2 borda + 1/2 os:getcwd"}
    file.write_text(json.dumps(document))
    [result] = auditor.replay(file).results
    assert result.verdict == "invalid" and "not in the catalog" in result.reason


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("borda -n 2", "at least two rules"),
        ("borda greedy_matching -n 2", "solves matching, not voting"),
        ("borda instant_runoff -n 2", "complete rankings"),
        ("borda plurality -n 2 --param top=1", "unknown parameter"),
        ("greedy_random_mix random_matching -n 4-5 -k 1", "no valid size"),
    ],
)
def test_what_has_no_meaning_is_refused(command, cause, project):
    assert cause in project.refused("mix", *command.split())


@pytest.mark.soak
def test_the_mixtures_in_the_audit_of_the_paper():
    page = (Path(__file__).parents[2] / "docs/paper.md").read_text()
    table = page.partition("## The best mixtures")[2].partition("```")[0]
    rows = re.findall(r"^\| (.+?) \| (\d)/(\d) \| (.+?) \| (\S+) \|", table, re.M)
    assert len(rows) == 6
    rules = []
    for named, n, k, chances, value in rows:
        rules = re.findall(r"`(\w+)`", named) or rules
        result = best(*rules, n=int(n), k=int(k))
        assert (", ".join(map(str, result.chances)), str(result.at_most)) == (chances, value)


@pytest.mark.parametrize(
    ("body", "options"),
    [
        ("{prefs[0][0], prefs[1][0]}", {"returns": "set"}),
        ("{prefs[0][0]: 1}", {"returns": "lottery"}),
        ("random.choice(prefs)[0]", {"global_random": True}),
    ],
)
@pytest.mark.soak
def test_a_stored_mixture_calls_its_rules_as_the_options_said(body, options, project):
    rule = "def {}(prefs):\n    return {}\n"
    project.write("own.py", "import random\n" + "".join(rule.format(name, body) for name in "ab"))
    best("own.py:a", "own.py:b", problem="voting", n=2, k=2, out="found", **options)
    best("instant_runoff", "borda", n=2, k=2, reports="strict", out="found")
    assert auditor.replay("found").verdict == "reproduced"


def test_two_problems_of_one_name_must_be_alike():
    class Town(auditor.Problem):
        def __init__(self, served):
            self.served = served

        def items(self, size):
            return 2

        def outcome(self, returned, size):
            return returned

        def edges(self, outcome, size):
            return [(agent, outcome) for agent in self.served]

        def outcomes(self, size):
            return [0, 1]

    def rule(served):
        return auditor.mechanism(Town(served))(lambda prefs: prefs[0][0])

    assert best(rule([0]), rule([0]), n=2, measure="cost").at_most == 1
    with pytest.raises(auditor.UsageError, match="define town differently"):
        auditor.mix(rule([0]), rule([0, 1]), n=2)
