"""The same tasks on a Dask cluster."""

import contextlib
import functools
import importlib.util
import os
import pickle
import re
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, Generic, Self, TypeVar

from auditor.model.errors import (
    Fault,
    Interrupted,
    Stopped,
    Undecided,
    UsageError,
    described,
    text_of,
)
from auditor.runtime.fingerprints import engine_fingerprint, user_files
from auditor.runtime.source import is_library
from auditor.runtime.workers import remote
from auditor.runtime.workers.supervisor import Supervisor

T = TypeVar("T")
R = TypeVar("R")

_POLL = 0.02
_CONNECT_SECONDS = 10
_SECONDS_TO_ANSWER = 1
# A task is text, so that a scheduler or worker with any Python, or without auditor, can open it.
_ENTRY = f"__import__('importlib').import_module({remote.__name__!r}).run(engine, message)"
_OTHER_VERSION = "a cluster worker has another version of auditor or of Python; install the same"
_NO_MODULE = re.compile(r"ModuleNotFoundError: No module named '(\w+)")


class ClusterPool(Generic[T, R]):
    """Like `Pool`, except that a task's notes arrive when it ends."""

    def __init__(
        self, job: Callable[[T], R], supervisor: Supervisor, on_note: Callable[[Any], None] | None
    ) -> None:
        from auditor.runtime.workers.packing import CannotPack, pack

        self._supervisor = supervisor
        self._on_note = on_note
        self._running: dict[Any, T] = {}
        self._threads: int | None = None
        self._count_due = 0.0
        self._counting: Future[Any] | None = None
        try:
            self._job = pack(job, load_files=False)
        except CannotPack as error:
            raise UsageError(f"the mechanism cannot be sent to a cluster: {error}") from None
        self._files = {k: v for each in supervisor.subjects for k, v in user_files(each).items()}
        self._client = _connect(supervisor)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        _close(self._client)  # this also cancels the tasks still running

    def _count_threads(self) -> int | None:
        if time.monotonic() > self._count_due and not self._counting:
            self._count_due, self._counting = time.monotonic() + 2, _aside(self._client.nthreads)
            wait([self._counting], _SECONDS_TO_ANSWER)
        if self._counting and self._counting.done():
            with contextlib.suppress(Exception):
                self._threads = sum(self._counting.result().values())
            self._counting = None
        return self._threads

    @property
    def has_room(self) -> bool:
        # A short queue keeps every thread busy, and the tasks close to their order.
        return len(self._running) <= 2 * (self._count_threads() or 0)

    def submit(self, task: T) -> None:
        supervisor = self._supervisor
        supervisor.check_time()
        times = supervisor.remaining, supervisor.patience, supervisor.long_call
        request = remote.Request(
            self._job, self._files, pickle.dumps(task), *times, supervisor.journal.needs_code
        )
        scope = {"engine": engine_fingerprint(), "message": pickle.dumps(request)}
        key = f"auditor-{os.urandom(8).hex()}"
        self._running[self._client.submit(functools.partial(eval, _ENTRY, scope), key=key)] = task

    def next(self) -> tuple[T, R | Exception]:
        while True:
            for future in self._running:
                if future.done() and (ended := self._collect(future)):
                    return self._running.pop(future), ended[0]
            self._check_time()
            if self._client.status == "closed":
                raise Undecided("the connection to the scheduler was lost")
            time.sleep(_POLL)

    def _check_time(self) -> None:
        """A cluster may start its workers only once it has tasks, so we wait for them."""
        supervisor = self._supervisor
        try:
            supervisor.check_time()
        except Stopped as stop:
            if self._count_threads() == 0:
                raise Undecided(
                    f"{stop}: the scheduler has no workers; "
                    f"start one with `dask worker {supervisor.scheduler}`"
                ) from None
            if self._counting and not isinstance(stop, Interrupted):
                raise Undecided(f"{stop}: the scheduler has stopped answering") from None
            raise

    def _collect(self, future: Any) -> tuple[R | Exception] | None:
        from asyncio import CancelledError

        try:
            seconds = max(self._supervisor.remaining, 0) + _SECONDS_TO_ANSWER
            content = _aside(lambda: future.result(timeout=1)).result(min(seconds, 10**6))
        except TimeoutError:  # its worker has just been lost, and Dask runs the task again
            return None
        except ModuleNotFoundError as error:
            ours = str(error).startswith("No module named 'auditor.")
            return (UsageError(_OTHER_VERSION) if ours else remote.lacking(_missing(error)),)
        except (Exception, CancelledError) as error:
            lost = Undecided(f"the cluster lost a task: {described(error)}")
            return (_other_versions(self._client) or lost,)
        if content is None:
            return (UsageError(_OTHER_VERSION),)
        reply: remote.Reply = pickle.loads(content)
        self._supervisor.runs += reply.runs
        self._supervisor.keep(reply.samples)
        # Another machine has its own builds of the libraries, and this one's stand for them.
        code = {
            each for each in reply.code if not is_library(each.path) or os.path.exists(each.path)
        }
        self._supervisor.journal.tie_to(code)
        for message in reply.notes if self._on_note else ():
            self._on_note(message)  # type: ignore[misc]
        return (self._as_seen_here(reply.result),)

    def _as_seen_here(self, result: R | Exception) -> R | Exception:
        if isinstance(result, Stopped):
            return self._supervisor.timed_out()
        if isinstance(result, Fault):
            if result.cause == "hang":
                self._supervisor.expect_a_hang()
            missing = _NO_MODULE.search(result.message)
            if missing and importlib.util.find_spec(missing[1]):
                return remote.lacking(missing[1])
        return result


