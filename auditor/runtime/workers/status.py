"""Memory that a worker shares with its parent, which can read it even after the worker has died."""

import mmap

SIZE = 1024


class SharedStatus:
    def __init__(self, path: str | None = None) -> None:
        """Without a `path`, of a file of `SIZE` bytes, only a fork can share it."""
        if path is None:
            self._memory = mmap.mmap(-1, SIZE)
        else:
            with open(path, "r+b") as file:
                self._memory = mmap.mmap(file.fileno(), SIZE)
        #: `ticks[0]` rises as a call of the mechanism starts and as it ends.
        self.ticks = memoryview(self._memory)[:8].cast("Q")

    @property
    def line(self) -> str | None:
        """The user's line that was about to run, if the worker marks them."""
        return self._memory[8:].partition(b"\0")[0].decode(errors="replace") or None

    @line.setter
    def line(self, where: str) -> None:
        text = where.encode(errors="replace")[-1000:] + b"\0"
        self._memory[8 : 8 + len(text)] = text
