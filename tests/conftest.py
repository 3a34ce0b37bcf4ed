import contextlib
import ctypes
import json
import textwrap
from pathlib import Path

# Imported once here, the solvers are not imported again in each of thousands of workers.
import highspy  # noqa: F401
import pysat.solvers  # noqa: F401
import pytest
import z3  # noqa: F401
from hypothesis import HealthCheck, settings
from support import commands

from auditor.search.tuning import tuned

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_runtest_teardown():
    """A fork costs more as its parent grows, and glibc keeps what the solvers have freed."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


class Project:
    """A user's folder, with the command line run inside it."""

    def __init__(self, folder: Path):
        self.folder = folder

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def run(self, *arguments, env=None):
        """With `env`, even an empty one, the command gets a new interpreter."""
        arguments = list(map(str, arguments))
        if env is None:
            return commands.forked(arguments, self.folder)
        return commands.started_afresh(arguments, self.folder, env)

    def json(self, *arguments):
        done = self.run(*arguments, "--json")
        assert "Traceback" not in done.stderr, done.stderr
        return done.returncode, json.loads(done.stdout)

    def refused(self, *arguments):
        """The one line that a bad command is answered with."""
        done = self.run(*arguments)
        assert (done.returncode, done.stdout) == (2, ""), done
        [line] = done.stderr.splitlines()
        return line


@pytest.fixture
def tune():
    """Changes how the searches go about their work, until the test ends."""
    with contextlib.ExitStack() as stack:
        yield lambda **changes: stack.enter_context(tuned(**changes))


@pytest.fixture
def project(tmp_path, monkeypatch):
    """An empty folder, which is also the current one."""
    monkeypatch.chdir(tmp_path)
    for name in ("GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY"):
        monkeypatch.delenv(name, raising=False)
    return Project(tmp_path)