def _aside(action: Callable[[], T]) -> Future[T]:
    """Dask waits for ever on a scheduler that is silent, so it is called in a thread."""
    future = Future[T]()

    def run() -> None:
        try:
            future.set_result(action())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def _missing(error: ModuleNotFoundError) -> str | None:
    found = _NO_MODULE.search(f"ModuleNotFoundError: {error}")
    return found[1] if found else error.name


def _connect(supervisor: Supervisor) -> Any:
    if supervisor.has_met_scheduler:
        supervisor.check_time()
    try:
        import distributed
    except ImportError:
        raise UsageError("--scheduler needs Dask: install auditor's `dask` extra") from None
    address, seconds = supervisor.scheduler, min(_CONNECT_SECONDS, max(supervisor.remaining, 1))
    # It is made in two steps, since one that fails to connect must be closed too.
    client: Any = object.__new__(distributed.Client)
    try:
        with warnings.catch_warnings(action="ignore"):  # versions are named if they do harm
            start = functools.partial(client.__init__, timeout=seconds, set_as_default=False)
            _aside(lambda: start(address)).result(seconds + _SECONDS_TO_ANSWER)
        supervisor.has_met_scheduler = True
        return client
    except Exception as error:
        _close(client)
        if supervisor.has_met_scheduler:  # what has been decided so far must not be lost
            raise Undecided("the scheduler has stopped answering") from None
        if isinstance(error, OSError | ValueError):
            raise UsageError(
                f"no Dask scheduler at {address}: {text_of(error) or 'no answer'}"
            ) from None
        raise UsageError(
            f"the scheduler at {address} does not work with the Dask that is here "
            f"({described(error)}); install the same version everywhere"
        ) from None


def _close(client: Any) -> None:
    with contextlib.suppress(Exception):
        _aside(lambda: client.close(timeout=1)).result(_SECONDS_TO_ANSWER)
    client.status = "closed"  # or Dask tries again at exit, for much longer and with a traceback


def _other_versions(client: Any) -> UsageError | None:
    """The error to give if the cluster has another Dask or Python than we have."""
    with contextlib.suppress(Exception):
        found = _aside(client.get_versions).result(2 * _SECONDS_TO_ANSWER)
        for place in (found["scheduler"], *found["workers"].values()):
            for name in ("python", "dask", "distributed"):
                ours, theirs = (each["packages"][name] for each in (found["client"], place))
                if ours.split(".")[:2] != theirs.split(".")[:2]:
                    return UsageError(
                        f"the cluster has {name} {theirs}, and this machine has {ours}; "
                        "install the same version everywhere"
                    )
    return None
