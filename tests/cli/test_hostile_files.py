"""Whatever a user's file does, the command ends, and only a finished one gives a verdict."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

RULE = """
from auditor import mechanism

@mechanism("voting")
def rule(prefs):
    return prefs[0][0]
"""
PROBLEM = """
import os, sys
from auditor import Problem, mechanism

class Own(Problem):
    name = "own"
    def items(self, size):
        {does}
    def outcome(self, returned, size): return returned
    def edges(self, outcome, size): return [(a, outcome) for a in range(size.n)]
    def outcomes(self, size): return range(2)

@mechanism(Own())
def rule(prefs):
    return prefs[0][0]
"""
ON_IMPORT = {
    "import os; os._exit(0)": "it ended its process (exit code 0)",
    "import os; os.kill(os.getpid(), 11)": "it ended its process (Segmentation fault",
    "import os; os.execvp('true', ['true'])": "it ended its process (exit code 0)",
    "sum(range(10**14))": "it was still running when time ran out",
}


def gate_of(project, *files):
    project.write("auditor.toml", "".join(f'[[check]]\nmechanism = "{f}"\nn = 2\n' for f in files))


@pytest.mark.parametrize(("line", "cause"), ON_IMPORT.items())
def test_a_file_that_does_not_survive_its_import_is_a_fault(project, line, cause):
    project.write("rule.py", line + RULE)
    code, document = project.json("check", "rule.py", "--timeout", 1)
    assert (code, document["verdict"]) == (4, "fault")
    assert document["results"][0]["reason"].startswith(
        f"rule.py:1: the file does not load: {cause}"
    )


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("audit rule.py", 4),
        ("diff plurality rule.py", 4),
        ("check plurality --property rule.py:rule", 2),
        ("design rule.py -n 2 --properties truthful", 2),
        ("run rule.py ballots.csv", 4),
    ],
)
def test_each_way_of_loading_it_says_so(project, command, code):
    project.write("rule.py", "import os; os._exit(0)" + RULE)
    project.write("ballots.csv", "a,A,B\nb,B,A\n")
    done = project.run(*command.split())
    assert done.returncode == code and "it ended its process" in done.stdout + done.stderr


def test_the_gate_goes_on_and_loads_each_file_once(project):
    project.write("good.py", "print(1, file=open('loads', 'a'))" + RULE)
    project.write("exits.py", "import os; os._exit(0)" + RULE)
    project.write("later.py", PROBLEM.format(does="os._exit(0)"))
    gate_of(project, "good.py", "exits.py", "later.py", "random_dictator")
    code, document = project.json("gate", "--junit", "junit.xml")
    statuses = [check["status"] for check in document["checks"]]
    assert (code, statuses) == (2, ["passed", "error", "error", "passed"])
    assert Path("loads").read_text() == "1\n" and Path("junit.xml").exists()


@pytest.mark.parametrize("does", ["os._exit(0)", "os._exit(1)", "sys.exit(0)"])
def test_an_exit_outside_a_call_is_no_verdict(project, does):
    project.write("rule.py", PROBLEM.format(does=does))
    code, document = project.json("check", "rule.py", "-n", 2)
    assert code == 70 and "there is no verdict" in document["error"]


def test_a_loop_outside_a_call_is_undecided(project):
    project.write("rule.py", PROBLEM.format(does="while True: print('chatter')"))
    code, document = project.json("check", "rule.py", "-n", 2, "--timeout", 0.1)
    assert (code, document["verdict"]) == (3, "undecided")


@pytest.mark.parametrize(
    "line",
    [
        "import threading; threading.Thread(target=threading.Event().wait).start()",
        "import atexit, os; atexit.register(os._exit, 1)",
        "import atexit; atexit.register(print, 'goodbye')",
    ],
)
def test_what_happens_after_the_verdict_cannot_change_it(project, line):
    project.write("rule.py", line + RULE)
    code, document = project.json("check", "rule.py", "-n", 2)
    assert (code, document["verdict"]) == (0, "proved")


def test_exit_handlers_still_run(project):
    project.write("rule.py", "import atexit; atexit.register(open, 'tidied', 'w')" + RULE)
    assert project.run("check", "rule.py", "-n", 2).returncode == 0 and Path("tidied").exists()


def started(arguments, sign):
    command = subprocess.Popen(
        [sys.executable, "-m", "auditor", *arguments], stdout=subprocess.PIPE, process_group=0
    )
    while not os.path.exists(sign):
        assert command.poll() is None
        time.sleep(0.02)
    return command


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_nothing_outlives_a_command_that_is_stopped_in_an_import(project, number):
    project.write("rule.py", "open('begun', 'w'); sum(range(10**14))" + RULE)
    with started(["check", "rule.py", "--timeout", "1000"], "begun") as command:
        below = psutil.Process(command.pid).children(recursive=True)
        while command.poll() is None:
            command.send_signal(number)
            time.sleep(0.1)
        assert command.stdout.read() == b""  # it ends only once all who hold the pipe have
    assert below and command.returncode in (-number, 128 + signal.SIGINT)


def test_ctrl_c_from_a_terminal_counts_once(project):
    project.write("rule.py", RULE.replace("return", "open('begun', 'w'); sorted(prefs); return"))
    with started(["check", "rule.py", "-n", "12", "-k", "5", "--json"], "begun") as command:
        os.killpg(command.pid, signal.SIGINT)
        [result] = json.loads(command.stdout.read())["results"]
    assert command.returncode == 3 and result["reason"].startswith("interrupted")


WITHOUT_TEXT = """
from auditor import mechanism

class Mute(Exception):
    def __str__(self): raise KeyboardInterrupt
    __repr__ = __str__

def fails(prefs, outcome=None): raise Mute
def refuses(n): raise Mute
rule = mechanism("voting")(fails)
fussy = mechanism("voting", requires=refuses)(fails)
"""


@pytest.mark.parametrize(
    ("arguments", "ending", "code"),
    [
        ("rule.py:rule", "", 4),
        ("rule.py:rule", "raise Mute", 4),
        ("rule.py:fussy", "", 2),
        ("plurality --property rule.py:fails", "", 2),
    ],
)
def test_an_exception_without_a_text_is_named(project, arguments, ending, code):
    project.write("rule.py", WITHOUT_TEXT + ending)
    done = project.run("check", *arguments.split(), "-n", 2)
    assert done.returncode == code and "Mute: (its __str__ fails)" in done.stdout + done.stderr
