"""Output that cannot be written, and names that would drive a terminal or a CI runner."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

PROOF = "check random_dictator -n 2"


def in_a_shell(arguments):
    line = f'"$0" -m auditor {arguments}'
    return subprocess.run(["sh", "-c", line, sys.executable], capture_output=True, text=True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device stands for a full disk")
@pytest.mark.parametrize("arguments", [PROOF, f"{PROOF} --json", "--help"])
def test_a_full_disk_is_no_verdict(project, arguments):
    done = in_a_shell(f"{arguments} > /dev/full")
    assert (done.returncode, done.stderr) == (
        2,
        "error: cannot write the output: No space left on device\n",
    )


@pytest.mark.parametrize(
    ("arguments", "code"),
    [(f"{PROOF} >&-", 0), ("check borda -n 2 <&- >&- 2>&-", 1), ("check nothing 2>&-", 2)],
)
def test_closed_streams_leave_the_status_as_it_is(project, arguments, code):
    done = in_a_shell(arguments)
    assert (done.returncode, done.stdout, done.stderr) == (code, "", "")


def test_no_temporary_folder_is_needed(project):
    project.write(
        "site/sitecustomize.py", "import tempfile; tempfile._candidate_tempdir_list = list"
    )
    # A rule with a set of strings is repeated in new interpreters.
    project.write("rule.py", "def rule(prefs): return prefs[0][0] if {str(prefs)} else 0")
    done = project.run(
        "check", "rule.py", "--problem", "voting", "-n", 2, env={"PYTHONPATH": "site"}
    )
    if hasattr(os, "memfd_create"):
        assert (done.returncode, done.stderr) == (0, "")
    else:
        assert done.returncode == 2 and "TMPDIR" in done.stderr


NAMES = ["::error::x", "y##[error]"]


def test_no_command_prints_a_workflow_command(project):
    _, report = project.json("check", "borda", "-n", 2)
    text = Path(report["results"][0]["counterexample"]).read_text()
    for old, new in zip("aA", NAMES, strict=True):
        text = text.replace(f'"{old}"', f'"{new}"')
    project.write("stored.json", text)
    project.write("data.csv", "name,1st,2nd\n{0},{1},B\nb,B,{1}\nc,{1},B\n".format(*NAMES))
    project.write("bad.csv", "name,1st,2nd\n{0},{1},{1}\nb,B,{1}\n".format(*NAMES))
    for command in [
        "replay stored.json",
        *(f"show stored.json --as {f}" for f in ("text", "latex", "pytest", "html", "svg")),
        "read data.csv --problem voting",
        "run borda data.csv",
        "run borda bad.csv",
        "inspect borda data.csv --json",
    ]:
        done = project.run(*command.split())
        printed = done.stdout + done.stderr
        assert "error" in printed and not re.search(r"(?m)^\s*::|##\[", printed), command
    assert project.json("run", "borda", "data.csv")[1]["outcome"] == NAMES[1]


def test_a_written_outcome_holds_no_terminal_escape(project):
    name = "Tea\x1b[2J\x9b1m"
    project.write("data.csv", f"name,1st,2nd\na,{name},B\nb,{name},B\n")
    for file in ("won.csv", "won.json"):
        assert project.run("run", "borda", "data.csv", "-o", file).returncode == 0
        assert not {"\x1b", "\x9b"} & set(Path(file).read_text("utf-8"))
    assert r"Tea\x1b[2J\x9b1m" in Path("won.csv").read_text("utf-8")
    assert json.loads(Path("won.json").read_text("utf-8"))["outcome"] == name


@pytest.mark.parametrize(("failures", "last"), [(10, "error%3A c9"), (13, "4 more checks")])
def test_the_tenth_annotation_names_all_the_rest(project, monkeypatch, failures, last):
    checks = (f'[[check]]\nname = "c{at}"\nmechanism = "none"\n' for at in range(failures))
    project.write("auditor.toml", "".join(checks))
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    annotations = re.findall("(?m)^::error .*", project.run("gate").stdout)
    assert len(annotations) == 10 and f"title={last}" in annotations[-1]
    assert all(f"c{at}" in annotations[-1] for at in range(9, failures))
