"""A fault names a line of the rule, and never one of the program that asked about the rule."""

import subprocess
import sys

import pytest

PROGRAM = """
import threading
import auditor

def rule(prefs):
    {body}

if __name__ == "__main__":
    [result] = auditor.check(rule, 3, 1, problem="matching", timeout=3).results
    print(result.verdict, result.reason)
"""


@pytest.mark.parametrize(
    ("body", "line"),
    [
        ("threading.Event().wait()", 6),
        ("return map(threading.Event.wait, [threading.Event()])", 5),
    ],
    ids=["in the rule", "as its outcome is read"],
)
def test_a_hang_is_not_blamed_on_the_calling_program(tmp_path, body, line):
    (tmp_path / "program.py").write_text(PROGRAM.format(body=body))
    said = subprocess.check_output([sys.executable, "program.py"], cwd=tmp_path, text=True)
    assert said.startswith(f"fault program.py:{line}: it did not return")
