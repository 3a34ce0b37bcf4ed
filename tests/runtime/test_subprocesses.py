import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import auditor

START = """
import subprocess, time

def start(**options):
    with open("pids", "a") as log:
        print(subprocess.Popen(["sleep", "60"], **options).pid, file=log)
"""


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def all_have_ended():
    def has_ended(pid):
        try:
            return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    pids = Path("pids").read_text().split()
    return pids and all(map(has_ended, pids))


@pytest.mark.parametrize("options", ["", "start_new_session=True"])
def test_what_a_call_starts_ends_with_the_search(project, options):
    project.write("rule.py", f"{START}\ndef rule(prefs):\n    start({options})\n    return []")
    assert auditor.run("rule.py:rule", [[1], [0]], problem="matching").outcome is not None
    wait_until(all_have_ended)


def test_what_a_call_starts_ends_with_a_killed_command(project):
    project.write("rule.py", f"{START}\ndef rule(prefs):\n    start()\n    sum(range(10**14))")
    arguments = ["-m", "auditor", "check", "rule.py:rule", "--problem", "matching"]
    with subprocess.Popen([sys.executable, *arguments]) as command:
        wait_until(lambda: Path("pids").exists() and Path("pids").read_text())
        command.send_signal(signal.SIGKILL)
    wait_until(all_have_ended)


def test_what_a_file_starts_on_import_ends_with_the_command(project):
    project.write("rule.py", f"{START}\nstart()\ndef rule(prefs):\n    return []")
    assert project.run("check", "rule.py:rule", "--problem", "matching", "-n", 2).returncode == 0
    wait_until(all_have_ended)
