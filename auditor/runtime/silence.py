"""Keeping what a user's module prints out of our output."""

import contextlib
import functools
import os
import sys
import warnings
from collections.abc import Iterator
from typing import TextIO


@functools.cache
def nowhere() -> TextIO:
    # A module may keep the stream that it finds, as a logging handler does, so it stays open.
    return open(
        os.open(os.devnull, os.O_WRONLY), "w", encoding="utf-8", errors="replace", closefd=False
    )


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    with contextlib.ExitStack() as undo:
        for descriptor, stream in ((1, sys.__stdout__), (2, sys.__stderr__)):
            with contextlib.suppress(OSError, ValueError):
                if stream:
                    stream.flush()
                saved = os.dup(descriptor)
                undo.callback(os.close, saved)
                undo.callback(os.dup2, saved, descriptor)
                undo.callback(stream.flush if stream else int)
                os.dup2(nowhere().fileno(), descriptor)
        undo.enter_context(warnings.catch_warnings(action="ignore"))
        undo.enter_context(contextlib.redirect_stdout(nowhere()))
        undo.enter_context(contextlib.redirect_stderr(nowhere()))
        yield
