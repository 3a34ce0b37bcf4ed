"""Neither answer rests on the encoder: with a bug in it, the verdict is undecided."""

import pytest

import auditor
from auditor.designs.encoding import Encoding
from auditor.designs.judge import Judge
from auditor.designs.readings import Readings

NONE = "voting", 2, 3, "truthful,efficient,anonymous"
SOME = "voting", 2, 3, "truthful,efficient"


def ignores_order(prefs, outcome, rule):
    return rule(prefs[::-1]) == outcome


TOO_FEW_CLAUSES = [
    (Encoding, "_add_lies", lambda *_: None, NONE),
    (Encoding, "_add_axiom", lambda *_: None, ("voting", 2, 3, "efficient,anonymous,neutral")),
    (Readings, "fails_on", lambda *_: False, ("matching", 4, 2, "stable")),
    (
        Encoding,
        "_is_accepted",
        lambda *_: True,
        (*SOME[:3], ["truthful", "efficient", ignores_order]),
    ),
]
TOO_MANY_CLAUSES = [
    (Judge, "_is_violation", lambda self, claim, group, own, a, b: a != b, SOME),
    (
        Judge,
        "_keeps_axiom",
        lambda *case: case[-1] == case[-2],
        ("voting", 2, 3, "neutral,efficient"),
    ),
    (Readings, "fails_on", lambda self, profile: profile[0] == profile[1], SOME),
    (
        Encoding,
        "minimal",
        lambda self, profiles: profiles[:2],
        ("voting", 3, 3, "truthful,condorcet"),
    ),
]


@pytest.mark.parametrize(("owner", "name", "bug", "question"), TOO_FEW_CLAUSES)
def test_a_wrong_rule_is_caught(owner, name, bug, question, design, monkeypatch):
    monkeypatch.setattr(owner, name, bug)
    result = design(*question)
    assert result.verdict == "undecided" and result.rule is None
    assert result.reason.startswith("a rule was found, but check did not prove")


@pytest.mark.parametrize(("owner", "name", "bug", "question"), TOO_MANY_CLAUSES)
def test_a_wrong_impossibility_is_caught(owner, name, bug, question, design, monkeypatch, project):
    monkeypatch.setattr(owner, name, bug)
    result = design(*question, out="found")
    assert result.verdict == "undecided" and not project.folder.joinpath("found").exists()
    assert result.reason.startswith("the solver saw a clash, but some choice of outcomes")


@pytest.mark.parametrize("bug", [TOO_FEW_CLAUSES[0], TOO_FEW_CLAUSES[2], TOO_MANY_CLAUSES[0]])
def test_a_bound_is_not_moved(bug, monkeypatch):
    monkeypatch.setattr(*bug[:3])
    options = {"measure": "cost", "truthful": True, "deterministic": True, "timeout": 3}
    [result] = auditor.bound("voting", n=2, **options).results
    assert result.at_least <= 3 <= result.at_most
    [result] = auditor.bound("matching", n=3, **options | {"measure": "welfare"}).results
    assert result.at_least <= 2 <= result.at_most


def test_a_replay_loads_no_encoder_and_no_solver(design, project):
    design(*NONE, out="found")
    done = project.run("replay", "found", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0 and "auditor.verdicts.cases" in done.stderr
    assert "pysat" not in done.stderr and "auditor.designs" not in done.stderr
