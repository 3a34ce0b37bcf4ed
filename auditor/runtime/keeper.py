"""Keeping the clock and the exit status of a command out of reach of a user's code.

That code must be imported, and may end its process or never return. So the process that the shell
started only watches, as the keeper, and a fork of it runs the command. Before a risky block the
command leaves a sleeping copy of itself, a standby. If it dies in the block or overstays, the
keeper wakes the standby, which carries on as if the block had raised `Lost`.

The library has no keeper, and there all of this does nothing.
"""

import _thread
import contextlib
import math
import mmap
import os
import select
import signal
import struct
import time
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto

from auditor.runtime.subprocesses import adopt_orphans, end_once_closed, ending_of, fork, kill_below

_POLL = 0.05
#: For exit handlers, once the command has finished or been interrupted twice.
_SECONDS_TO_LEAVE = 1.0
_MESSAGE = struct.Struct("iid")  # its kind, a process and a number
_SHARED_BYTES = 256


class Lost(BaseException):
    """The process ended in a `survivable` block, or else overstayed and was killed."""

    def __init__(self, ending: str | None) -> None:
        #: Such as "exit code 0". It is `None` if time ran out.
        self.ending = ending
        where = "outside any call of the mechanism"
        super().__init__(
            f"the process ended {where} ({ending}), so there is no verdict"
            if ending
            else f"time ran out in work {where}, which had to be killed"
        )


class _Kind(IntEnum):
    STANDS_BY = auto()
    DISMISSED = auto()
    ALLOWED = auto()
    PAUSED = auto()
    FINISHED = auto()


class _Link:
    """What the keeper shares with the command and its standbys."""

    def __init__(self) -> None:
        self.keepers_ear, self._mouth = os.pipe()
        self.lifeline, self.keepers_hold = os.pipe()
        self._shared = mmap.mmap(-1, _SHARED_BYTES)
        #: The process that runs the command, as far as this one knows.
        self.command = 0
        self.was_a_standby = False

    def tell(self, kind: _Kind, number: float = 0, pid: int = 0) -> None:
        with contextlib.suppress(OSError):  # a user's code has closed it, and so gets no verdict
            os.write(self._mouth, _MESSAGE.pack(kind, pid, number))

    def wake(self, pid: int, ending: str | None) -> None:
        self._shared[8:] = (ending or "").encode().ljust(_SHARED_BYTES - 8)
        struct.pack_into("i", self._shared, 0, pid)

    def sleep(self) -> str | None:
        """Until the keeper wakes this process, with the ending of the one that it replaces."""
        while struct.unpack_from("i", self._shared) != (os.getpid(),):
            if select.select([self.lifeline], [], [], _POLL)[0]:
                os._exit(0)
        return self._shared[8:].decode().strip() or None

    def take_command(self) -> None:
        self.command = os.getpid()
        end_once_closed(self.lifeline, self.command)


_link: _Link | None = None


def _own_link() -> _Link | None:
    """Workers inherit it, but may not use it."""
    return _link if _link and _link.command == os.getpid() else None


def _tell(kind: _Kind, number: float = 0) -> None:
    if link := _own_link():
        link.tell(kind, number)


def split() -> int | None:
    """Gives `None` in the command and, once that has ended, its exit status in the keeper.

    The keeper raises `Lost` if the command did not `finish` and left no standby.
    """
    global _link
    if not hasattr(os, "fork"):
        return None
    link = _Link()
    adopt_orphans()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    # Ctrl-C goes to both processes and `kill` to one, so the command takes only what is passed on.
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    signal.signal(signal.SIGUSR2, lambda *_: _thread.interrupt_main())
    if pid := fork():
        return _Keeper(link, pid).watch()
    os.close(link.keepers_ear)
    os.close(link.keepers_hold)
    (_link := link).take_command()
    return None


def finish(status: int) -> bool:
    """Nothing else gives the keeper an exit status. The result says whether there is a keeper."""
    _tell(_Kind.FINISHED, status)
    return _link is not None


@contextlib.contextmanager
def survivable(seconds: float) -> Iterator[None]:
    """Raises `Lost`, with nothing of the block done, if that kills the process or takes longer."""
    if (link := _own_link()) is None:
        yield
        return
    if (standby := fork()) == 0:
        ending = link.sleep()
        link.was_a_standby = True
        link.take_command()
        raise Lost(ending)
    link.tell(_Kind.STANDS_BY, seconds, standby)
    try:
        yield
    finally:
        if _own_link():  # and not a copy that a user's code forked
            link.tell(_Kind.DISMISSED)
            with contextlib.suppress(OSError):  # after a loss it is the keeper's child
                os.kill(standby, signal.SIGKILL)
                os.waitpid(standby, 0)


