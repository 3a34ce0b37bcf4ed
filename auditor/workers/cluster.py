"""The same tasks on a Dask cluster. Each runs there in a supervised fork, as it would here."""

import contextlib
import functools
import io
import os
import pickle
import sys
import tempfile
import time
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, Generic, NamedTuple, Self, TypeVar

from auditor.model.errors import Stopped, Undecided, UsageError
from auditor.model.fingerprints import engine_fingerprint, user_files
from auditor.model.problem import Problem
from auditor.model.source import Source, innermost, is_library
from auditor.model.subject import Subject
from auditor.model.tickets import hold, ticket_for
from auditor.model.watch import Sample
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor

T = TypeVar("T")
R = TypeVar("R")

_POLL = 0.02
_CONNECT_SECONDS = 10


class _Parcel(NamedTuple):
    job: bytes
    files: dict[str, bytes]
    engine: str
    patience: float


class _Reply(NamedTuple):
    result: Any
    notes: list[Any]
    runs: int
    samples: list[Sample]


class ClusterPool(Generic[T, R]):
    """Like `Pool`, except that a task's notes arrive when it ends."""

    def __init__(
        self, job: Callable[[T], R], supervisor: Supervisor, on_note: Callable[[Any], None] | None
    ) -> None:
        self._supervisor = supervisor
        self._on_note = on_note
        self._running: dict[Any, T] = {}
        self._threads = 0
        self._count_due = 0.0
        try:
            import distributed
        except ImportError:
            raise UsageError("--scheduler needs Dask: install auditor's `dask` extra") from None
        self._parcel = _pack(job, supervisor)
        seconds = min(_CONNECT_SECONDS, max(supervisor.remaining, 1))
        try:
            self._client: Any = distributed.Client(  # type: ignore[no-untyped-call]
                supervisor.scheduler, timeout=seconds, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise UsageError(f"no Dask scheduler at {supervisor.scheduler}: {error}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(Exception):  # closing also cancels the tasks still running
            self._client.close(timeout=1)

    @property
    def has_room(self) -> bool:
        # A short queue keeps every thread busy, and the tasks close to their order.
        if time.monotonic() > self._count_due:
            self._count_due = time.monotonic() + 2
            with contextlib.suppress(Exception):
                self._threads = sum(self._client.nthreads().values())
        return len(self._running) <= 2 * self._threads

    def submit(self, task: T) -> None:
        self._supervisor.check_time()
        future = self._client.submit(
            _run_on_worker,
            pickle.dumps((self._parcel, pickle.dumps(task), self._supervisor.remaining)),
            key=f"auditor-{os.urandom(8).hex()}",
        )
        self._running[future] = task

    def next(self) -> tuple[T, R | Exception]:
        while True:
            for future in self._running:
                if future.done() and (ended := self._collect(future)):
                    return self._running.pop(future), ended[0]
            self._supervisor.check_time()
            if self._client.status == "closed":
                raise Undecided("the connection to the scheduler was lost")
            time.sleep(_POLL)

    def _collect(self, future: Any) -> tuple[R | Exception] | None:
        try:
            reply: _Reply = pickle.loads(future.result(timeout=1))
        except TimeoutError:  # its worker has just been lost, and Dask runs the task again
            return None
        except (Exception, CancelledError) as error:
            return (Undecided(f"the cluster lost a task: {type(error).__name__}: {error}"),)
        self._supervisor.runs += reply.runs
        self._supervisor.keep(reply.samples)
        for message in reply.notes if self._on_note else ():
            self._on_note(message)  # type: ignore[misc]
        if isinstance(reply.result, Stopped):
            return (Stopped(f"time ran out after {self._supervisor.timeout:g} s"),)
        return (reply.result,)


class _Held:
    """Unpickling this makes a worker hold the problem, for the markets that follow it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def __reduce__(self) -> tuple[object, ...]:
        return hold, (ticket_for(self._problem), self._problem)


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


def _reduce_cached(cached: Any) -> Any:
    """A cached function pickles as its name, which a worker has only if it is a library's."""
    inner = innermost(cached)
    if inner is None or is_library(inner.__code__.co_filename):
        return cached.__reduce__()
    return _cached, (cached.__wrapped__, cached.cache_parameters())


def _pack(job: Callable[..., Any], supervisor: Supervisor) -> _Parcel:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        dispatch_table = cloudpickle.Pickler.dispatch_table.new_child(
            {type(functools.cache(len)): _reduce_cached}
        )

    files: dict[str, bytes] = {}
    try:
        with contextlib.ExitStack() as undo:
            for subject in supervisor.subjects:
                files |= user_files(subject)
                for module in _own_modules(subject):
                    if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                        cloudpickle.register_pickle_by_value(module)
                        undo.callback(cloudpickle.unregister_pickle_by_value, module)
            problems = [_Held(subject.mechanism.problem) for subject in supervisor.subjects]
            Pickler(content := io.BytesIO()).dump((problems, job))
            return _Parcel(content.getvalue(), files, engine_fingerprint(), supervisor.patience)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise UsageError(f"the mechanism cannot be sent to a cluster: {error}") from None


def _own_modules(subject: Subject) -> Iterator[Any]:
    """The user's modules that are imported here, and that a worker may not have."""
    for source in (subject.source, Source(type(subject.mechanism.problem), {})):
        for function in source.functions:
            for value in (sys.modules.get(function.__module__), *source.referents(function)):
                if isinstance(value, ModuleType) and _is_users(value):
                    yield value


def _is_users(module: ModuleType) -> bool:
    name, file = module.__name__, vars(module).get("__file__")
    imported = sys.modules.get(name) is module and name.partition(".")[0] != "auditor"
    return imported and file is not None and not is_library(file)


class _Remote(Supervisor):
    """Also stops when Dask no longer wants the task, as after the command has ended."""

    def check_time(self, grace: float = 0) -> None:
        from distributed import get_worker

        worker: Any = get_worker()
        state = worker.state.tasks.get(worker.get_current_task())
        if state is None or state.state == "cancelled":
            raise Stopped("cancelled")
        super().check_time(grace)


def _run_on_worker(message: bytes) -> bytes:
    parcel, task, seconds = pickle.loads(message)
    supervisor, notes = _Remote(max(seconds - 0.3, 0.1), jobs=1), list[Any]()
    supervisor.patience = parcel.patience
    with tempfile.TemporaryDirectory() as folder:
        for name, content in parcel.files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)

        def work() -> Any:
            if parcel.engine != engine_fingerprint():
                raise UsageError("a cluster worker has another version of auditor or of Python")
            sys.path.insert(0, folder)
            try:
                _, job = pickle.loads(parcel.job)
            except ImportError as error:
                raise UsageError(f"a cluster worker cannot load the mechanism: {error}") from None
            return job(pickle.loads(task))

        try:
            result = isolated(work, supervisor, notes.append)
        except Exception as error:
            result = error
    return pickle.dumps(_Reply(result, notes, supervisor.runs, supervisor.samples))
