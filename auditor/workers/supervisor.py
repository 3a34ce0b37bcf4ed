"""The clock and the tally that all the workers of one command share."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from auditor.model.errors import Stopped, UsageError
from auditor.model.sizes import whole
from auditor.model.subject import Subject
from auditor.model.watch import Sample

#: Seconds past the deadline that confirming a finding may take.
GRACE = 1.0

_MOST_SAMPLES = 160


@dataclass
class Observer:
    """The command line's link to a running search. The library leaves it alone."""

    #: Called about ten times a second.
    show: Callable[["Supervisor"], None] | None = None
    interrupted: bool = False


OBSERVER = Observer()


class Journal:
    """Where a search keeps its state between commands. This one keeps nothing."""

    def get(self, key: str) -> Any:
        """What was last put under `key`, after a trip through JSON; or `None`."""
        return None

    def put(self, key: str, state: Callable[[], Any]) -> None:
        """`state` gives JSON without floats. It is called later, if at all, between two tasks."""


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def patience_for(timeout: float) -> float:
    """The seconds after which one call counts as a hang, leaving time to confirm it."""
    return max(timeout / 6, min(timeout / 3, 5), 0.5)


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
        if scheduler is not None and not (isinstance(scheduler, str) and ":" in scheduler):
            raise UsageError(f"a scheduler's address is like tcp://HOST:8786, not {scheduler!r}")
        self.scheduler = scheduler
        self.checkpoint = checkpoint
        self.journal = Journal()
        #: The mechanisms under audit, whose code a cluster must be sent.
        self.subjects: list[Subject] = []
        self.patience = patience_for(self.timeout)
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
