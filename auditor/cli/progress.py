"""While a command works: a line of progress on a terminal, and Ctrl-C as an early deadline."""

import contextlib
import signal
import sys
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.live import Live

    from auditor.workers.supervisor import Supervisor

_QUIET_SECONDS = 0.7
_REFRESH_SECONDS = 0.1


class _Line:
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._due = self._started + _QUIET_SECONDS
        self._live: Live | None = None

    def show(self, supervisor: "Supervisor") -> None:
        if (now := time.monotonic()) < self._due:
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        self._due = now + _REFRESH_SECONDS
        if self._live is None:
            # No refreshing thread, because this process forks.
            self._live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        tally = f"{supervisor.question}: {supervisor.runs:,} runs in {now - self._started:.0f} s"
        self._live.update(Text(f"{tally}\n{supervisor.progress}".strip(), "dim"), refresh=True)

    def close(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None


_LINES: list[_Line] = []


def clear() -> None:
    """Take the progress line down, to make way for output. It returns by itself."""
    for line in _LINES:
        line.close()


@contextlib.contextmanager
def watching() -> Iterator[None]:
    """The first Ctrl-C ends the search with what it has covered. A second leaves at once."""
    from auditor.workers.supervisor import OBSERVER

    def interrupt(*_: object) -> None:
        if OBSERVER.interrupted:
            raise KeyboardInterrupt
        OBSERVER.interrupted = True

    _LINES.append(line := _Line())
    OBSERVER.show = line.show if sys.stderr.isatty() else None
    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        OBSERVER.show, OBSERVER.interrupted = None, False
        _LINES.pop().close()
