"""Running the command line, in a process of its own."""

import functools
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path


def started_afresh(arguments, folder, env):
    return subprocess.run(
        [sys.executable, "-P", "-m", "auditor", *arguments],
        cwd=folder,
        env={**os.environ, **env},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )


def forked(arguments, folder):
    """The same without the cost of starting, for a command that needs no other environment."""
    server = _server(os.environ.get("PYTHONPATH"))
    with tempfile.TemporaryDirectory() as scratch:
        streams = {name: Path(scratch, name) for name in ("stdout", "stderr")}
        for path in streams.values():
            path.touch()
        request = {"arguments": arguments, "folder": folder, "environment": dict(os.environ)}
        print(json.dumps(request | streams, default=str), file=server.stdin, flush=True)
        status = int(server.stdout.readline())
        printed = [path.read_text(encoding="utf-8") for path in streams.values()]
    return subprocess.CompletedProcess(arguments, status, *printed)


@functools.cache
def _server(import_path):
    """One for each import path, which Python reads only as it starts. It ends when we do."""
    script = Path(__file__).with_name("command_server.py")
    return subprocess.Popen(
        [sys.executable, "-P", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
