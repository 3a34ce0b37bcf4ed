"""While a verb works: its progress, and an interrupt as an early deadline."""

import contextlib
import functools
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, ParamSpec, TypeVar

from auditor.report.text import inert, plural, printable
from auditor.runtime.workers.supervisor import OBSERVER, Supervisor

P = ParamSpec("P")
R = TypeVar("R")

_QUIET_SECONDS = 0.7


class Progress:
    """It tells how far a search is. It stays quiet at first, so a quick verb shows nothing."""

    def __init__(self, show: Callable[[str], None], seconds_between: float) -> None:
        self._show, self._seconds_between = show, seconds_between
        self._started, self._process = time.monotonic(), os.getpid()
        self._due = self._started + _QUIET_SECONDS

    def __call__(self, supervisor: Supervisor) -> None:
        # A forked worker inherits this object, and must leave the output to its parent.
        if (now := time.monotonic()) >= self._due and os.getpid() == self._process:
            self._due = now + self._seconds_between
            runs = f"{supervisor.runs:,} {plural('run', supervisor.runs)}"
            tally = f"{supervisor.question}: {runs} in {now - self._started:.0f} s"
            doing = ": ".join(filter(None, [supervisor.topic, supervisor.progress]))
            self._show("\n".join(map(printable, filter(None, [tally, doing]))))


@contextlib.contextmanager
def observed(progress: Progress | None, announce: Callable[[str], None]) -> Iterator[None]:
    """The first interrupt ends the search with what it has covered. A second leaves at once."""

    def interrupt(*_: object) -> None:
        if OBSERVER.interrupted:
            raise KeyboardInterrupt
        OBSERVER.interrupted = True

    OBSERVER.show, OBSERVER.announce = progress, announce
    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        OBSERVER.show, OBSERVER.announce, OBSERVER.interrupted = None, None, False


def note(text: str) -> None:
    with contextlib.suppress(BrokenPipeError):
        sys.stderr.write(inert(printable(f"note: {text}")) + "\n")
        sys.stderr.flush()


@functools.cache
def in_notebook(verb: Callable[P, R]) -> Callable[P, R]:
    """The verb for a Jupyter kernel. Elsewhere the library prints nothing, and Ctrl-C raises."""

    @functools.wraps(verb)
    def watched(*arguments: P.args, **options: P.kwargs) -> R:
        # Only the main thread gets signals, and a verb inside another is watched already.
        if threading.current_thread() is not threading.main_thread() or OBSERVER.announce:
            return verb(*arguments, **options)
        with contextlib.closing(_Output()) as output, observed(Progress(output.show, 0.5), note):
            return verb(*arguments, **options)

    watched.__module__ = "auditor"  # which is where pickle finds it
    return watched


class _Output:
    """One output of the running cell, which is rewritten in place and emptied at the end."""

    _handle: Any = None

    def show(self, text: str) -> None:
        from IPython.display import display

        if self._handle is None:
            self._handle = display({"text/plain": text}, raw=True, display_id=True)
        else:
            self._handle.update({"text/plain": text}, raw=True)

    def close(self) -> None:
        if self._handle is not None:
            self.show("")
