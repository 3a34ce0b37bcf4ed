"""A task on a Dask worker. It runs there in a supervised process, as a local one does."""

import pickle
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from auditor.model.errors import Stopped, UsageError, described
from auditor.runtime.fingerprints import engine_fingerprint
from auditor.runtime.loaded_code import Loaded, libraries
from auditor.runtime.watch import Sample
from auditor.runtime.workers.local import isolated
from auditor.runtime.workers.status import needing_a_temporary_folder
from auditor.runtime.workers.supervisor import Journal, Supervisor

_SECONDS_TO_REPORT_A_HANG = 3


class Request(NamedTuple):
    job: bytes
    #: The user's modules that the job may import, by their path.
    files: dict[str, bytes]
    task: bytes
    seconds: float
    patience: float
    long_call: float
    needs_code: bool


class Reply(NamedTuple):
    result: Any
    notes: list[Any]
    runs: int
    samples: list[Sample]
    code: set[Loaded]


class _Relay(Journal):
    """It holds what a worker has loaded, for the reply."""

    def __init__(self, needs_code: bool) -> None:
        self.needs_code, self.code = needs_code, set[Loaded]()

    def tie_to(self, code: set[Loaded]) -> None:
        self.code |= code


class _Remote(Supervisor):
    """Also stops when Dask no longer wants the task, as after the command has ended."""

    def check_time(self, grace: float = 0) -> None:
        from distributed import get_worker

        worker: Any = get_worker()
        state = worker.state.tasks.get(worker.get_current_task())
        if state is None or state.state == "cancelled":
            raise Stopped("cancelled")
        super().check_time(grace)


def run(engine: str, message: bytes) -> bytes | None:
    """The pickled `Reply` to a pickled `Request`, or `None` if the sender has other code than ours.

    Every release must keep this function's name and arguments, to be able to say so.
    """
    if engine != engine_fingerprint():
        return None
    request: Request = pickle.loads(message)
    supervisor, notes = _Remote(max(request.seconds - 0.3, 0.1), jobs=1), list[Any]()
    in_time = max(request.seconds - _SECONDS_TO_REPORT_A_HANG, request.long_call)
    supervisor.patience = min(request.patience, in_time)
    supervisor.journal = relay = _Relay(request.needs_code)
    if request.needs_code:
        libraries()  # what Dask itself has loaded is none of the mechanism's code
    with needing_a_temporary_folder():
        scratch = tempfile.TemporaryDirectory()
    with scratch as folder:
        for name, content in request.files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        try:
            result = isolated(lambda: _work(request, folder), supervisor, notes.append)
        except Exception as error:
            result = error
    # The files that were sent along are already part of what a checkpoint is tied to.
    code = {each for each in relay.code if not each.path.startswith(folder)}
    return pickle.dumps(Reply(result, notes, supervisor.runs, supervisor.samples, code))


def _work(request: Request, folder: str) -> Any:
    sys.path.insert(0, folder)
    try:
        _, job = pickle.loads(request.job)
    except ModuleNotFoundError as error:
        raise lacking(error.name) from None
    except Exception as error:
        raise UsageError(
            f"a cluster worker cannot load the mechanism ({described(error)}); "
            "install the same versions of its libraries there"
        ) from None
    try:
        return job(pickle.loads(request.task))
    except ModuleNotFoundError as error:  # one of our own dependencies
        raise lacking(error.name) from None


def lacking(module: str | None) -> UsageError:
    return UsageError(f"a cluster worker has no module {module!r}; install it on every worker")
