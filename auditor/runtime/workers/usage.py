"""What the system tells about a process. Most workers end before it is worth asking."""

import contextlib
import functools
import time
from pathlib import Path
from typing import Any

_INTERVAL = 0.2


class Usage:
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
