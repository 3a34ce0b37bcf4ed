"""What `inspect` says for each option, where brute force is not the judge."""

import json
import random

import pytest

import auditor
from auditor.claims.properties import efficient
from auditor.claims.registry import CLAIMS
from auditor.model.names import Names
from auditor.model.weights import surely
from auditor.question import Question
from auditor.report.instances import inspect_text
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for

BALLOTS = [[0, 1, 2]] * 4 + [[1, 0, 2]] * 4 + [[2, 1, 0]] * 2
DISTRICT = {
    "students": {"Ann": ["Oak", "Elm"], "Bo": ["Oak", "Elm"], "Cy": ["Elm", "Oak"]},
    "priorities": {"Oak": [["Ann", "Bo"], "Cy"], "Elm": ["Bo", "Ann", "Cy"]},
    "capacities": {"Oak": 1, "Elm": 1},
}


@pytest.mark.parametrize(("more", "coalition"), [(0, 1), (1, 2)])
def test_one_voter_for_each_ballot_gets_the_verdict_of_all_who_cast_it(more, coalition):
    rule, ballots = "plurality", BALLOTS + BALLOTS[:more]
    [every] = auditor.inspect(rule, ballots, coalition=coalition).results
    [few] = auditor.inspect(rule, ballots, coalition=coalition, assume="anonymous").results
    verdicts = {tuple(ballots[int(gain.agent)]): gain.verdict for gain in few.gains}
    assert [gain.verdict for gain in every.gains] == [verdicts[tuple(b)] for b in ballots]
    assert [gain.stands_for for gain in few.gains] == [ballots.count(list(b)) for b in verdicts]
    assert few.assumes == ("anonymous",) and len(few.gains) == 3 and not few


@pytest.mark.parametrize(
    "rule",
    [
        lambda prefs: prefs[7 % len(prefs)][0] if len(prefs) > 7 else 0,
        lambda prefs: max(prefs[0], key=[ranking[0] for ranking in prefs].count),
    ],
    ids=["only in large elections", "only in ties"],
)
def test_a_rule_that_is_not_anonymous_is_undecided(rule):
    report = auditor.inspect(rule, [*BALLOTS, [0, 1, 2]], problem="voting", assume="anonymous")
    assert report.verdict == "undecided" and "it is not anonymous" in inspect_text(report)


def test_a_vast_election_stores_one_file_that_replays(project):
    ballots = [[0, 1, 2], [1, 0, 2], [2, 1, 0], [2, 0, 1], [1, 2, 0], [0, 2, 1]] * 850
    [result] = auditor.inspect("plurality", ballots, assume="anonymous", out="found").results
    assert [gain.stands_for for gain in result.gains if gain.lie] == [850, 850]
    assert "only the first lie was stored" in result.reason
    assert json.loads(result.counterexample.read_text())["version"] == 2
    assert auditor.replay("found").verdict == "reproduced"


def test_the_lottery_among_priorities_is_that_of_run():
    outcomes = set()
    for seed in range(4):
        [result] = auditor.inspect(
            "student_proposing", DISTRICT, seed=seed, property="stable"
        ).results
        ran = auditor.run("student_proposing", DISTRICT, seed=seed)
        assert (result.outcome, result.summary, result.seed) == (ran.outcome, ran.summary, seed)
        assert result.verdict == "proved"
        outcomes.add(result.outcome["Ann"])
    assert outcomes == {"Oak", "Elm"}


def test_each_blocking_pair_is_listed(project):
    def nobody(prefs):
        return {}

    report = auditor.inspect(nobody, DISTRICT, problem="school-choice", property="stable", out="f")
    [result] = report.to_json()["results"]
    assert (result["claim"], len(result["failures"]), result["gains"]) == ("stable", 6, [])
    assert result["failures"][0] == {"blocking_pair": ["Ann", "Oak"]}
    assert result["summary"]["who_got_none"] == ["Ann", "Bo", "Cy"]


def test_a_users_predicate_gets_the_priorities_and_its_file_replays(project):
    own = """
        def top_priority_is_placed(prefs, outcome, priorities):
            return outcome[priorities[1][0]] == 1
    """
    project.write("own.py", own)
    verdicts = []
    for seed in range(4):
        options = {"property": "own.py:top_priority_is_placed", "seed": seed, "out": "found"}
        [result] = auditor.inspect("student_proposing", DISTRICT, **options).results
        assert bool(result) == (result.outcome["Bo"] == "Elm")
        verdicts.append(result.verdict)
    assert set(verdicts) == {"proved", "refuted"}
    assert auditor.replay("found").verdict == "reproduced"


def test_unequal_sides_and_one_side_of_liars():
    sides = {"a": ["x", "y"], "b": ["y", "x"], "c": []}, {"x": ["b", "a"], "y": ["a", "b"]}
    data = {"men": sides[0], "women": sides[1]}
    for side, found in (("first", [None] * 3), ("second", [("b",), ("a",)])):
        [result] = auditor.inspect("deferred_acceptance", data, reports="short", liars=side).results
        assert [gain.lie for gain in result.gains] == found


