"""The code that a worker has really loaded, however it was found. A checkpoint is tied to it."""

import contextlib
import hashlib
import importlib.util
import os
import sys
from typing import Any, NamedTuple

from auditor.runtime.source import is_library, is_ours, is_standard
from auditor.runtime.watch import WATCH


class Loaded(NamedTuple):
    #: That of the module, or "" for a file that was run in some other way.
    name: str
    path: str
    digest: str


def digest_of(path: str) -> str | None:
    with contextlib.suppress(OSError), open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None


class _Tracker:
    """It sees the user's modules, and any other Python file that is opened to be run.

    An installed library counts only if a call of the mechanism is what loads it.
    """

    def __init__(self) -> None:
        self.is_on = False
        #: What each file held when it was first seen, as it may be edited during the search.
        self._digests: dict[str, str | None] = {}
        self._told: set[Loaded] = set()

    def start(self) -> None:
        if not self.is_on:  # a hook cannot be removed, so only a worker ever has one
            self.is_on = True
            sys.addaudithook(self._on_event)

    def _on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or not isinstance(arguments[0], str | os.PathLike):
            return
        path, is_read = os.path.abspath(arguments[0]), arguments[2] & os.O_ACCMODE == os.O_RDONLY
        if is_read and str(path).endswith((".py", ".pyc")):
            with contextlib.suppress(ValueError):
                path = importlib.util.source_from_cache(path)
            if not is_library(path) or (WATCH.current and not (is_ours(path) or is_standard(path))):
                self._see(path)

    def _see(self, path: str) -> None:
        if path not in self._digests:
            self._digests[path] = None  # reading it is itself an event
            self._digests[path] = digest_of(path)

    def news(self) -> set[Loaded]:
        """All that it has not yet told."""
        names: dict[str, str] = {}
        for name, module in list(sys.modules.items()):
            with contextlib.suppress(AttributeError):  # `vars` would load a lazy module
                scope = object.__getattribute__(module, "__dict__")
                # What comes from an archive is tied to the whole of that.
                file = getattr(scope.get("__loader__"), "archive", None) or scope.get("__file__")
                if isinstance(file, str) and not is_library(file) and not name.endswith("_main__"):
                    self._see(path := os.path.abspath(file))
                    names[path] = name
        seen = self._digests.items()
        found = {Loaded(names.get(path, ""), path, digest) for path, digest in seen if digest}
        found, self._told = found - self._told, self._told | found
        return found


TRACKER = _Tracker()
