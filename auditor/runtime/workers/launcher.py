"""How one command gets its workers.

A fork is cheap and exact, so it comes first. But it has none of its parent's threads, and may wait
for one for ever. Once one seems to, or where there is no fork, new interpreters are used.
Those are slow to start, and so is a mechanism that compiles on its first call, so such workers are
kept and sent further jobs.
"""

import multiprocessing
import os
import sys
import weakref
from collections.abc import Sequence

from auditor.model.errors import UsageError
from auditor.runtime.source import is_library
from auditor.runtime.subject import Subject
from auditor.runtime.workers.child import HeldObjects, Job, PackedJob
from auditor.runtime.workers.process import ForkedProcess, Interpreter, Process


def _forks_are_allowed() -> bool:
    method = multiprocessing.get_start_method(allow_none=True)
    return hasattr(os, "fork") and method in (None, "fork")


def _kill(kept: dict[Process, str | None]) -> None:
    while kept:
        kept.popitem()[0].kill()


class Launcher:
    def __init__(self, hash_seed: str | None = None) -> None:
        self._hash_seed = hash_seed
        self._forks = hash_seed is None and _forks_are_allowed()
        #: Why the last job that should have gone to a new interpreter could not.
        self.obstacle: str | None = None
        # Idle workers, each with the purpose for which it has paid for a slow first call, if any.
        self._kept: dict[Process, str | None] = {}
        weakref.finalize(self, _kill, self._kept)

    def start(
        self, job: Job, subjects: Sequence[Subject], purpose: str | None, names_inputs: bool
    ) -> Process:
        """A worker for `job`. Only one that served the same `purpose` has called the mechanism."""
        known = _parts_of(subjects)
        idle = [] if names_inputs else [each for each in self._kept if each.is_available()]
        for process in idle:
            warm = (
                purpose and self._kept[process] == purpose and known.keys() <= process.known.keys()
            )
            if warm and (packed := self._pack(job, process.known, process.known)):
                return self._assign(process, packed, process.known)
        if not self._forks:
            if packed := self._pack(job, known, {}):
                spare = next((each for each in idle if self._kept[each] is None), None)
                process = spare or Interpreter(names_inputs, self._hash_seed)
                self._assign(process, packed, known)
                process.start_afresh()
                return process
            if not hasattr(os, "fork"):
                raise UsageError(f"the mechanism cannot be sent to a worker: {self.obstacle}")
        return ForkedProcess(job, names_inputs, known)

    def release(self, process: Process, subjects: Sequence[Subject], purpose: str | None) -> None:
        """Take back a worker that has finished its tasks."""
        # Under another hash seed the calls are only repeated, so the file need not be loaded again.
        if (process.started_slowly or self._hash_seed) and purpose and subjects:
            self._kept[process] = purpose
        elif isinstance(process, Interpreter) and not any(map(_is_installed, subjects)):
            self._kept[process] = None
        else:
            process.kill()

    def stop_forking(self, job: Job) -> bool:
        """Use new interpreters from now on, if `job` can be sent to one."""
        if self._pack(job, {}, {}) is None:
            return False
        self._forks = False
        return True

    def fork_again(self) -> None:
        """The fork that seemed deadlocked has finished, or no other worker can do its job."""
        self._forks = _forks_are_allowed()

    def _pack(self, job: Job, known: HeldObjects, held: HeldObjects) -> PackedJob | None:
        from auditor.runtime.workers.packing import CannotPack, pack

        try:
            return PackedJob(pack((known, job), held), os.getcwd(), sys.getrecursionlimit())
        except CannotPack as error:
            self.obstacle = str(error)
            return None

    def _assign(self, process: Process, packed: PackedJob, known: HeldObjects) -> Process:
        self._kept.pop(process, None)
        process.known = known
        process.send(packed)
        return process


def _parts_of(subjects: Sequence[Subject]) -> HeldObjects:
    """The objects that hold a mechanism's state, which a kept worker must go on using."""
    parts: list[object] = []
    for subject in subjects:
        mechanism, source = subject.mechanism, subject.source
        parts += (subject, mechanism, mechanism._function, source, *source.functions)
        parts += [subject.user_modules] if subject.user_modules else []
    return {id(part): part for part in parts}


def _is_installed(subject: Subject) -> bool:
    """An installed module is imported only once, so a later job would meet its state."""
    main = subject.source.main
    if main is None or str(main.__module__).startswith("auditor."):
        return False
    return is_library(main.__code__.co_filename) and os.path.isfile(main.__code__.co_filename)