@pytest.mark.parametrize(
    ("sets", "told"), [("uniform", "gets 1/3 0, 1/3 1, 1/3 2"), ("optimist", "may get 0, 1, 2")]
)
def test_a_set_of_winners_is_told_as_chances_only_if_it_is_judged_so(sets, told):
    ballots = [[0, 1, 2], [1, 0, 2], [2, 1, 0]]
    assert told in inspect_text(auditor.inspect("top_cycle", ballots, sets=sets))


def test_a_group_gains_under_the_datas_own_weights(project):
    weights = {"u": {"A": 0, "B": 2, "C": 9}, "v": {"A": 1, "B": 4, "C": 5}}
    weights |= {name: {"A": 3, "B": 2, "C": 1} for name in "wxy"}
    weights |= {name: {"A": 1, "B": 3, "C": 2} for name in "st"}
    assert auditor.inspect("plurality", weights, layout="weights").verdict == "proved"
    report = auditor.inspect("plurality", weights, layout="weights", coalition=2, out="found")
    gains = {gain.agent: gain for gain in report.results[0].gains}
    assert (gains["u"].gain, gains["v"].gain, list(gains["u"].group)) == (2, 3, ["u", "v"])
    assert "u, v act together" in inspect_text(report)
    assert auditor.replay("found").verdict == "reproduced"


@pytest.mark.parametrize(
    ("report", "rests", "unranked", "told"),
    [
        (["Oak"], True, ("Elm", "Yew"), "rests on Elm, Yew, which Bo never ranked"),
        (["Oak", "Elm"], False, ("Yew",), "By the lie Bo avoids Yew, which Bo never ranked"),
        (["Oak", ["Elm", "Yew"]], True, (), "rests on a tie, which --complete broke"),
    ],
)
def test_a_gain_says_what_it_owes_to_completion(report, rests, unranked, told):
    data = {"Ann": ["Oak", "Elm", "Yew"], "Bo": report, "Cy": ["Elm", "Oak", "Yew"]}
    found = auditor.inspect("boston", data, complete=True)
    gain = found.results[0].gains[1]
    assert (gain.rests_on_completion, gain.unranked) == (rests, unranked)
    assert told in inspect_text(found)


class Panel(auditor.Problem):
    """k of the agents, where every method needs k to be a number."""

    name = "panel"

    def ks(self, n):
        return [2]

    def allows(self, size):
        return 2 <= size.k <= size.n

    def outcome(self, returned, size):
        return tuple(sorted(returned))

    def edges(self, outcome, size):
        return [outcome[: size.k]]

    def outcomes(self, size):
        return [(a, b) for b in range(size.n) for a in range(b)]


class Menu(Panel):
    def items(self, size):
        return size.k + 1

    def edges(self, outcome, size):
        return [(agent, item) for agent in range(size.n) for item in outcome]


@pytest.mark.parametrize(
    ("problem", "data"), [(Panel(), [[1, 2], [2, 0], [0, 1]]), (Menu(), [[1, 2, 0], [2, 0, 1]])]
)
def test_a_users_problem_gets_its_own_k(problem, data):
    rule = auditor.mechanism(problem)(lambda prefs, k: range(k))
    [result] = auditor.inspect(rule, data, layout="rankings").results
    assert (result.verdict, result.params) == ("proved", {"k": 2})


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("plurality --property stable", "stable is for school-choice"),
        ("plurality --sets kelly", "is for a function that returns a set"),
        ("plurality --liars 2-3", "numbered from 0 to 2"),
        ("plurality --liars first", "needs two sides"),
        ("plurality --property condorcet --coalition 2", "--coalition is about lies"),
        ("plurality --property condorcet --assume anonymous", "--assume has no meaning"),
        ("random_dictator --notion weak --seed 1", "takes no --seed"),
        ("boston --assume anonymous", "is for voting and committees"),
        ("plurality --property stabel", "did you mean 'stable'?"),
    ],
)
def test_what_has_no_meaning_is_refused_in_one_line(project, arguments, told):
    project.write("votes.csv", "u,A,B,C\nv,B,A,C\nw,C,B,A\n")
    rule, *options = arguments.split()
    assert told in project.refused("inspect", rule, "votes.csv", *options)


@pytest.mark.parametrize("reports", ["short", "tied", "strict", "approval"])
def test_trades_improve_just_the_placements_that_listing_does(reports, monkeypatch):
    subject = resolve("student_proposing").taking(reports, None, False)
    market, stream, seen = next(rules_for(subject, 4, 3)).market, random.Random(0), set()
    claim, names = CLAIMS["efficient"](Question(), market, False), Names.default(market)
    for _ in range(25):
        profile = market.random_profile(stream)
        outcome = stream.choice(list(market.problem.outcomes(market.size_at(profile))))
        # Each improvement is improved in turn, which ends at an efficient placement.
        while outcome is not None:
            listed = [f.details for f in claim.findings(names, profile, {}, [surely(outcome)])]
            with monkeypatch.context() as patch:
                patch.setattr(efficient, "_MOST_OUTCOMES", 1)
                traded = [f.details for f in claim.findings(names, profile, {}, [surely(outcome)])]
            assert len(traded) == bool(listed) and all(each in listed for each in traded)
            seen.add(bool(traded))
            outcome = tuple(names.numbered(traded[0]["better"]).values()) if traded else None
    assert seen == {True, False}
