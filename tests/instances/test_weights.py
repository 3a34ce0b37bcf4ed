"""A property of an instance is judged by the weights that its data gives."""

import json

import pytest

import auditor

PAIRS = ",Ann,Bo,Cy,Di\nAnn,0,5,5,1\nBo,5,0,1,5\nCy,5,1,0,5\nDi,1,5,5,0\n"


def items(bo):
    return f",A,B,C,D\nAnn,10,9,8,7\nBo,{bo}\n"


@pytest.mark.parametrize("reports", ["strict", "tied", "short"])
@pytest.mark.parametrize(
    ("claim", "bo", "verdict"),
    [
        ("efficient", "100,3,2,1", "refuted"),
        ("efficient", "10,9,8,7", "proved"),
        ("envy-free", "10,9,2,8", "proved"),
        ("envy-free", "10,9,8,7", "refuted"),
    ],
)
def test_weights_decide_where_rankings_would_not(project, reports, claim, bo, verdict):
    project.write("data.csv", items(bo))
    project.write("rule.py", "def rule(prefs): return [[0, 2], [1, 3]]")
    calling = {"problem": "allocation", "reports": reports}
    [result] = auditor.inspect(
        "rule.py:rule", "data.csv", property=claim, out="o", **calling
    ).results
    assert result.verdict == verdict
    if result.counterexample:
        assert auditor.replay(result.counterexample).verdict == "reproduced"
        again = auditor.inspect("rule.py:rule", result.counterexample, property=claim, **calling)
        assert again.verdict == "refuted"


def test_equal_weights_make_no_blocking_pair(project):
    project.write("data.csv", PAIRS)
    asked = {"k": 2, "problem": "matching", "property": "stable"}
    assert auditor.inspect(lambda prefs: [(0, 2), (1, 3)], "data.csv", **asked)
    assert auditor.inspect(lambda prefs: [(0, 3), (1, 2)], "data.csv", **asked).verdict == "refuted"


def test_a_file_whose_weights_show_no_failure_is_invalid(project):
    project.write("data.csv", items("100,3,2,1"))
    [result] = auditor.inspect("round_robin", "data.csv", property="efficient", out="o").results
    document = json.loads(result.counterexample.read_text())
    document["weights"]["Bo"] = document["weights"]["Ann"]
    assert auditor.replay(project.write("edited.json", json.dumps(document))).verdict == "invalid"


def last_plurality(prefs, k):
    return max(range(k), key=lambda c: (sum(ranking[0] == c for ranking in prefs), c))


@pytest.mark.parametrize(("di", "verdict"), [("9,5,5,5", "proved"), ("9,6,5,5", "refuted")])
def test_a_weak_gain_needs_more_than_a_broken_tie(project, di, verdict):
    project.write("data.csv", f",A,B,C,D\nAnn,0,9,1,2\nBo,0,1,2,9\nCy,0,1,9,2\nDi,{di}\n")
    report = auditor.inspect(last_plurality, "data.csv", problem="voting", notion="weak")
    assert report.verdict == verdict


@pytest.mark.parametrize(("ann", "verdict"), [("5,5,2,1", "refuted"), ("6,5,2,1", "proved")])
def test_a_broken_tie_is_no_loss(project, ann, verdict):
    """By a lie Ann trades A for B, and D for C."""
    project.write("data.csv", f",A,B,C,D\nAnn,{ann}\nBo,4,3,2,1\n")
    project.write(
        "rule.py",
        "def rule(prefs): return [[1, 2], [0, 3]] if prefs[0][0] == 3 else [[0, 3], [1, 2]]",
    )
    asked = {"problem": "allocation", "layout": "weights", "notion": "weak", "out": "o"}
    [result] = auditor.inspect("rule.py:rule", "data.csv", **asked).results
    assert result.verdict == verdict
    if result.counterexample:
        assert auditor.replay(result.counterexample).verdict == "reproduced"


@pytest.mark.parametrize("claim", ["envy-free", "truthful"])
@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        ((0.5, 0.2, 3 * 0.1), "proved"),
        ((7 / 9, 2 / 9, 5 / 9), "proved"),
        ((0.5, 0.2, 0.3000000001), "refuted"),
    ],
)
def test_the_rounding_of_weights_is_no_gain(claim, row, verdict):
    def rule(prefs):
        return [[1, 2], [0]] if prefs[0][0] == 1 else [[0], [1, 2]]

    data = {"Ann": dict(zip("ABC", row, strict=True)), "Bo": {"A": 1, "B": 3, "C": 2}}
    asked = {"problem": "allocation", "layout": "weights", "property": claim}
    assert auditor.inspect(rule, data, **asked).verdict == verdict
