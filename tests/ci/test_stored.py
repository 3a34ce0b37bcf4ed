"""A stored file decides a check only where it truly answers the check's question."""

import json
from pathlib import Path

import pytest

import auditor

OURS = {"mechanism": "rules.py:dictators", "n": 6, "k": 2}
GREEDY = {"mechanism": "greedy_matching", "n": 4, "k": 2}
SERIAL = {"mechanism": "serial_dictatorship", "n": 4, "k": 2}


def outcomes(report):
    return [(checked.verdict, checked.replayed) for checked in report.checks]


def test_the_size_the_claim_and_the_model_must_match(team):
    assert auditor.check("greedy_matching", 4, 2, out="counterexamples").verdict == "refuted"
    report = team.gate(
        GREEDY,
        GREEDY | {"n": [2, 4], "metric": False},
        GREEDY | {"notion": "expectation"},
        GREEDY | {"others": "truthful", "ties": False},
        GREEDY | {"n": 2, "k": 1},
        GREEDY | {"claim": "ratio"},
        SERIAL,
    )
    assert outcomes(report) == [("refuted", True)] * 3 + [("proved", False)] * 4


def test_parameters_must_match(team, project):
    source = """
        from auditor import mechanism

        @mechanism("voting")
        def rule(prefs, place=0):
            return prefs[0][place] if place else prefs[0][0]
    """
    project.write("vote.py", source)
    auditor.check("vote.py", 2, params={"place": 1}, out="counterexamples")
    checks = "".join(
        f'[[check]]\nmechanism = "vote.py"\nn = 2\nparams = {{place = {place}}}\n'
        for place in (1, 0, 2)
    )
    project.write("auditor.toml", checks)
    assert outcomes(auditor.gate()) == [("refuted", True), ("proved", False), ("refuted", False)]


def test_a_lie_for_fixed_draws_says_nothing_of_the_expectation(team, project):
    source = """
        from auditor import mechanism

        @mechanism("voting")
        def rule(prefs, rng):
            return rng.choice(prefs[0])
    """
    project.write("vote.py", source)
    auditor.check("vote.py", 2, out="counterexamples")
    entry = {"mechanism": "vote.py", "n": 2}
    report = team.gate(entry, entry | {"notion": "expectation"})
    assert outcomes(report) == [("refuted", True), ("proved", False)]


def test_a_lie_in_expectation_refutes_the_universal_notion(team):
    auditor.check("dictator_subgraph", 5, 4, notion="expectation", out="counterexamples")
    report = team.gate({"mechanism": "dictator_subgraph", "n": 5, "k": 4})
    assert outcomes(report) == [("refuted", True)]


def test_an_instance_refutes_only_the_claims_below_its_ratio(team):
    auditor.ratio("serial_dictatorship", 4, 2, out="counterexamples")
    report = team.gate(SERIAL | {"ratio": "5/2"}, SERIAL | {"ratio": 3}, SERIAL | {"value": 3})
    assert outcomes(report) == [("refuted", True), ("proved", False), ("proved", False)]
    assert len(team.files()) == 1


def test_a_stale_file_does_not_keep_a_known_failure_green(team):
    team.spoil()
    assert team.gate(OURS | {"expect": "refuted"})
    team.edit()
    report = team.gate(OURS | {"expect": "refuted"})
    assert (report.verdict, [file.verdict for file in report.stored]) == ("failed", ["fixed"])


@pytest.mark.parametrize(
    ("forged", "fate"),
    [
        ({}, "fixed"),
        ({"liar": "nobody"}, "invalid"),
        ({"lying": {"outcome": [], "utility": 99}}, "invalid"),
        ({"version": 99}, "invalid"),
        ({"kind": "fault", "cause": "crash", "message": "it raised"}, "fixed"),
        ({"mechanism": ["rules.py"]}, "unused"),
    ],
)
def test_a_forged_file_decides_nothing(team, forged, fate):
    [result] = auditor.check("greedy_matching", 4, 1, out="counterexamples").results
    document = json.loads(result.counterexample.read_text())
    result.counterexample.write_text(
        json.dumps(document | {"mechanism": "serial_dictatorship"} | forged)
    )
    kept = team.files()
    report = team.gate(SERIAL | {"k": 1, "expect": "refuted"}, SERIAL | {"k": 1})
    errors = ["error"] * (fate == "invalid")
    assert [checked.status for checked in report.checks] == ["failed", "passed", *errors]
    assert [file.verdict for file in report.stored] == [fate]
    assert team.files() == kept


def test_a_file_never_chooses_what_is_loaded(team, project):
    project.write("other.py", "open('loaded', 'w').close()")
    [result] = auditor.check("greedy_matching", 4, 2, out="counterexamples").results
    text = result.counterexample.read_text()
    result.counterexample.write_text(text.replace("greedy_matching", "other.py:rule"))
    report = team.gate(SERIAL)
    assert report and [file.verdict for file in report.stored] == ["unused"]
    assert not Path("loaded").exists()


def test_a_lie_that_still_pays_with_other_outcomes_is_not_called_fixed(team, project):
    source = """
        from auditor import mechanism

        @mechanism("assignment")
        def rule(prefs):
            return [prefs[0][-1], {}]
    """
    entry = {"mechanism": "items.py", "n": 2}
    project.write("items.py", source.format("None"))
    team.gate(entry)
    project.write("items.py", source.format("prefs[0][0]"))
    report = team.gate(entry)
    assert outcomes(report) == [("refuted", True)]
    assert [file.verdict for file in report.stored] == ["changed"]
    assert len(team.files()) == 2


def test_a_damaged_file_is_an_error_and_hides_no_check(team, project):
    project.write("counterexamples/merged.json", "<<<<<<< HEAD")
    report = team.gate(SERIAL, junit="gate.xml")
    assert report.verdict == "error"
    assert [(checked.name, checked.status) for checked in report.checks] == [
        ("serial_dictatorship truthful n=4 k=2", "passed"),
        ("stored file counterexamples/merged.json", "error"),
    ]
    assert "it is not valid JSON" in report.checks[1].reason
    assert 'errors="1"' in Path("gate.xml").read_text()
