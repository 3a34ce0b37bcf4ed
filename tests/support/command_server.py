"""Runs each command that it is sent in a fork of itself, which has imported auditor already.

Starting Python and importing takes most of the time of a small command. A request is a line of
JSON on standard input, and the reply is the exit status.
"""

import gc
import json
import os
import signal
import sys

import highspy  # noqa: F401
import z3  # noqa: F401

import auditor
from auditor.cli.app import as_program

for name in auditor.__all__:
    getattr(auditor, name)
gc.freeze()

for line in sys.stdin:
    request = json.loads(line)
    if child := os.fork():
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        continue
    os.chdir(request["folder"])
    os.environ.clear()
    os.environ.update(request["environment"])
    for number, path in enumerate([os.devnull, request["stdout"], request["stderr"]]):
        os.dup2(os.open(path, os.O_RDWR | os.O_APPEND), number)
    sys.argv = ["auditor", *request["arguments"]]
    signal.alarm(300)
    as_program()
