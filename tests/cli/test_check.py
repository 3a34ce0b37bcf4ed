import json
import os
import pty
import signal
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import auditor
from auditor.claims.registry import CLAIMS
from auditor.cli.app import app

NOISY = """
    import atexit, os, sys
    from auditor import mechanism
    print("loading"); os.write(1, b"loading"); atexit.register(print, "leaving")

    @mechanism("matching")
    def rule(prefs):
        print("called"); print("called", file=sys.stderr)
        return [(0, prefs[0][0])]
"""


def test_a_refutation_is_told_stored_and_replayed(project):
    done = project.run("check", "greedy_matching", "-n", 4, "-k", 1)
    [file] = (project.folder / "counterexamples").iterdir()
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith("refuted  greedy_matching is not truthful (4 agents, k=1)\n")
    assert "Everyone else is truthful, and the weights are a metric with no ties." in done.stdout
    assert done.stdout.endswith(f"auditor replay counterexamples/{file.name}\n")
    assert project.run("replay", file).returncode == 0


def test_a_proof_says_what_it_covers(project):
    done = project.run(
        "check", "greedy_matching", "-n", 4, "-k", 2, "--others", "truthful", "--no-ties"
    )
    assert done.returncode == 0
    for words in ("4 agents, k=2", "if the others are truthful", "without ties", "other sizes"):
        assert words in done.stdout
    assert list(project.folder.iterdir()) == []


def test_json_is_one_document_whatever_the_mechanism_prints(project):
    project.write("rule.py", NOISY)
    done = project.run("check", "rule.py", "-n", "3-4", "--json")
    results = json.loads(done.stdout)["results"]
    assert (done.returncode, done.stderr) == (0, "")
    assert [(r["n"], r["params"], r["verdict"]) for r in results] == [
        (3, {"k": 1}, "proved"),
        (4, {"k": 2}, "proved"),
    ]


def test_the_library_prints_and_writes_nothing(project, capfd):
    project.write("rule.py", NOISY.replace("atexit.register", "").replace("[0][0]", "[0][-1]"))
    report = auditor.check("rule.py")
    assert [result.verdict for result in report.results] == ["proved", "refuted"]
    assert not report
    assert capfd.readouterr() == ("", "")
    assert [path.name for path in project.folder.iterdir()] == ["rule.py"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("check greedy_maching", "did you mean 'greedy_matching'"),
        ("chek greedy_matching", "chek"),
        ("check greedy_matching --other truthful", "--other"),
        ("check greedy_matching --others truthfull", "did you mean 'truthful'"),
        ("check greedy_matching --notion average", "universal, expectation"),
        ("check greedy_matching --engine fast", "engine"),
        ("check greedy_matching -n 4 -k 3", "k from 1 to n/2"),
        ("check greedy_matching -k 0", "at least 1"),
        ("check greedy_matching -n 8-4", "range such as 4-8"),
        ("check greedy_matching -n 2-99999999999", "limit of 5,000"),
        ("check greedy_matching --timeout 0", "timeout"),
        ("check greedy_matching --jobs 0", "jobs"),
        ("check greedy_matching --problem tour", "solves matching"),
        ("check greedy_random_mix -n 4 -k 1", "takes no k"),
        ("check greedy_tour -k 2", "has no k"),
        ("check stitched_tour -n 5", "6 divides n"),
        ("check greedy_subgraph --param bta=2", "did you mean 'beta'"),
        ("check greedy_subgraph --param beta", "NAME=VALUE"),
        ("check greedy_subgraph --param beta=wide", "beta"),
        ("check missing.py", "no file missing.py"),
        ("check missing.module:rule", "no module"),
        ("check greedy_matching --out /dev/null/x", "not a folder"),
        ("replay nowhere", "nowhere"),
    ],
)
def test_a_bad_command_gets_one_clear_line(project, arguments, cause):
    assert cause in project.refused(*arguments.split())


def test_the_same_bytes_whatever_the_hash_seed_and_jobs(project):
    for seed in ("1", "2"):
        arguments = ["dictator_subgraph", "-n", 6, "-k", 4, "--jobs", seed, "--out", seed]
        project.run("check", *arguments, env={"PYTHONHASHSEED": seed})
    [one], [two] = (list((project.folder / seed).iterdir()) for seed in ("1", "2"))
    assert (one.name, one.read_bytes()) == (two.name, two.read_bytes())


def test_a_timeout_is_undecided_and_says_what_to_change(project):
    code, document = project.json(
        "check", "serial_dictatorship", "-n", "30-32", "-k", 15, "--timeout", 2
    )
    [result] = document["results"]
    assert (code, result["verdict"]) == (3, "undecided")
    assert "covered" in result["reason"]
    assert "--timeout" in result["reason"]


def test_progress_on_a_terminal_and_ctrl_c(project):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "auditor", "check", "dictator_tour", "-n", "14"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=environment) as child:
        os.close(theirs)
        shown = b""
        while b"runs in" not in shown:
            shown += os.read(ours, 1000)
        child.send_signal(signal.SIGINT)
        output = child.communicate()[0].decode()
    os.close(ours)
    assert child.returncode == 3
    assert output.startswith("undecided  dictator_tour (14 agents)")
    assert "interrupted, with" in output


def test_list_and_version(project):
    _, document = project.json("list")
    claims = {
        entry["name"]: (entry["truthful"], entry["ratio"]) for entry in document["mechanisms"]
    }
    assert len(claims) == 39
    assert claims["greedy_matching"] == ("only if k = n/2", 2)
    assert all(name in project.run("list").stdout for name in list(claims)[::12])
    assert project.run("--version").stdout == f"auditor {auditor.__version__}\n"


@pytest.mark.parametrize("verb", ["check", "inspect"])
def test_help_names_every_registered_claim(monkeypatch, verb):
    monkeypatch.setitem(CLAIMS, "humble", CLAIMS["stable"])
    shown = "".join(CliRunner().invoke(app, [verb, "--help"]).output.split())
    assert f"decide:{','.join(CLAIMS)},oryourown" in shown


def test_the_list_of_commands_imports_no_claim():
    command = [sys.executable, "-X", "importtime", "-m", "auditor", "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "auditor.question" in imported and "auditor.claims" not in imported
