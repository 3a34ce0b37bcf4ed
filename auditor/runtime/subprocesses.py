"""Ending the processes that a user's code starts, so that none outlives the command."""

import atexit
import contextlib
import os
import select
import signal
import sys
import threading
import warnings
import weakref
from collections.abc import Iterator
from typing import Any

with contextlib.suppress(ImportError):  # here, or else each worker would load them again
    import ctypes
    import fcntl

_PR_SET_CHILD_SUBREAPER = 36


class Lifeline:
    """A pipe that only the parent holds open. The system closes it however the parent ends."""

    def __init__(self) -> None:
        self.workers_end, ours = os.pipe()
        self._ours = open(ours, "wb", buffering=0)  # noqa: SIM115
        _LIFELINES.add(self)

    def cut(self) -> None:
        self._ours.close()


_LIFELINES: weakref.WeakSet[Lifeline] = weakref.WeakSet()


def _let_go_of_lifelines() -> None:
    for lifeline in list(_LIFELINES):
        lifeline.cut()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_let_go_of_lifelines)


def fork() -> int:
    """Without the warning about threads, which `Pool` looks after."""
    with warnings.catch_warnings(action="ignore"):
        return os.fork()


def end_with(lifeline: int) -> None:
    """Lead a new process group, all of which is killed once the pipe `lifeline` closes."""
    os.set_inheritable(lifeline, False)
    os.setpgid(0, 0)
    adopt_orphans()
    end_once_closed(lifeline, -os.getpid())


def adopt_orphans() -> None:
    """They become our children, so that `kill_below` finds those outside our group."""
    if sys.platform == "linux":
        with contextlib.suppress(NameError, OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def end_once_closed(lifeline: int, target: int) -> None:
    """`target` is this process or, if negative, its group."""
    if sys.platform == "linux":
        with contextlib.suppress(NameError, OSError, AttributeError):
            # The kernel sends the signal, so this works while compiled code holds the interpreter.
            fcntl.fcntl(lifeline, fcntl.F_SETOWN, target)
            fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
            fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
            (closed := select.poll()).register(lifeline)
            if not closed.poll(0):
                return

    def wait() -> None:
        os.read(lifeline, 1)
        os.kill(target, signal.SIGKILL)

    threading.Thread(target=wait, daemon=True).start()


def ending_of(code: int) -> str:
    """`code` is as `subprocess` has it: negative for a signal."""
    return f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"


def _may_have_children(pid: int) -> bool:
    """A quick look, since psutil reads the list of all processes."""
    try:
        for thread in os.listdir(f"/proc/{pid}/task"):
            with open(f"/proc/{pid}/task/{thread}/children", "rb") as children:
                if children.read(1):
                    return True
    except OSError:
        return True
    return False


def _below(pid: int) -> list[Any]:
    if not _may_have_children(pid):
        return []
    import psutil

    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []


def kill_below(pid: int) -> None:
    """Kill all that a running process has started, in whatever group or session."""
    for process in _below(pid):
        with contextlib.suppress(Exception):  # it has ended by itself
            process.kill()


_STARTED_ON_IMPORT: list[Any] = []


@contextlib.contextmanager
def ending_at_exit() -> Iterator[None]:
    """Processes that this block starts are told to end when this one does."""
    before = _below(os.getpid())
    try:
        yield
    finally:
        _STARTED_ON_IMPORT.extend(each for each in _below(os.getpid()) if each not in before)


@atexit.register
def _end_those_started_on_import() -> None:
    for process in _STARTED_ON_IMPORT:
        with contextlib.suppress(Exception):  # it has ended by itself
            for each in (*process.children(recursive=True), process):
                each.terminate()
