"""The inside of a worker process."""

import contextlib
import copyreg
import faulthandler
import gc
import io
import mmap
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from types import FrameType
from typing import Any, NoReturn

from auditor.model.entropy import Entropy
from auditor.model.errors import Fault, NeedsPlainLists, NeedsSeeds, Undecided, UsageError
from auditor.model.lines import running_line
from auditor.model.watch import WATCH

HANG = "it did not return: it loops for ever, or one call needs a longer --timeout"
EXPECTED = (Fault, NeedsPlainLists, NeedsSeeds, Undecided, UsageError)


class Board:
    """Memory shared with the parent, which can read it even after the worker has died."""

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, 1024)
        self.ticks = memoryview(self._memory)[:8].cast("Q")

    @property
    def line(self) -> str | None:
        return self._memory[8:].partition(b"\0")[0].decode(errors="replace") or None

    @line.setter
    def line(self, where: str) -> None:
        text = where.encode(errors="replace")[-1000:] + b"\0"
        self._memory[8 : 8 + len(text)] = text


_parent: tuple[Connection, Board] | None = None


def _send(pipe: Connection, kind: str, content: object) -> None:
    # Importing Dask makes errors pickle their tracebacks, which may be too deep to pickle.
    pickler = pickle.Pickler(message := io.BytesIO())
    reducers = copyreg.dispatch_table.items()
    pickler.dispatch_table = {of: how for of, how in reducers if not issubclass(of, BaseException)}
    pickler.dump((kind, content))
    pipe.send_bytes(message.getbuffer())


def note(message: object) -> None:
    """Send a partial result to the parent, which keeps it even if time then runs out."""
    if _parent is not None:
        _send(_parent[0], "note", message)


def mark_line(where: str) -> None:
    """Record the user's line that is about to run, in case the process does not survive it."""
    if _parent is not None:
        _parent[1].line = where


def serve(
    job: Callable[[Any], Any], pipe: Connection, board: Board, parent: int, careful: bool
) -> NoReturn:
    """Answer tasks until the pipe closes. A `careful` worker names each input before the call."""
    global _parent
    try:
        _parent = pipe, board
        _detach(parent)
        WATCH.ticks = board.ticks  # type: ignore[assignment]
        WATCH.entropy = Entropy()
        WATCH.announce = (lambda: _announce(pipe)) if careful else None
        WATCH.take_samples()
        signal.signal(signal.SIGUSR1, lambda _, frame: _report_hang(pipe, frame))
        me = os.getpid()
        while True:
            task = pipe.recv()
            try:
                result = job(task)
            except EXPECTED as error:
                result = error
            except MemoryError:
                result = Undecided("memory ran out")
            except Exception:
                result = _bug()
            if os.getpid() == me:  # not a copy that the mechanism forked
                try:
                    _send(pipe, "done", (result, WATCH.take_samples()))
                except Exception:
                    _send(pipe, "done", (_bug(), []))
    finally:
        os._exit(0)


def _bug() -> RuntimeError:
    return RuntimeError(f"a worker failed:\n{traceback.format_exc()}")


def _detach(parent: int) -> None:
    os.setpgid(0, 0)
    _die_with(parent)
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    faulthandler.disable()
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    sys.stdin = open(0, closefd=False)  # noqa: SIM115
    sys.stdout = sys.stderr = open(1, "w", errors="replace", closefd=False)  # noqa: SIM115
    sys.dont_write_bytecode = True
    warnings.simplefilter("ignore")
    # The mechanism gets a normal allowance of recursion, however deep the caller was.
    sys.setrecursionlimit(sys.getrecursionlimit() + sum(1 for _ in traceback.walk_stack(None)))
    # The tree has no cycles, so frequent collections would only cost time.
    gc.freeze()
    gc.set_threshold(200_000, 20, 20)


def _die_with(parent: int) -> None:
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            set_parent_death_signal = 1
            if ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL) == 0:
                if os.getppid() != parent:
                    os._exit(0)
                return

    def wait_for_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(0)

    threading.Thread(target=wait_for_parent, daemon=True).start()


def _announce(pipe: Connection) -> None:
    if WATCH.current is not None:
        rule, describe = WATCH.current
        _send(pipe, "calling", (rule.reference, describe()))


def _report_hang(pipe: Connection, frame: FrameType | None) -> None:
    # This leaves without raising: the mechanism might swallow an exception.
    if WATCH.current is not None:
        rule, describe = WATCH.current
        fault = Fault("hang", HANG, rule.reference, describe(), running_line(rule.source, frame))
        _send(pipe, "hung", fault)
        os._exit(0)