def beyond(timeout: float) -> float:
    """How long a block may take that ends by itself at `timeout`, and then draws conclusions."""
    return 4 + 1.05 * (timeout if timeout > 0 else 0)


def allow(seconds: float) -> None:
    """Give each open block so much longer."""
    _tell(_Kind.ALLOWED, seconds)


@contextlib.contextmanager
def unhurried() -> Iterator[None]:
    """Stop the clocks, while results are written to a reader or a disk that may be slow."""
    _tell(_Kind.PAUSED, 1)
    try:
        yield
    finally:
        _tell(_Kind.PAUSED, -1)


def may_have_lost_threads() -> bool:
    return _link is not None and _link.was_a_standby


@dataclass
class _Standby:
    pid: int
    seconds_left: float


class _Keeper:
    def __init__(self, link: _Link, pid: int) -> None:
        self._link, self._pid = link, pid
        self._standbys: list[_Standby] = []
        self._pauses = self._interrupts = 0
        self._status: int | None = None
        self._leave_at = math.inf
        self._is_tidy = True

    def watch(self) -> int:
        signal.signal(signal.SIGINT, self._pass_on)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        try:
            while not self._has_ended():
                pass
        finally:
            if not self._is_tidy:
                kill_below(os.getpid())
        return 128 + signal.SIGINT if self._status is None else self._status

    def _pass_on(self, *_: object) -> None:
        self._interrupts += 1
        if self._interrupts == 2:
            self._leave_at = time.monotonic() + _SECONDS_TO_LEAVE
        self._signal(self._pid, signal.SIGUSR2)

    def _has_ended(self) -> bool:
        started = time.monotonic()
        self._listen(_POLL if self._status is None else _POLL / 50)
        for standby in () if self._pauses else self._standbys:
            # A long gap means that the command was suspended too.
            standby.seconds_left -= min(time.monotonic() - started, 10 * _POLL)
        ending = self._ending()
        if time.monotonic() > self._leave_at:
            self._is_tidy = False
            return True
        if ending is None and all(standby.seconds_left > 0 for standby in self._standbys):
            return False
        if ending is None:
            self._signal(self._pid, signal.SIGKILL)
        self._listen(0)
        if self._status is None:
            self._replace(ending)
            return False
        return True

    def _listen(self, seconds: float) -> None:
        while select.select([self._link.keepers_ear], [], [], seconds)[0]:
            kind, pid, number = _MESSAGE.unpack(os.read(self._link.keepers_ear, _MESSAGE.size))
            seconds = 0
            if kind == _Kind.STANDS_BY:
                self._standbys.append(_Standby(pid, number))
            elif kind == _Kind.DISMISSED:
                self._standbys.pop()
            elif kind == _Kind.PAUSED:
                self._pauses += int(number)
            elif kind == _Kind.FINISHED:
                self._status, self._leave_at = int(number), time.monotonic() + _SECONDS_TO_LEAVE
            else:
                for standby in self._standbys:
                    standby.seconds_left += number

    def _ending(self) -> str | None:
        """How the command's process has ended, if it has. Orphans are reaped on the way."""
        with contextlib.suppress(ChildProcessError):
            while (ended := os.waitpid(-1, os.WNOHANG))[0]:
                if ended[0] == self._pid:
                    return ending_of(os.waitstatus_to_exitcode(ended[1]))
        # Only on Linux does a standby become our child.
        return None if self._signal(self._pid, 0) else "no status is known"

    def _replace(self, ending: str | None) -> None:
        """Wake the standby of the outermost block that has overstayed, or else of the innermost."""
        self._is_tidy, self._pauses = False, 0
        while any(standby.seconds_left <= 0 for standby in self._standbys[:-1]):
            self._signal(self._standbys.pop().pid, signal.SIGKILL)
        if not self._standbys:
            raise Lost(ending)
        self._pid = self._standbys.pop().pid
        self._link.wake(self._pid, ending)

    @staticmethod
    def _signal(pid: int, number: int) -> bool:
        try:
            os.kill(pid, number)
        except OSError:
            return False
        return True
