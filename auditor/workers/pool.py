"""Running tasks in worker processes, which may hang, die or be killed."""

import contextlib
import os
import signal
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from auditor.model.errors import Fault, Undecided
from auditor.workers.child import HANG
from auditor.workers.process import Process
from auditor.workers.supervisor import Supervisor

if TYPE_CHECKING:
    from auditor.workers.cluster import ClusterPool

T = TypeVar("T")
R = TypeVar("R")

_POLL = 0.05
_TRIES = 4
_MOST_MEMORY = 1 / 3  # of the machine's, for one worker


@dataclass
class _Attempt(Generic[T]):
    task: T
    process: Process
    patience: float
    tries: int = 1


class Pool(Generic[T, R]):
    """Runs `job(task)` in up to `supervisor.jobs` workers. Tasks and results are pickled.

    A task whose worker is lost is run again. If it keeps dying inside one call of the mechanism,
    its result is that `Fault`; otherwise it is `Undecided`. It is never dropped.
    """

    def __init__(
        self,
        job: Callable[[T], R],
        supervisor: Supervisor,
        on_note: Callable[[Any], None] | None = None,
        grace: float = 0,
    ) -> None:
        self._job = job
        self._supervisor = supervisor
        self._on_note = on_note
        self._grace = grace
        self._idle: list[Process] = []
        self._busy: list[_Attempt[T]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in [*self._idle, *(attempt.process for attempt in self._busy)]:
            self._retire(process)

    @property
    def has_room(self) -> bool:
        return len(self._busy) < self._supervisor.jobs

    def submit(self, task: T, careful: bool = False) -> None:
        self._supervisor.check_time(self._grace)
        process = self._idle.pop() if self._idle and not careful else Process(self._job, careful)
        self._busy.append(_Attempt(task, process, self._supervisor.patience))
        with contextlib.suppress(OSError):  # a dead worker is noticed in `next`
            process.pipe.send(task)

    def next(self) -> tuple[T, R | Exception]:
        """Wait for a task to end. What it raised is returned. Raises `Stopped`."""
        while True:
            wait([attempt.process.pipe for attempt in self._busy], _POLL)
            for attempt in self._busy:
                ended = self._look_at(attempt)
                self._supervisor.runs += attempt.process.new_runs()
                if ended:
                    self._busy.remove(attempt)
                    if attempt.process.careful or isinstance(ended[0], Exception):
                        self._retire(attempt.process)
                    else:
                        self._idle.append(attempt.process)
                    return attempt.task, ended[0]
            self._supervisor.check_time(self._grace)

    def _retire(self, process: Process) -> None:
        process.kill()
        self._supervisor.runs += process.new_runs()

    def _look_at(self, attempt: _Attempt[T]) -> tuple[R | Exception] | None:
        process = attempt.process
        try:
            died = process.has_died()
            if ended := self._read(process, 0):
                return ended
            if died and not process.pipe.poll():
                raise EOFError
            stuck = process.stuck_for()
            if process.share_of_memory() > _MOST_MEMORY:
                if stuck < 1:
                    return (Undecided("it would take too much memory; lower -n"),)
            elif stuck < attempt.patience:
                return None
            os.kill(process.pid, signal.SIGUSR1)
            # Compiled code that never lets go cannot answer the signal.
            return self._read(process, 0.4) or self._retry(attempt, hung=True)
        except (EOFError, OSError):
            return self._retry(attempt, hung=False)

    def _read(self, process: Process, seconds: float) -> tuple[R | Exception] | None:
        for _ in range(1000):
            if not process.pipe.poll(seconds):
                break
            kind, content = process.pipe.recv()
            if kind == "done":
                self._supervisor.keep(content[1])
                return (content[0],)
            if kind == "hung":
                return (content,)
            if kind == "calling":
                process.calling = content
            elif self._on_note:
                self._on_note(content)
        return None

    def _retry(self, attempt: _Attempt[T], hung: bool) -> tuple[Exception] | None:
        lost = attempt.process
        self._retire(lost)
        if lost.calling and lost.in_call:
            message = HANG if hung else f"it ended its process ({lost.ending()})"
            return (Fault("hang" if hung else "died", message, *lost.calling, lost.board.line),)
        if attempt.tries == _TRIES:
            return (Undecided(f"a worker was lost {_TRIES} times ({lost.ending()})"),)
        attempt.tries += 1
        attempt.process = Process(self._job, careful=hung or attempt.tries > 2)
        if hung:  # this try only has to find the input, which is then confirmed
            attempt.patience = min(attempt.patience, 1)
        with contextlib.suppress(OSError):
            attempt.process.pipe.send(attempt.task)
        return None


def pool_for(
    job: Callable[[T], R], supervisor: Supervisor, on_note: Callable[[Any], None] | None = None
) -> "Pool[T, R] | ClusterPool[T, R]":
    """Local workers, or the cluster if the user named one."""
    if supervisor.scheduler is None:
        return Pool(job, supervisor, on_note)
    from auditor.workers.cluster import ClusterPool

    return ClusterPool(job, supervisor, on_note)


def isolated(
    action: Callable[[], R],
    supervisor: Supervisor,
    on_note: Callable[[Any], None] | None = None,
    *,
    grace: float = 0,
    careful: bool = False,
) -> R:
    """Run `action` in a fresh worker, and return or raise what it does. Raises `Stopped`."""
    with Pool[None, R](lambda _: action(), supervisor, on_note, grace) as pool:
        pool.submit(None, careful)
        _, result = pool.next()
    if isinstance(result, Exception):
        raise result
    return result
