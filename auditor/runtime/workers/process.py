"""One worker process, seen from the parent: a fork of it, or a new interpreter."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from multiprocessing.connection import Connection

from auditor.model.calls import Call
from auditor.model.errors import UsageError
from auditor.runtime.keeper import may_have_lost_threads
from auditor.runtime.subprocesses import Lifeline, ending_of, fork, kill_below
from auditor.runtime.workers import child, status
from auditor.runtime.workers.status import Usage

# A slow call among so many first ones is taken to compile or load something.
_FIRST_CALLS = 100
_SLOW_START = 0.5


class Process:
    pid: int
    status: status.SharedStatus

    def __init__(self, names_inputs: bool, known: child.HeldObjects) -> None:
        """Start the process. With `names_inputs`, it sends each input before it makes the call."""
        if os.name != "posix":
            raise UsageError("auditor needs Linux, macOS or WSL to supervise its workers")
        self.names_inputs = names_inputs
        self.known = known
        #: The mechanism and input that it named last.
        self.calling: tuple[str, Call] | None = None
        #: As `subprocess` has it: negative for a signal.
        self.exit_code: int | None = None
        self.started_slowly = False
        #: The longest call that was seen to end, in seconds.
        self.longest_call = 0.0
        self._parent = os.getpid()
        self._lifeline = Lifeline()
        ours, theirs = socket.socketpair()
        for end in ours, theirs:
            end.setblocking(True)  # whatever default timeout the user has set
        self.pipe = Connection(ours.detach())
        try:
            self._start(theirs, self._lifeline.workers_end)
        finally:
            theirs.close()
            os.close(self._lifeline.workers_end)
        self.usage = Usage(self.pid)
        self._counted = self._ticks = self._first_tick = 0
        self._looked = time.monotonic()
        self._stuck = 0.0

    def _start(self, pipe: socket.socket, lifeline: int) -> None:
        raise NotImplementedError

    def _reap(self, wait: bool) -> None:
        raise NotImplementedError

    def may_miss_threads(self) -> bool:
        """Whether it may be waiting for a thread that only its parent has."""
        return False

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # a dead worker is noticed when it is read from
            self.pipe.send(message)

    @property
    def in_call(self) -> bool:
        return self.status.ticks[0] % 2 == 1

    def new_runs(self) -> int:
        counted, self._counted = self._counted, (self.status.ticks[0] + 1) // 2
        return self._counted - counted

    def stuck_for(self) -> float:
        """How long the worker has been inside one call of the mechanism."""
        ticks, now = self.status.ticks[0], time.monotonic()
        if ticks == self._ticks and ticks % 2:
            # A long gap means that this process was suspended too, which is no fault of the call.
            self._stuck += min(now - self._looked, 0.25)
        else:
            is_early = self._ticks - self._first_tick < 2 * _FIRST_CALLS
            self.started_slowly |= is_early and self._stuck > _SLOW_START
            self.longest_call, self._stuck = max(self.longest_call, self._stuck), 0.0
        self._ticks, self._looked = ticks, now
        return self._stuck

    def has_died(self) -> bool:
        if self.exit_code is None:
            self._reap(wait=False)
        return self.exit_code is not None

    def is_available(self) -> bool:
        """A fork inherits its parent's records of workers, but may not use them."""
        return os.getpid() == self._parent and not self.has_died()

    def start_afresh(self) -> None:
        """Note that the worker loads the mechanism anew, so that its next call is a first one."""
        self.started_slowly, self._first_tick = False, self.status.ticks[0]

    def kill(self) -> None:
        """End the worker, and whatever the mechanism started in it."""
        if self.pipe.closed or os.getpid() != self._parent:
            return
        if self.exit_code is None:
            kill_below(self.pid)
            with contextlib.suppress(OSError):
                os.kill(self.pid, signal.SIGKILL)
        with contextlib.suppress(OSError):
            os.killpg(self.pid, signal.SIGKILL)
        self.pipe.close()
        self._lifeline.cut()
        if self.exit_code is None:
            self._reap(wait=True)

    def ending(self) -> str:
        return ending_of(self.exit_code or 0)


class ForkedProcess(Process):
    """A copy of this process. It starts at once, and inherits any job, even a notebook's."""

    def __init__(self, job: child.Job, names_inputs: bool, known: child.HeldObjects) -> None:
        self._job = job
        self._had_threads = threading.active_count() > 1 or may_have_lost_threads()
        super().__init__(names_inputs, known)

    def _start(self, pipe: socket.socket, lifeline: int) -> None:
        self.status = status.SharedStatus()
        self.pid = fork()
        if self.pid == 0:
            self.pipe.close()
            ours = Connection(pipe.detach())
            child.serve(ours, self.status, lifeline, self.names_inputs, self._job, self.known)

    def _reap(self, wait: bool) -> None:
        try:
            pid, status = os.waitpid(self.pid, 0 if wait else os.WNOHANG)
        except ChildProcessError:
            pid, status = self.pid, 0
        self.exit_code = os.waitstatus_to_exitcode(status) if pid else None

    def may_miss_threads(self) -> bool:
        return self._had_threads or Usage(os.getpid()).threads() > 1


class Interpreter(Process):
    """A new Python, which must be sent its jobs. Unlike `multiprocessing`, it runs no script."""

    def __init__(self, names_inputs: bool, hash_seed: str | None = None) -> None:
        # Like forks, the workers of one command should all have one hash seed.
        ours = os.environ.get("PYTHONHASHSEED", "")
        self._hash_seed = hash_seed or (ours if ours.isdigit() else "0")
        super().__init__(names_inputs, {})

    def _start(self, pipe: socket.socket, lifeline: int) -> None:
        with status.nameless_file() as file:
            self.status = status.SharedStatus(file.fileno())
            self._spawn(pipe.fileno(), file.fileno(), lifeline)

    def _spawn(self, *descriptors: int) -> None:
        script = (
            f"import sys; sys.path[:] = {list(map(str, sys.path))!r}; sys.argv = {sys.argv!r}\n"
            f"from {child.__name__} import serve_as_new_interpreter as serve\n"
            f"serve(*{descriptors}, {self.names_inputs})"
        )
        self._popen = subprocess.Popen(
            [sys.executable, *["-O"] * sys.flags.optimize, "-c", script],
            env={**os.environ, "PYTHONHASHSEED": self._hash_seed},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=descriptors,
            process_group=0,
        )
        self.pid = self._popen.pid

    def _reap(self, wait: bool) -> None:
        self.exit_code = self._popen.wait() if wait else self._popen.poll()
