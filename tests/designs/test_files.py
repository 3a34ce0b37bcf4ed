"""The rule and the impossibility as files, for built-in problems and for a user's own."""

import json

import pytest
from jsonschema import Draft202012Validator
from support.examples import ROOT

import auditor
from auditor.testing import assert_fixed

ROTH = ["design", "two-sided", "-n", "4", "--reports", "short", "--properties", "truthful,stable"]
CONDORCET = ["design", "voting", "-n", "3", "--properties", "truthful,condorcet"]
SCHEMA = Draft202012Validator(json.loads((ROOT / "docs/counterexample.schema.json").read_text()))

OWN = """
from auditor import Problem, abilities


@abilities("election")
class Site(Problem):
    def items(self, size): return 3
    def outcome(self, returned, size):
        if returned not in range(3): raise ValueError("no site")
        return returned
    def edges(self, outcome, size): return [(agent, outcome) for agent in range(size.n)]
    def outcomes(self, size): return range(3)


class Prize(Problem):
    "It lists only the outcomes in which the prize is given."
    def items(self, size): return 1
    def outcome(self, returned, size):
        if len(returned) != size.n or list(returned).count(0) > 1 or set(returned) - {0, None}:
            raise ValueError("one prize")
        return tuple(returned)
    def edges(self, outcome, size): return [(a, 0) for a, got in enumerate(outcome) if got == 0]
    def outcomes(self, size):
        return ([0 if a == b else None for a in range(size.n)] for b in range(size.n))
"""
PROPERTIES = """
def unanimous(prefs, outcome):
    return outcome == prefs[0][0] or any(r[0] != prefs[0][0] for r in prefs)


def ignores_order(prefs, outcome, rule):
    return rule(prefs[::-1]) == outcome


def doubles(prefs, outcome, rule):
    return rule(prefs + prefs) == outcome
"""


@pytest.mark.parametrize("command", [ROTH, CONDORCET])
def test_the_classic_proofs_fit_on_a_screen(command, project):
    done = project.run(*command)
    lines = done.stdout.splitlines()
    assert done.returncode == 1 and len(lines) <= 24 and max(map(len, lines)) <= 100
    [file] = project.folder.glob("counterexamples/*")
    assert not list(SCHEMA.iter_errors(json.loads(file.read_text())))
    steps = [line.strip() for line in lines if "Case" in line or "But then" in line]
    assert len(steps) >= 4
    for form in ("text", "latex", "html"):
        shown = project.run("show", file, "--as", form).stdout
        assert all(step in shown for step in steps), form
    assert "as text, latex or html" in project.refused("show", file, "--as", "svg")
    with pytest.raises(auditor.UsageError, match="no rule can mend it"):
        assert_fixed(file)
    assert project.run(*command, "--jobs", 1, env={"PYTHONHASHSEED": "7"}).stdout == done.stdout


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"properties": ["truthful"]}, "some choice of outcomes"),
        ({"liars": "first"}, "some choice of outcomes"),
        ({"properties": ["truthful", "stabel"]}, "did you mean 'stable'"),
        ({"properties": ["../away.py:f"]}, "a .py file under this folder"),
        ({"properties": [3]}, "a property must be text"),
        ({"profiles": []}, "must not be empty"),
        ({"profiles": [{}]}, '"reports" is missing'),
        ({"report_kind": "strict"}, "leaves out"),
        ({"returns": "lottery"}, "return one outcome"),
        ({"version": 2}, "unknown kind"),
    ],
)
def test_a_file_that_is_not_what_it_says_is_invalid(change, cause, design, project):
    file = design("two-sided", 4, None, "truthful,stable", reports="short", out=".").counterexample
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    [result] = auditor.replay(file).results
    assert result.verdict == "invalid" and cause in result.reason


def test_every_command_accepts_the_rule(project):
    code, report = project.json(
        *["design", "voting", "-n", "2", "--properties", "truthful,efficient", "-o", "r.py"]
    )
    assert (code, report["results"][0]["output"]) == (0, "r.py")
    project.write("ballots.csv", "a,X,Y,Z\nb,X,Z,Y\n")
    for command in (
        "check r.py",
        "check r.py --property efficient --count",
        "ratio r.py --measure cost",
        "diff r.py r.py",
        "mix r.py random_dictator -n 2",
        "inspect r.py ballots.csv",
    ):
        assert project.run(*command.split()).returncode == 0, command
    assert "X" in project.run("run", "r.py", "ballots.csv").stdout
    assert "requires that the size is 2 agents, k=3" in project.refused("check", "r.py", "-n", 3)


