"""Each command ends by itself at its time limit, without the keeper, and in little memory."""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

import auditor
from auditor.api import reports
from auditor.cli.app import app

SEATS = "--param seats=30000000"
UNDECIDED = [
    "audit serial_dictatorship -n 1000",
    "audit serial_dictatorship -n 2-1000",
    "audit student_proposing -n 2000 -k 2000",
    f"audit student_proposing {SEATS}",
    "check serial_dictatorship -n 2-5000",
    f"check student_proposing {SEATS}",
    "check student_proposing --param seats=1e400 --engine sample",
    "diff serial_dictatorship serial_dictatorship -n 2-1000",
    f"diff student_proposing student_proposing {SEATS}",
    "ratio greedy_matching -n 2-1000",
    "mix greedy_matching random_matching -n 2-5000",
    "mix plurality borda -n 5000 -k 5000",
    "bound matching -n 2-5000",
    "design subgraph -n 2-5000 --properties truthful",
    f"design school-choice -n 2 {SEATS} --properties truthful,stable",
    "gate",
    "reproduce --timeout 0.01",
]
ANSWERED = [
    "replay seats.json",
    "show seats.json",
    "read seats.json --problem school-choice",
    "run student_proposing seats.json",
    "inspect student_proposing seats.json",
]


def test_the_table_has_every_command():
    named = {line.split()[0] for line in [*UNDECIDED, *ANSWERED]}
    assert {command.name for command in app.registered_commands} - named == {"list"}


def printed_by(line, *more):
    done = subprocess.run(
        [sys.executable, "-m", "auditor", *line.split(), *more],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9)),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    printed = done.stdout + done.stderr
    assert not any(sign in printed for sign in ("had to be killed", "memory", "Traceback")), printed
    return done.returncode


@pytest.mark.parametrize("line", UNDECIDED)
def test_it_is_undecided(project, line):
    project.write("auditor.toml", '[[check]]\nmechanism = "serial_dictatorship"\nn = "2-5000"')
    assert printed_by(line, *([] if "--timeout" in line else ["--timeout", "0.5"])) == 3


def test_a_stored_file_with_an_absurd_size_is_answered(project):
    [result] = auditor.check("school_proposing", 2, out=".").results
    stored = json.loads(result.counterexample.read_text())
    stored["params"]["seats"] = 30_000_000
    Path("seats.json").write_text(json.dumps(stored))
    assert [printed_by(line) for line in ANSWERED] == [0] * len(ANSWERED)


LATE = """
from auditor import mechanism

@mechanism("voting", truthful=lambda n: n == 3)
def rule(prefs):
    return prefs[0][0]
"""


@pytest.mark.parametrize(
    "ask",
    [
        lambda: auditor.check("random_dictator", "2-3"),
        lambda: auditor.ratio("plurality", "2-3"),
        lambda: auditor.diff("borda", "borda", "2-3"),
        lambda: auditor.mix("plurality", "borda", n="2-3"),
        lambda: auditor.design("voting", "2-3", 2, properties="truthful"),
    ],
)
def test_sizes_that_were_not_listed_are_not_proved(monkeypatch, ask):
    monkeypatch.setattr(reports, "_SIZES_A_SECOND", 0.001)
    report = ask()
    assert [(each.n, each.verdict) for each in report.results] == [(2, "proved"), (3, "undecided")]
    assert "not reached" in report._repr_mimebundle_()["text/plain"]


def test_nor_does_an_audit_or_a_gate_pass_on_them(project, monkeypatch):
    monkeypatch.setattr(reports, "_SIZES_A_SECOND", 0.001)
    project.write("late.py", LATE)
    assert auditor.audit("late.py", "2-3").verdict == "undecided"
    project.write(
        "auditor.toml", '[[check]]\nmechanism = "random_dictator"\nn = "2-3"\nclaim = "declared"'
    )
    assert auditor.gate().verdict == "undecided"
