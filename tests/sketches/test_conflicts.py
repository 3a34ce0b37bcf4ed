"""A sketch that cannot be completed names the facts to blame, and a bad one is refused."""

import json
from importlib.resources import files

import pytest

import auditor
from auditor.sketches import search


def paper(name):
    return json.loads((files("auditor.mechanisms") / "paper" / name).read_text())


@pytest.fixture
def check(tmp_path):
    def run(mech, sketch, **options):
        path = tmp_path / "sketch.json"
        path.write_text(json.dumps({"format": "auditor-sketch", **sketch}))
        [result] = auditor.check(mech, sketch=path, **{"timeout": 300} | options).results
        return result

    return run


def blamed(result):
    assert result.verdict == "undecided"
    return set(result.reason.partition("fits these facts together: ")[2].split("; "))


def test_weights_that_contradict_a_ranking(check):
    sketch = paper("tour.json")
    sketch["weights"]["x"]["a3"] = 3
    result = check("greedy_tour", sketch)
    assert "for any mechanism" in result.reason
    assert {"a1-x weighs 2", "x-a3 weighs 3", "the ranking of x starts a1 > a3 > b1 > t"} <= blamed(
        result
    )


def test_weights_that_are_no_metric(check):
    sketch = {"weights": {"a": {"b": 9, "c": 1, "d": 5}, "b": {"c": 1}}, "model": {"metric": False}}
    result = check("greedy_matching", sketch, n=4, k=1)
    assert blamed(result) == {"a-b weighs 9", "a-c weighs 1", "b-c weighs 1"}
    assert "--non-metric" in result.reason
    assert check("greedy_matching", sketch, n=4, k=1, metric=False).verdict == "refuted"


def test_a_cycle_of_first_choices_needs_ties(check):
    sketch = {"rankings": {"a": ["b"], "b": ["c"], "c": ["a"], "d": ["a"]}}
    result = check("greedy_matching", sketch, n=4, k=1, others="truthful", ties=False)
    assert blamed(result) == {f"the ranking of {a} starts {b}" for a, b in ("ab", "bc", "ca")}
    assert "if nobody values two options equally and the others are truthful:" in result.reason


def test_a_lie_that_is_stated_not_to_pay(check):
    sketch = {"liar": "a", "truthful": {"utility": 4}, "lying": {"utility": 4}}
    assert blamed(check("serial_tour", sketch, n=4)) == {
        "the liar's utility from the truth is 4",
        "the liar's utility from the lie is 4",
    }


def test_each_fact_that_is_named_is_needed(check):
    facts = {
        "the ranking of a starts b": {"rankings": {"a": ["b"]}},
        "the ranking of b starts a": {"rankings": {"b": ["a"]}},
        "the ranking of c starts d": {"rankings": {"c": ["d"]}},
        "c-d weighs 7": {"weights": {"c": {"d": 7}}},
        "the lie starts b": {"lie": ["b"]},
    }

    def given(names):
        parts = [facts[name] for name in names]
        rankings = {a: start for part in parts for a, start in part.get("rankings", {}).items()}
        sketch = {key: value for part in parts for key, value in part.items()}
        return check("greedy_matching", sketch | {"rankings": rankings}, n=4, k=1)

    named = blamed(given(facts))
    assert named == {"the ranking of a starts b", "the ranking of b starts a"}
    assert all(given(named - {fact}).verdict == "refuted" for fact in named)


def test_a_truthful_rule_is_undecided_and_no_fact_is_blamed(check):
    result = check("serial_dictatorship", {"liar": "b", "rankings": {"a": ["c"]}}, n=4, k=2)
    assert result.verdict == "undecided"
    assert "no lie pays at this size" in result.reason


def test_a_conflict_that_is_not_known_to_be_minimal_says_so(check, monkeypatch):
    monkeypatch.setattr(search, "_EFFORT", 1)
    result = check("greedy_tour", paper("tour.json") | {"lie": ["a1", "a3", "b1", "t"]})
    assert result.verdict == "undecided"
    assert "some may not be needed" in result.reason


def test_running_out_of_time_rules_nothing_out(check):
    result = check("random_serial_dictatorship", {}, n=14, k=7, timeout=1)
    assert result.verdict == "undecided"
    assert "time ran out" in result.reason
    assert "cannot be completed" not in result.reason


FOUR = {"agents": ["a", "b", "c", "d"]}


@pytest.mark.parametrize(
    ("sketch", "options", "message"),
    [
        ({"format": "other"}, {}, 'does not have "format": "auditor-sketch"'),
        ({"version": 2}, {}, "upgrade auditor"),
        ({"ranking": {}}, {}, "did you mean 'rankings'"),
        ({"model": {"tie": False}}, {}, "did you mean 'ties'"),
        ({"model": {"ties": "no"}}, {}, "must be true or false"),
        ({"model": {"notion": "universal"}}, {"notion": "expectation"}, "expectation was asked"),
        ({"lying": {"utilty": 1}}, {}, "did you mean 'utility'"),
        ({"lying": []}, {}, "must be an object"),
        ({"lying": {"outcome": [["a", "a"]]}}, {}, "is not valid"),
        ({"lying": {"lottery": [{"chance": 1}]}}, {}, 'needs its "outcome"'),
        ({"lying": {"lottery": [{"chance": 2, "outcome": []}]}}, {}, "add up to 2"),
        ({"lying": {"lottery": []}, "model": {"notion": "universal"}}, {}, 'not a "lottery"'),
        ({"draws": [0]}, {"notion": "expectation"}, "over all draws"),
        ({"draws": [1]}, {}, "below 1"),
        ({"kind": "ratio"}, {}, 'only a "manipulation"'),
        ({"problem": "tour"}, {}, "it is about 'tour'"),
        (FOUR, {"n": 6}, "it has 4 agents"),
        ({"agents": []}, {}, "at least 2"),
        ({"agents": ["a", "a"]}, {}, "appears twice"),
        ({"params": {"k": 1}}, {"k": 2}, "it has k=1"),
        ({"params": {"beta": 1}}, {}, "unknown parameter"),
        ({"items": ["x"]}, {}, "must name 0 items"),
        ({"liar": "ann"}, {}, 'list them, in order, under "agents"'),
        (FOUR | {"liar": "a", "lie": ["a"]}, {}, "names a, which is not among"),
        (FOUR | {"lie": ["a", "b", "c", "d"]}, {}, "nobody ranks all"),
        (FOUR | {"rankings": {"a": ["b", "b"]}}, {}, "names b twice"),
        (FOUR | {"weights": {"a": {"b": -1}}}, {}, "is negative"),
    ],
)
def test_a_bad_sketch_is_refused(check, sketch, options, message):
    with pytest.raises(auditor.UsageError, match=r"sketch\.json: ") as refusal:
        check("greedy_matching", sketch, **options)
    assert message in str(refusal.value)


def test_the_command_exits_by_verdict(project):
    project.write("sketch.json", json.dumps(paper("densest-subgraph.json")))
    assert project.json("check", "greedy_subgraph", "--sketch", "sketch.json")[0] == 1
    assert project.run("replay", "counterexamples").returncode == 0
    assert project.json("check", "random_subgraph", "--sketch", "sketch.json")[0] == 3
    assert "cannot be read" in project.refused("check", "greedy_tour", "--sketch", "none.json")
