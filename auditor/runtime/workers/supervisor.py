"""The clock and the tally that all the workers of one command share."""

import contextlib
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from auditor.model.errors import Interrupted, Stopped, UsageError
from auditor.model.sizes import whole
from auditor.runtime import keeper
from auditor.runtime.loaded_code import Loaded
from auditor.runtime.subject import Subject
from auditor.runtime.watch import Sample
from auditor.runtime.workers.launcher import Launcher

#: Seconds past the deadline that confirming a finding may take.
GRACE = 1.0

_MOST_SAMPLES = 160
_SECONDS_TO_CONFIRM_A_HANG = 5


@dataclass
class Observer:
    """The command line's link to a running search. The library leaves it alone."""

    #: Called about ten times a second.
    show: Callable[["Supervisor"], None] | None = None
    #: Told what the user should know before the command ends.
    announce: Callable[[str], None] | None = None
    interrupted: bool = False


OBSERVER = Observer()


def announce(text: str) -> None:
    if OBSERVER.announce:
        OBSERVER.announce(text)


class Journal:
    """Where a search keeps its state between commands. This one keeps nothing."""

    #: Whether workers must tell it which code they load.
    needs_code = False

    def tie_to(self, code: set[Loaded]) -> None:
        """Whatever is put from now on may rest on this code."""

    def has_served(self, question: str) -> bool:
        """Whether an earlier command's work was used for this `Supervisor.question`."""
        return False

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
    """The seconds after which one call counts as a hang. The rest is for confirming it."""
    return max(0.9 * timeout, 0.5)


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
        self.has_met_scheduler = False
        self.checkpoint = checkpoint
        self.journal = Journal()
        #: The mechanisms under audit, whose code a cluster must be sent.
        self.subjects: list[Subject] = []
        self._launchers: dict[str | None, Launcher] = {}
        self.patience = patience_for(self.timeout)
        #: The longest call of the mechanism that has returned, in seconds.
        self.longest_call = 0.0
        self._expects_a_hang = False
        self.runs = 0
        #: What is being decided, and how far it has come, in words for the user.
        self.topic = ""
        self.question = ""
        self.progress = ""
        self.samples: list[Sample] = []
        #: Why a mechanism is not deterministic, once some question has found that out.
        self.not_deterministic: str | None = None
        self._alarm: tuple[int, float, Callable[[], None]] | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A job may hold its supervisor, but only to read the clock and the options."""
        return vars(self) | {"journal": Journal(), "samples": [], "_launchers": {}, "_alarm": None}

    @property
    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    @contextlib.contextmanager
    def asking(self, topic: str, seconds: float) -> Iterator[None]:
        """Give one of several questions at most this much of the time that is left."""
        deadline, self.topic = self.deadline, topic
        self.deadline = min(deadline, time.monotonic() + seconds)
        try:
            yield
        finally:
            self.deadline, self.topic = max(deadline, self.deadline), ""

    def timed_out(self) -> Stopped:
        return Stopped(f"time ran out after {self.timeout:g} s")

    def check_time(self, grace: float = 0) -> None:
        """Raise `Stopped` once time is up. `grace` allows seconds more, also after Ctrl-C."""
        if OBSERVER.interrupted:
            self.deadline = min(self.deadline, time.monotonic())
        if self.remaining + grace <= 0:
            if OBSERVER.interrupted:
                raise Interrupted
            raise Stopped("its share of the time ran out") if self.topic else self.timed_out()
        if OBSERVER.show:
            OBSERVER.show(self)
        if self._alarm and self._alarm[0] == os.getpid() and self._alarm[1] <= time.monotonic():
            action, self._alarm = self._alarm[2], None
            action()

    @contextlib.contextmanager
    def if_slower_than(self, seconds: float, action: Callable[[], None]) -> Iterator[None]:
        """Should the block take so long, do `action` once, in the middle of its work."""
        self._alarm = os.getpid(), time.monotonic() + seconds, action
        try:
            yield
        finally:
            self._alarm = None

    def aside(self, seconds: float) -> "Supervisor":
        """For a short search that shares nothing with this one but the limits on a call."""
        other = Supervisor(self.timeout, self.jobs, self.scheduler)
        other.deadline = min(self.deadline, time.monotonic() + seconds)
        return other

    @property
    def long_call(self) -> float:
        """The seconds that a call must have had to count as a hang, when time runs out in it."""
        return max(self.timeout / 6, min(self.timeout / 3, 5), 0.5, 2 * self.longest_call)

    def ran_out_in_a_hang(self, stuck: float) -> bool:
        """Whether time ran out in a call that, after `stuck` seconds, is now taken for a hang."""
        if OBSERVER.interrupted or self._expects_a_hang or self.remaining > 0:
            return False
        if stuck < self.long_call:
            return False
        self.expect_a_hang()
        self.patience = min(self.patience, stuck)
        return True

    def expect_a_hang(self) -> None:
        """A call has had all the time there was. Allow a little more, to find and confirm it."""
        if not self._expects_a_hang:
            self._expects_a_hang = True
            self.patience = min(self.patience, max(1, 2 * self.longest_call))
            self.deadline = max(self.deadline, time.monotonic() + _SECONDS_TO_CONFIRM_A_HANG)
            keeper.allow(_SECONDS_TO_CONFIRM_A_HANG)

    def launcher_for(self, hash_seed: str | None) -> Launcher:
        """With a `hash_seed`, its workers are new interpreters that have that `PYTHONHASHSEED`."""
        if hash_seed not in self._launchers:
            self._launchers[hash_seed] = Launcher(hash_seed)
        return self._launchers[hash_seed]

    def keep(self, samples: list[Sample]) -> None:
        self.samples += samples
        while len(self.samples) > _MOST_SAMPLES:
            del self.samples[1:-1:2]
