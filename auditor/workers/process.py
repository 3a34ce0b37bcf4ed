"""One worker process, seen from the parent."""

import contextlib
import os
import signal
import time
import warnings
from collections.abc import Callable
from multiprocessing.connection import Pipe
from typing import Any

from auditor.model.calls import Call
from auditor.model.errors import UsageError
from auditor.workers.child import Board, serve


class Process:
    """A forked copy of this process. Forking hands over any function, even a notebook's."""

    def __init__(self, job: Callable[[Any], Any], careful: bool) -> None:
        if not hasattr(os, "fork"):
            raise UsageError("auditor needs Linux, macOS or WSL: it runs mechanisms in forks")
        self.careful = careful
        self.board = Board()
        self.pipe, theirs = Pipe()
        parent = os.getpid()
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            self.pid = os.fork()
        if self.pid == 0:
            self.pipe.close()
            serve(job, theirs, self.board, parent, careful)
        theirs.close()
        #: The mechanism and input that a careful worker named last.
        self.calling: tuple[str, Call] | None = None
        self.status: int | None = None
        self._counted = 0
        self._ticks = 0
        self._looked = time.monotonic()
        self._stuck = 0.0

    @property
    def in_call(self) -> bool:
        return self.board.ticks[0] % 2 == 1

    def new_runs(self) -> int:
        counted, self._counted = self._counted, (self.board.ticks[0] + 1) // 2
        return self._counted - counted

    def stuck_for(self) -> float:
        """How long the worker has been inside one call of the mechanism."""
        ticks, now = self.board.ticks[0], time.monotonic()
        # A long gap means that this process was suspended too, which is no fault of the call.
        waited = min(now - self._looked, 0.25)
        self._stuck = self._stuck + waited if ticks == self._ticks and ticks % 2 else 0.0
        self._ticks, self._looked = ticks, now
        return self._stuck

    def share_of_memory(self) -> float:
        """The part of the machine's memory that the worker holds, where the system tells."""
        try:
            with open(f"/proc/{self.pid}/statm", "rb") as file:
                return int(file.read().split()[1]) / os.sysconf("SC_PHYS_PAGES")
        except OSError:
            return 0.0

    def has_died(self) -> bool:
        self._reap(os.WNOHANG)
        return self.status is not None

    def kill(self) -> None:
        """End the worker, and whatever the mechanism started in it."""
        if self.pipe.closed:
            return
        self.pipe.close()
        with contextlib.suppress(OSError):
            os.killpg(self.pid, signal.SIGKILL)
        if self.status is None:
            with contextlib.suppress(OSError):
                os.kill(self.pid, signal.SIGKILL)
            self._reap(0)

    def ending(self) -> str:
        code = os.waitstatus_to_exitcode(self.status or 0)
        return f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"

    def _reap(self, flags: int) -> None:
        if self.status is None:
            try:
                pid, status = os.waitpid(self.pid, flags)
            except ChildProcessError:
                pid, status = self.pid, 0
            self.status = status if pid else None
