"""While a command works: a line of progress on a terminal, and Ctrl-C as an early deadline."""

import contextlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.live import Live

_REFRESH_SECONDS = 0.1


class _Line:
    _live: "Live | None" = None

    def show(self, text: str) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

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
        self._live.update(Text(text, "dim"), refresh=True)

    def close(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None


_LINE = _Line()


def clear() -> None:
    """Take the progress line down, to make way for output. It returns by itself."""
    _LINE.close()


def restore_cursor() -> None:
    """A process that is killed leaves it hidden, at the end of its progress line."""
    if sys.stderr.isatty():
        print("\x1b[?25h", file=sys.stderr)


@contextlib.contextmanager
def watching() -> Iterator[None]:
    from auditor.api.watching import Progress, note, observed

    def announce(text: str) -> None:
        clear()
        note(text)

    progress = Progress(_LINE.show, _REFRESH_SECONDS) if sys.stderr.isatty() else None
    with contextlib.closing(_LINE), observed(progress, announce):
        yield
