"""The command's standard streams, which may be closed, full, or read by someone who leaves."""

import contextlib
import io
import os
import select
import sys
from collections.abc import Iterator
from typing import Any, TextIO

from auditor.model.errors import UsageError
from auditor.runtime.silence import nowhere

_RESERVED: list[TextIO] = []


class _Stream(io.FileIO):
    def write(self, data: Any, /) -> int:
        try:
            while (written := super().write(data)) is None:  # someone has made it non-blocking
                select.select([], [self], [])
            return written
        except OSError as error:
            silence(self.fileno())
            # If the reader has left, the exit status must still be the verdict's.
            if self.fileno() == 1 and not isinstance(error, BrokenPipeError):
                raise UsageError(f"cannot write the output: {error.strerror}") from None
            return len(data)


def silence(descriptor: int) -> None:
    if (null := os.open(os.devnull, os.O_RDWR)) != descriptor:
        os.dup2(null, descriptor)
        os.close(null)


def open_closed_streams() -> None:
    """Or else the next file to be opened would take the place of one."""
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            silence(descriptor)


def prepare_streams() -> None:
    for descriptor, name in enumerate(["stdout", "stderr"], 1):
        if (old := getattr(sys, name)) is getattr(sys, f"__{name}__"):  # unless it is redirected
            if old:
                old.flush()
            buffered = io.BufferedWriter(_Stream(descriptor, "w", closefd=False))
            encoding = old and old.encoding
            text = io.TextIOWrapper(buffered, encoding, "backslashreplace", line_buffering=True)
            setattr(sys, name, text)


def output() -> TextIO:
    """Standard output, even while `sys.stdout` leads nowhere."""
    return _RESERVED[-1] if _RESERVED else sys.stdout


@contextlib.contextmanager
def reserved_output() -> Iterator[None]:
    """What a user's problem or thread prints must not get into our output."""
    _RESERVED.append(sys.stdout)
    try:
        with contextlib.redirect_stdout(nowhere()):
            yield
    finally:
        _RESERVED.pop()
