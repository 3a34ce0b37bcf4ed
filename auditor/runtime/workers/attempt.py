"""Seeing one task through, on workers that may hang, deadlock, die or be killed."""

import os
import signal
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from auditor.model.errors import Fault, Undecided
from auditor.runtime.workers.child import HANG, Job, NotSetUp
from auditor.runtime.workers.launcher import Launcher
from auditor.runtime.workers.process import Process
from auditor.runtime.workers.supervisor import Supervisor

T = TypeVar("T")
#: What the job returned or raised, in a tuple; or `None` while it is still running.
Ending = tuple[Any] | None

_TRIES = 4
_MOST_MEMORY = 1 / 3  # of the machine's, for one worker
_DEADLOCK_SECONDS = 0.5
_DEADLOCK = (
    "it waits for ever in a forked worker, probably for a thread of this process, and it cannot be "
    "sent to a new process ({}); put it in a file, and pass that file's path"
)
# Some libraries end a fork that lacks their threads with one of these.
_ABORTS = (-signal.SIGABRT, -signal.SIGSEGV, -signal.SIGTERM)


class RunningTask(Generic[T]):
    def __init__(
        self,
        job: Job,
        task: T,
        process: Process,
        launcher: Launcher,
        supervisor: Supervisor,
        on_note: Callable[[Any], None] | None,
    ) -> None:
        self.task = task
        self._job = job
        self._launcher = launcher
        self._supervisor = supervisor
        self._on_note = on_note or (lambda _: None)
        self._tries = 1
        self._must_fork = False
        # A fork that seemed deadlocked runs on beside the new worker, as it may only be slow.
        self._stalled_fork: Process | None = None
        self._stalled_notes: list[Any] = []
        self._give_to(process)

    def _give_to(self, process: Process) -> None:
        self.process = process
        process.usage.restart()
        process.send(self.task)

    def _restart(self, names_inputs: bool) -> None:
        supervisor = self._supervisor
        self._give_to(self._launcher.start(self._job, supervisor.subjects, None, names_inputs))

    def abandon(self) -> None:
        self._drop_stalled_fork()
        self._kill_worker()

    def _kill_worker(self) -> None:
        self.process.kill()
        self._supervisor.runs += self.process.new_runs()

    def _drop_stalled_fork(self) -> None:
        if self._stalled_fork:
            self._stalled_fork.kill()
        self._stalled_fork = None

    def look(self) -> Ending:
        try:
            ended = self._look_at_stalled_fork() or self._look_at_worker()
        except (EOFError, OSError):
            ended = self._retry(hung=False)
        self._supervisor.runs += self.process.new_runs()
        if ended:
            self._drop_stalled_fork()
        return ended

    def _look_at_worker(self) -> Ending:
        process, supervisor = self.process, self._supervisor
        died = process.has_died()
        ended = self._read(process, self._on_note)
        stuck = process.stuck_for()
        supervisor.longest_call = max(supervisor.longest_call, process.longest_call)
        if ended and isinstance(ended[0], NotSetUp) and self._stalled_fork:
            self._must_fork, self._launcher.obstacle = True, str(ended[0])
            self._return_to(self._stalled_fork)
            return None
        if ended:
            return ended
        if died and not process.pipe.poll():
            raise EOFError
        process.usage.read(_MOST_MEMORY)
        blocked = process.usage.blocked_for > _DEADLOCK_SECONDS
        if process.usage.memory > _MOST_MEMORY:
            if stuck < 1:
                return (Undecided("it would take too much memory; lower -n"),)
        elif stuck < supervisor.patience:
            # A thread can also be awaited in a busy loop.
            if (blocked or stuck > supervisor.long_call) and self._leaves_fork():
                self._stalled_fork = process
            return None
        elif blocked and self._must_fork:
            return (Undecided(_DEADLOCK.format(self._launcher.obstacle)),)
        else:
            supervisor.expect_a_hang()
        os.kill(process.pid, signal.SIGUSR1)
        # Compiled code that never lets go cannot answer the signal.
        return self._read(process, self._on_note, 0.4) or self._retry(hung=True)

    def _look_at_stalled_fork(self) -> Ending:
        if (fork := self._stalled_fork) is None:
            return None
        fork.usage.read(_MOST_MEMORY)
        try:
            ended = self._read(fork, self._stalled_notes.append)
        except (EOFError, OSError):
            ended = None
        fork.stuck_for()
        if ended:
            self._return_to(fork)
        elif fork.usage.memory > _MOST_MEMORY:
            self._drop_stalled_fork()
        return ended

    def _return_to(self, fork: Process) -> None:
        self._kill_worker()
        self.process, self._stalled_fork = fork, None
        self._launcher.fork_again()
        for message in self._stalled_notes:
            self._on_note(message)

    def _read(self, process: Process, on_note: Callable[[Any], None], seconds: float = 0) -> Ending:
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
            elif kind == "code":
                self._supervisor.journal.tie_to(content)
            else:
                on_note(content)
        return None

    def _leaves_fork(self) -> bool:
        """Give the task to a new interpreter, if its trouble may come from threads left behind."""
        if self._must_fork or not self.process.may_miss_threads():
            return False
        self._must_fork = not self._launcher.stop_forking(self._job)
        if not self._must_fork:
            self._restart(self.process.names_inputs)
        return not self._must_fork

    def _retry(self, hung: bool) -> Ending:
        lost = self.process
        self._kill_worker()
        if lost.exit_code in _ABORTS and self._leaves_fork():
            return None
        if lost.calling and lost.in_call:
            message = HANG if hung else f"it ended its process ({lost.ending()})"
            return (Fault("hang" if hung else "died", message, *lost.calling, lost.status.line),)
        if self._tries == _TRIES:
            return (Undecided(f"a worker was lost {_TRIES} times ({lost.ending()})"),)
        self._tries += 1
        self._restart(names_inputs=hung or self._tries > 2)
        return None
