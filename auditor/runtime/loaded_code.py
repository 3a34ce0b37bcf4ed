"""The code that a worker has really loaded, however it was found. A checkpoint is tied to it."""

import ast
import contextlib
import functools
import hashlib
import importlib.util
import os
import re
import sys
from pathlib import Path
from typing import Any, NamedTuple

from auditor.runtime.source import is_library, is_ours, is_standard
from auditor.runtime.watch import WATCH

#: What a script may change between two runs of one search.
_EFFORT = ("timeout", "jobs", "scheduler")


class Loaded(NamedTuple):
    #: That of the module, or "" for a file that was run in some other way, and for a folder.
    name: str
    path: str
    digest: str


def digest_of(path: str) -> str | None:
    """A folder counts by the names of its Python files, as a rule may import each that it finds."""
    with contextlib.suppress(OSError):
        if os.path.isdir(path):
            names = sorted(name for name in os.listdir(path) if name.endswith(".py"))
            return hashlib.sha256(repr(names).encode()).hexdigest()
        if is_library(path):
            return _library_digest(path, os.stat(path).st_ctime_ns)
        return hashlib.sha256(_without_effort(Path(path).read_bytes())).hexdigest()
    return None


@functools.cache
def _library_digest(path: str, changed: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _without_effort(content: bytes) -> bytes:
    """A file that holds the rule may also hold the call that names the checkpoint."""
    if b"checkpoint" in content:
        with contextlib.suppress(SyntaxError, ValueError):
            for node in ast.walk(tree := ast.parse(content)):
                if isinstance(node, ast.Call) and "checkpoint" in (k.arg for k in node.keywords):
                    node.keywords = [each for each in node.keywords if each.arg not in _EFFORT]
            return ast.dump(tree).encode()
    return content


def _counts(path: str) -> bool:
    """Auditor and Python are part of the engine's own fingerprint."""
    return not (is_ours(path) or is_standard(path))


class Tracker:
    """It sees each module, each other Python file that is opened, and folders that a call lists."""

    def __init__(self) -> None:
        self.is_on = False
        #: What each file held when it was first seen, as it may be edited during the search.
        self.digests: dict[str, str | None] = {}
        self.told: set[Loaded] = set()
        self._sizes = 0, 0

    def start(self) -> None:
        if not self.is_on:  # a hook cannot be removed, so only a worker ever has one
            self.is_on = True
            sys.addaudithook(self._on_event)

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "os.listdir", "os.scandir"):
            return
        if not isinstance(given := arguments[0] or ".", str | os.PathLike):
            return
        path = os.fsdecode(os.path.abspath(given))
        if event != "open":
            # An import lists each folder on the path, whose other files do not matter.
            if WATCH.current and "importlib" not in sys._getframe(1).f_code.co_filename:
                self._see(path)
        elif arguments[2] & os.O_ACCMODE == os.O_RDONLY and path.endswith((".py", ".pyc")):
            with contextlib.suppress(ValueError):
                path = importlib.util.source_from_cache(path)
            self._see(path)

    def _see(self, path: str) -> None:
        if path not in self.digests:
            self.digests[path] = None  # reading it is itself an event
            self.digests[path] = digest_of(path) if _counts(path) else None

    def news(self) -> set[Loaded]:
        """All that it has not yet told."""
        if self._sizes == (len(sys.modules), len(self.digests)):
            return set()
        names: dict[str, str] = {}
        for name, module in list(sys.modules.items()):
            with contextlib.suppress(AttributeError):  # `vars` would load a lazy module
                scope = object.__getattribute__(module, "__dict__")
                # What comes from an archive is tied to the whole of that.
                file = getattr(scope.get("__loader__"), "archive", None) or scope.get("__file__")
                if isinstance(file, str) and not name.endswith("_main__"):
                    self._see(path := os.path.abspath(file))
                    names[path] = name
        seen = self.digests.items()
        found = {Loaded(names.get(path, ""), path, digest) for path, digest in seen if digest}
        found, self.told = found - self.told, self.told | found
        self._sizes = len(sys.modules), len(self.digests)
        return found


TRACKER = Tracker()


def libraries() -> set[Loaded]:
    """The installed code that this process has loaded. Its forks will not tell of that again."""
    found = {each for each in Tracker().news() if is_library(each.path)}
    TRACKER.digests, TRACKER.told = {each.path: each.digest for each in found}, set(found)
    return found


def found_here(path: str) -> str:
    """Where an installed file lies in this environment, which may have moved."""
    tail = re.split(r"(?:site|dist)-packages.", path)[-1]
    places = [path, *(os.path.join(folder, tail) for folder in sys.path)]
    return next(filter(os.path.exists, places), path)