@pytest.mark.parametrize(
    ("asked", "size"),
    [
        ("voting -n 3 -k 2 --reports tied --properties anonymous,efficient", "-n 3 -k 2"),
        ("voting -n 2 -k 4 --properties efficient", ""),
        ("committee -n 2 -k 3 --reports approval --param size=1 --properties efficient", ""),
        ("assignment -n 2 --reports scores --param top=1 --properties efficient", ""),
        ("subgraph -n 3 -k 2 --param beta=3/2 --properties efficient", ""),
        ("school-choice -n 2 --param capacities=[1,1] --properties stable,efficient", ""),
    ],
)
@pytest.mark.soak
def test_the_rule_keeps_its_size_and_parameters(asked, size, project):
    assert project.run("design", *asked.split(), "-o", "r.py").returncode == 0
    pinned = ["--param", "capacities=[1,1]"] if "capacities" in asked else []
    done = project.run("check", "r.py", "--property", "efficient", *size.split(), *pinned)
    assert done.returncode == 0, done


def test_a_users_own_problem(project):
    project.write("lib/r.py", OWN)
    site = ["design", "lib/r.py:Site", "-n", "2", "--properties"]
    assert project.run(*site, "truthful,efficient", "-o", "made/r.py").returncode == 0
    assert project.run("check", "made/r.py", "--property", "efficient").returncode == 0
    done = project.run(*site, "truthful,efficient,anonymous")
    assert done.returncode == 1 and "among the outcomes that were found" in done.stdout
    assert project.run("replay", "counterexamples").returncode == 0
    project.write("lib/r.py", OWN.replace("(agent, outcome)", "(agent, 0)"))
    assert project.run("replay", "counterexamples").stdout.startswith("changed")


def test_an_outcome_that_a_problem_does_not_list_can_be_chosen(design, project):
    project.write("own.py", OWN)
    result = design("own.py:Prize", 2, None, "rational,anonymous", reports="short")
    assert result and result.rule([[0], [0]]) == [None, None]


def test_a_users_own_properties(design, project):
    project.write("p.py", PROPERTIES)
    asked = ["truthful", "p.py:unanimous", "p.py:ignores_order"]
    assert design("voting", 2, 3, asked[1:])
    result = design("voting", 2, 3, asked, out="found")
    assert (result.verdict, list(result.properties)) == ("refuted", asked)
    assert auditor.replay("found") and "ignores_order" in str(auditor.show(result.counterexample))
    rule = design("voting", 2, 2, "efficient,p.py:doubles").rule
    assert rule([[1, 0]] * 4) == 1


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ("voting -n 2", "--properties"),
        ("voting --properties truthful", "-n 3"),
        ("voting -n 2 --properties truthful,", "must be text"),
        ("voting -n 2 --properties truthful,strategyproof", "names truthful twice"),
        ("voting -n 2 --properties stable", "stable is for"),
        ("voting -n 2 --properties participation", "at least 3 voters"),
        ("voting -n 2 --properties efficient --coalition 2", "--coalition has no meaning"),
        ("voting -n 2 --properties truthful --liars 2", "names agent 2"),
        ("voting -n 2 --properties truthful --liars first", "needs two sides"),
        ("voting -n 2 --properties truthful --param seats=2", "unknown parameter of voting"),
        ("voting -n 2-3 --properties truthful -o r.py", "one size"),
        ("voting -n 2 --properties truthful -o r.txt", "end its name in .py"),
        ("voting -n 2 --properties truthful -o mine.py", "was not written by design"),
    ],
)
def test_bad_questions_are_refused(asked, cause, project):
    project.write("mine.py", "def rule(prefs): return 0")
    assert cause in project.refused("design", *asked.split())


@pytest.mark.parametrize(
    ("problem", "n", "k", "cause"),
    [("voting", 9, 4, "a rule would have to list"), ("assignment", 12, 12, "outcomes")],
)
def test_a_size_out_of_reach_is_undecided(problem, n, k, cause, design):
    result = design(problem, n, k, "efficient,non-bossy", timeout=2)
    assert result.verdict == "undecided" and cause in result.reason


def test_it_is_a_claim_in_the_gate(project):
    entry = (
        '[[check]]\nclaim = "design"\nproblem = "voting"\nproperties = ["truthful", "condorcet"]\n'
    )
    project.write("auditor.toml", f'{entry}n = 2\n{entry}n = 3\nexpect = "refuted"\n')
    for replayed in (False, True):
        code, report = project.json("gate")
        assert code == 0 and [check["replayed"] for check in report["checks"]] == [False, replayed]
    assert [file["verdict"] for file in report["stored"]] == ["reproduced"]
    project.write("auditor.toml", f'{entry}n = 3\nliars = "0"\n{entry}n = 3\n{entry}')
    done = project.run("gate")
    assert "3 checks: 1 error, 1 failed, 1 passed" in done.stdout
    assert "n is missing" in done.stdout + done.stderr
    assert "auditor design voting -n 3 -k 3 --properties truthful,condorcet" in done.stdout


def test_a_design_that_searched_nothing_does_not_pass_as_unrefuted(project):
    project.write("p.py", "def loops(prefs, outcome):\n    while True: pass")
    entry = 'claim = "design"\nproblem = "voting"\nn = 2\nproperties = ["p.py:loops"]'
    project.write("auditor.toml", f'[[check]]\n{entry}\ntimeout = 0.5\nexpect = "unrefuted"')
    assert auditor.gate().verdict == "undecided"
