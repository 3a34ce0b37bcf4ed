"""The clock and the tally that all the workers of one command share."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass

from auditor.model.errors import Stopped, UsageError
from auditor.model.sizes import whole
from auditor.model.watch import Sample

_MOST_SAMPLES = 160


@dataclass
class Observer:
    """The command line's link to a running search. The library leaves it alone."""

    #: Called about ten times a second.
    show: Callable[["Supervisor"], None] | None = None
    interrupted: bool = False


OBSERVER = Observer()


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Supervisor:
    def __init__(
        self,
        timeout: float = 60,
        jobs: int | None = None,
        scheduler: str | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> None:
        if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not timeout > 0:
            raise UsageError(f"timeout must be a positive number of seconds, not {timeout!r}")
        self.timeout = float(timeout)
        self.deadline = time.monotonic() + self.timeout
        self.jobs = cores() if jobs is None else whole(jobs, "jobs")
        self.scheduler = scheduler
        self.checkpoint = checkpoint
        #: One call that takes longer than this counts as a hang.
        self.patience = max(self.timeout / 6, min(self.timeout / 3, 5), 0.5)
        self.runs = 0
        #: What is being decided, and how far it has come, in words for the user.
        self.question = ""
        self.progress = ""
        self.samples: list[Sample] = []

    @property
    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def check_time(self, grace: float = 0) -> None:
        """Raise `Stopped` once time is up. `grace` allows seconds more, also after Ctrl-C."""
        if OBSERVER.interrupted:
            self.deadline = min(self.deadline, time.monotonic())
        if self.remaining + grace <= 0:
            if OBSERVER.interrupted:
                raise Stopped("interrupted")
            raise Stopped(f"time ran out after {self.timeout:g} s")
        if OBSERVER.show:
            OBSERVER.show(self)

    def keep(self, samples: list[Sample]) -> None:
        self.samples += samples
        while len(self.samples) > _MOST_SAMPLES:
            del self.samples[1:-1:2]
