"""What a parent can tell of a worker without asking it: from shared memory, and the system."""

import contextlib
import functools
import mmap
import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from auditor.model.errors import UsageError

_SIZE = 1024
_INTERVAL = 0.2


def nameless_file() -> IO[bytes]:
    """Linux keeps it in memory, and so needs no temporary folder."""
    file: IO[bytes]
    try:
        file = open(os.memfd_create("auditor"), "r+b")  # noqa: SIM115
    except (AttributeError, OSError):
        with needing_a_temporary_folder():
            file = tempfile.TemporaryFile()  # noqa: SIM115
    file.truncate(_SIZE)
    return file


@contextlib.contextmanager
def needing_a_temporary_folder() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        why = f"a worker needs a temporary folder ({error.strerror})"
        raise UsageError(f"{why}; set TMPDIR to one that can be written") from None


class SharedStatus:
    """The parent can read it even after the worker has died."""

    def __init__(self, descriptor: int = -1) -> None:
        """Without the `descriptor` of a `nameless_file`, only a fork can share it."""
        self._memory = mmap.mmap(descriptor, _SIZE)
        #: `ticks[0]` rises as a call of the mechanism starts and as it ends.
        self.ticks = memoryview(self._memory)[:8].cast("Q")

    @property
    def line(self) -> str | None:
        """The user's line that was about to run, if the worker marks them."""
        return self._memory[8:].partition(b"\0")[0].decode(errors="replace") or None

    @line.setter
    def line(self, where: str) -> None:
        text = where.encode(errors="replace")[-1000:] + b"\0"
        self._memory[8 : 8 + len(text)] = text


class Usage:
    """What the system tells about a process. Most workers end before it is worth asking."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._read_at = self._worked_at = time.monotonic()
        self._cpu = 0.0
        #: The part of the machine's memory that the process holds and did not inherit.
        self.memory = 0.0
        #: For how many seconds it has waited for something other than the clock.
        self.blocked_for = 0.0

    @functools.cached_property
    def _process(self) -> Any:
        import psutil

        return psutil.Process(self._pid)

    def threads(self) -> int:
        return int(self._process.num_threads())

    def restart(self) -> None:
        """Forget the time that the process has spent waiting for a task."""
        self._read_at = self._worked_at = time.monotonic()
        self.blocked_for = 0.0

    def read(self, much_memory: float) -> None:
        """Bring the figures up to date. Below `much_memory`, inherited memory may be counted."""
        if time.monotonic() < self._read_at + _INTERVAL:
            return
        import psutil

        with contextlib.suppress(psutil.Error):
            cpu, earlier = sum(self._process.cpu_times()[:2]), self._cpu
            if cpu != earlier or self._process.status() != psutil.STATUS_SLEEPING or self._sleeps():
                self._cpu, self._worked_at = cpu, time.monotonic()
            self.blocked_for = time.monotonic() - self._worked_at
            total = psutil.virtual_memory().total
            self.memory = self._process.memory_info().rss / total
            if self.memory > much_memory:  # only this slower look tells what is its own
                self.memory = self._process.memory_full_info().uss / total
        self._read_at = time.monotonic()

    def _sleeps(self) -> bool:
        try:
            return "nanosleep" in Path(f"/proc/{self._pid}/wchan").read_text()
        except OSError:
            return False
