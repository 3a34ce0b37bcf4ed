"""Timing whole commands, and printing the figures as a Markdown table."""

import json
import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple


class Measured(NamedTuple):
    seconds: float
    #: The peak of the largest process, workers included.
    megabytes: float
    code: int
    output: str

    @property
    def document(self):
        return json.loads(self.output)


def process(command, cwd=None):
    """Run a command, by default in an empty folder. Start-up is part of the time."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), cwd=cwd or folder, stdout=output)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Measured(seconds, peak, child.returncode, output.read())


def auditor(*arguments, cwd=None):
    return process([sys.executable, "-P", "-m", "auditor", *arguments], cwd)


def table(title, header, rows):
    """Rows are printed as they come, so `rows` may be a generator that measures."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
