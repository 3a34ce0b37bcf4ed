"""Running tasks in worker processes on this machine."""

from collections.abc import Callable
from functools import partial
from multiprocessing.connection import wait
from typing import Any, Generic, Self, TypeVar

from auditor.model.errors import Stopped
from auditor.runtime.workers.attempt import RunningTask
from auditor.runtime.workers.child import Job, telling_code
from auditor.runtime.workers.process import Process
from auditor.runtime.workers.supervisor import Supervisor

T = TypeVar("T")
R = TypeVar("R")

_POLL = 0.05


class Pool(Generic[T, R]):
    """Runs `job(task)` in up to `supervisor.jobs` workers. Tasks and results are pickled.

    A task whose worker is lost is run again. If it keeps dying inside one call of the mechanism,
    its result is that `Fault`; otherwise it is `Undecided`. It is never dropped.

    A worker may get a pickled copy of `job`, so it must not count on memory shared with a fork.
    If the mechanism's first call is slow, pools with the same `purpose` share their workers.
    """

    def __init__(
        self,
        job: Callable[[T], R],
        supervisor: Supervisor,
        on_note: Callable[[Any], None] | None = None,
        grace: float = 0,
        purpose: str | None = "search",
        hash_seed: str | None = None,
    ) -> None:
        self._launcher = supervisor.launcher_for(hash_seed)
        self._job: Job = partial(telling_code, job) if supervisor.journal.needs_code else job
        self._supervisor = supervisor
        self._on_note = on_note
        self._grace = grace
        self._purpose = purpose
        self._idle: list[Process] = []
        self._busy: list[RunningTask[T]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for attempt in self._busy:
            attempt.abandon()
        for process in self._idle:
            self._launcher.release(process, self._supervisor.subjects, self._purpose)

    @property
    def has_room(self) -> bool:
        return len(self._busy) < self._supervisor.jobs

    def submit(self, task: T, names_inputs: bool = False) -> None:
        supervisor = self._supervisor
        supervisor.check_time(self._grace)
        if self._idle and not names_inputs:
            process = self._idle.pop()
        else:
            process = self._launcher.start(
                self._job, supervisor.subjects, self._purpose, names_inputs
            )
        self._busy.append(
            RunningTask(self._job, task, process, self._launcher, supervisor, self._on_note)
        )

    def next(self) -> tuple[T, R | Exception]:
        """Wait for a task to end. What it raised is returned. Raises `Stopped`."""
        while True:
            wait([attempt.process.pipe for attempt in self._busy], _POLL)
            for attempt in self._busy:
                if ended := attempt.look():
                    self._busy.remove(attempt)
                    if attempt.process.names_inputs or isinstance(ended[0], Exception):
                        attempt.abandon()
                    else:
                        self._idle.append(attempt.process)
                    return attempt.task, ended[0]
            try:
                self._supervisor.check_time(self._grace)
            except Stopped:
                stuck = max((attempt.process.stuck_for() for attempt in self._busy), default=0)
                if not self._supervisor.ran_out_in_a_hang(stuck):
                    raise


def isolated(
    action: Callable[[], R],
    supervisor: Supervisor,
    on_note: Callable[[Any], None] | None = None,
    *,
    grace: float = 0,
    names_inputs: bool = False,
    purpose: str | None = "search",
) -> R:
    """Run `action` in a worker, and return or raise what it does. Raises `Stopped`.

    The worker has not called the mechanism before, unless it did so slowly for this `purpose`.
    """
    with Pool[None, R](lambda _: action(), supervisor, on_note, grace, purpose) as pool:
        pool.submit(None, names_inputs)
        _, result = pool.next()
    if isinstance(result, Exception):
        raise result
    return result
