import csv
import json
from fractions import Fraction

import pytest

from auditor import mechanisms

CLASS = "name,1st,2nd,3rd\nZoë,=Bo,Cy,007\n=Bo,Cy,Zoë,007\nCy,Zoë,=Bo,007\n007,Zoë,=Bo,Cy\n"
NAMES, PROFILE = ["Zoë", "=Bo", "Cy", "007"], [[1, 2, 3], [2, 0, 3], [0, 1, 3], [0, 1, 2]]
WEIGHTS = ",a,b,c,d\na,0,6,3,5.1\nb,6,0,7,3\nc,3,7,0,4\nd,5.1,3,4,0\n"


@pytest.fixture
def project(project):
    project.write("class.csv", CLASS)
    project.write("weights.csv", WEIGHTS)
    return project


def test_run_names_the_seed_that_repeats_it_and_agrees_with_a_direct_call(project):
    code, first = project.json("run", "random_serial_dictatorship", "class.csv")
    pairs = mechanisms.random_serial_dictatorship(PROFILE, seed=first["seed"])
    assert (code, first["agents"]) == (0, NAMES)
    assert first["outcome"] == [[NAMES[a], NAMES[b]] for a, b in sorted(map(sorted, pairs))]
    seeded = ["run", "random_serial_dictatorship", "class.csv", "--seed", first["seed"]]
    done = project.run(*seeded, "-o", "pairs.json")
    assert f"--seed {first['seed']} gives this outcome again" in done.stdout
    assert "read as rankings" in done.stdout
    assert json.loads((project.folder / "pairs.json").read_bytes()) == first


def test_run_writes_csv_in_which_names_stay_text(project):
    done = project.run("run", "serial_dictatorship", "class.csv", "-k", 1, "-o", "out/pairs.csv")
    assert "Zoë - =Bo" in done.stdout and "Cy has no partner" in done.stdout
    with (project.folder / "out/pairs.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [
        ["agent", "partner"],
        ["Zoë", "'=Bo"],
        ["'=Bo", "Zoë"],
        ["Cy", ""],
        ["'007", ""],
    ]


def test_inspect_gives_gains_welfare_and_files_that_replay(project):
    code, document = project.json("inspect", "greedy_matching", "weights.csv", "-k", 1)
    [result] = document["results"]
    assert (code, result["welfare"], result["optimum"], result["metric"]) == (1, 7, 7, True)
    assert [Fraction(gain["gain"]) for gain in result["gains"]] == [Fraction("5.1"), 0, 0, 0]
    assert result["gains"][0]["lie"] == ["d", "b", "c"]
    stored = result["gains"][0]["counterexample"]
    assert project.run("replay", stored).returncode == 0
    # The file brings its own k.
    again = project.run("inspect", "greedy_matching", stored)
    assert again.returncode == 1
    assert "a says    d > b > c   gets d         worth 5.1, a gain of 5.1" in again.stdout
    assert f"auditor replay {stored}" in again.stdout


def test_inspect_names_a_triple_that_breaks_the_triangle_inequality(project):
    project.write("far.csv", "a,b,1\na,c,9.5\nb,c,2\n")
    done = project.run("inspect", "serial_dictatorship", "far.csv")
    assert done.returncode == 0
    assert "a-c weighs 9.5, and a-b-c only 1 + 2" in done.stdout
    assert "ratios assume a metric, so they do not apply" in done.stdout


def test_complete_is_reported(project):
    project.write("short.csv", "a,c\nb,a,c\nc\n")
    done = project.run("run", "serial_dictatorship", "short.csv", "--complete")
    assert "The lists of a, c were completed in file order" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("run greedy_subgraph class.csv", "needs -k; with 4 agents it can be 2, 4"),
        ("run greedy_matching class.csv -o class.csv", "is the data itself"),
        ("run greedy_matching class.csv -o pairs.xlsx", "end its name in .csv or .json"),
        ("run greedy_matching class.csv --as rank", "did you mean 'ranks'?"),
        ("inspect greedy_matching absent.csv", "absent.csv: it cannot be read"),
    ],
)
def test_a_bad_command_is_refused(project, arguments, told):
    assert told in project.refused(*arguments.split())


@pytest.mark.parametrize("verb", ["run", "inspect"])
def test_a_fault_is_stored_in_the_users_names(project, verb):
    project.write("rule.py", "def rule(prefs):\n    print('noise')\n    return [(0, 0)]\n")
    code, document = project.json(verb, "rule.py", "class.csv", "--problem", "matching")
    assert (code, document["verdict"]) == (4, "fault")
    stored = project.folder / document["results"][0]["counterexample"]
    assert json.loads(stored.read_bytes())["agents"] == NAMES
