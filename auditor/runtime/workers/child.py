"""The inside of a worker process."""

import contextlib
import copyreg
import faulthandler
import gc
import io
import os
import pickle
import signal
import sys
import traceback
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from types import FrameType
from typing import Any, NamedTuple, NoReturn

from auditor.model.errors import (
    Fault,
    NeedsPlainLists,
    NeedsSeeds,
    ReadsFloats,
    Undecided,
    UsageError,
)
from auditor.runtime.determinism.entropy import Entropy
from auditor.runtime.lines import running_line
from auditor.runtime.loaded_code import TRACKER
from auditor.runtime.subprocesses import end_with
from auditor.runtime.user_modules import UserModules
from auditor.runtime.watch import WATCH
from auditor.runtime.workers.status import SharedStatus

HANG = "it did not return: it loops for ever, or one call needs a longer --timeout"
EXPECTED = (Fault, NeedsPlainLists, NeedsSeeds, ReadsFloats, Undecided, UsageError)

Job = Callable[[Any], Any]
#: The parent's objects that a worker holds too, by their id in the parent.
HeldObjects = dict[int, Any]


class NotSetUp(Undecided):
    """A worker could not unpack its job."""


class PackedJob(NamedTuple):
    """Tells a worker that the tasks after this are for another job."""

    content: bytes
    folder: str
    recursion_limit: int


_parent: tuple[Connection, SharedStatus] | None = None
_known: HeldObjects = {}


def known_object(key: int) -> Any:
    return _known[key]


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
        _tell_code()
        _send(_parent[0], "note", message)


def telling_code(job: Job, task: object) -> object:
    """Do the task, and tell the parent which code was loaded before it gets the result."""
    if _parent is None:
        return job(task)
    TRACKER.start()
    try:
        return job(task)
    finally:
        _tell_code()


def _tell_code() -> None:
    if _parent is not None and TRACKER.is_on:
        _send(_parent[0], "code", TRACKER.news())


def mark_line(where: str) -> None:
    """Record the user's line that is about to run, in case the process does not survive it."""
    if _parent is not None:
        _parent[1].line = where


def serve(
    pipe: Connection,
    status: SharedStatus,
    lifeline: int,
    names_inputs: bool,
    job: Job | None,
    known: HeldObjects,
) -> NoReturn:
    """Answer tasks until the pipe closes. With `names_inputs`, send each input before a call."""
    global _parent, _known
    try:
        _parent, _known, me = (pipe, status), known, os.getpid()
        end_with(lifeline)
        _detach()
        signal.signal(signal.SIGUSR1, lambda _, frame: _report_hang(pipe, frame))
        entropy = Entropy()
        while True:
            WATCH.start(status.ticks, entropy, (lambda: _announce(pipe)) if names_inputs else None)  # type: ignore[arg-type]
            while not isinstance(task := pipe.recv(), PackedJob):
                assert job is not None
                result = _result(job, task)
                if os.getpid() != me:  # a copy that the mechanism forked
                    os._exit(0)
                try:
                    _send(pipe, "done", (result, WATCH.take_samples()))
                except Exception:
                    _send(pipe, "done", (_bug(), []))
            job = _unpack(task)
            entropy.forget()
    finally:
        os._exit(0)


def serve_as_new_interpreter(pipe: int, status: int, lifeline: int, names_inputs: bool) -> NoReturn:
    shared = SharedStatus(status)
    os.close(status)
    os.set_inheritable(pipe, False)
    serve(Connection(pipe), shared, lifeline, names_inputs, None, {})


def _result(job: Job, task: object) -> object:
    try:
        return job(task)
    except EXPECTED as error:
        return error
    except MemoryError:
        return Undecided("memory ran out")
    except Exception:
        return _bug()


def _bug() -> RuntimeError:
    return RuntimeError(f"a worker failed:\n{traceback.format_exc()}")


def _unpack(packed: PackedJob) -> Job:
    global _known
    try:
        UserModules.deactivate()
        os.chdir(packed.folder)
        _allow_recursion(packed.recursion_limit)
        _, (_known, job) = pickle.loads(packed.content)
    except Exception as error:
        reason = NotSetUp(f"the mechanism could not be set up in a new process: {error}")
        return lambda _: reason
    return job  # type: ignore[no-any-return]


def _allow_recursion(limit: int) -> None:
    """The mechanism gets a normal allowance of recursion, however deep the caller was."""
    sys.setrecursionlimit(limit + sum(1 for _ in traceback.walk_stack(None)))


def _detach() -> None:
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    faulthandler.disable()
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    sys.stdin = open(0, closefd=False)  # noqa: SIM115
    sys.stdout = sys.stderr = open(1, "w", errors="replace", closefd=False)  # noqa: SIM115
    sys.dont_write_bytecode = True
    warnings.simplefilter("ignore")
    _allow_recursion(sys.getrecursionlimit())
    # The tree has no cycles, so frequent collections would only cost time.
    gc.freeze()
    gc.set_threshold(200_000, 20, 20)


def _announce(pipe: Connection) -> None:
    if WATCH.current is not None:
        rule, describe = WATCH.current
        _send(pipe, "calling", (rule.reference, describe()))


def _report_hang(pipe: Connection, frame: FrameType | None) -> None:
    # This leaves without raising, as the mechanism might swallow an exception. It waits to be
    # killed, so that the parent can still find the processes that it has started.
    if WATCH.current is not None:
        rule, describe = WATCH.current
        frames = (frame, *sys._current_frames().values())
        where = next(filter(None, (running_line(rule.source, each) for each in frames)), None)
        _send(pipe, "hung", Fault("hang", HANG, rule.reference, describe(), where))
        with contextlib.suppress(EOFError, OSError):
            pipe.recv_bytes()
        os._exit(0)
