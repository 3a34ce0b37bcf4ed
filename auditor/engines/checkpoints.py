"""Saving how far a search has come, so that a later command can go on from there."""

import contextlib
import hashlib
import json
import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from auditor.evidence.documents import check_header, field, parse_json, read_bytes
from auditor.evidence.store import blaming, write_atomically
from auditor.model.calls import Call
from auditor.model.errors import UsageError
from auditor.model.exact import frozen
from auditor.model.traits import traits_of
from auditor.runtime.fingerprints import code_fingerprint, engine_fingerprint
from auditor.runtime.keeper import unhurried
from auditor.runtime.loaded_code import Loaded, digest_of, found_here, libraries
from auditor.runtime.source import is_library
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import Journal, Supervisor

FORMAT = "auditor-checkpoint"
VERSION = 1

_LEAST_PAUSE = 1.0
_CODE = "loaded code"
_ADVICE = "delete it or name another file"


@contextlib.contextmanager
def checkpointing(
    supervisor: Supervisor, subject: Subject, question: Callable[[], Mapping[str, object]]
) -> Iterator[None]:
    """Back `supervisor.journal` with the file that the user named, if any.

    `question` gives every option that bears on the answer. Its values are compared by `str`.
    """
    if supervisor.checkpoint is None:
        yield
        return
    supervisor.journal = file = _Checkpoint(
        supervisor, subject, {**_calling(subject), **question()}
    )
    try:
        yield
    finally:
        file.write()
        supervisor.journal = Journal()


def _calling(subject: Subject) -> dict[str, object]:
    """How the function is called, where that is not as usual. Its decorator may say so too."""
    usual = traits_of(subject.mechanism.problem).reports, "outcome", False
    stated = zip(("reports", "returns", "global_random"), subject.interface, usual, strict=True)
    return {name: value for name, value, default in stated if value != default}


def _for_this_engine(key: str) -> str:
    # Another release may grow another tree, so it keeps these entries and starts its own.
    return f"{engine_fingerprint()[:16]} {key}"


def _digest(header: Mapping[str, object], searches: dict[str, Any]) -> str:
    content = json.dumps([header, searches], sort_keys=True, default=str)
    return hashlib.sha256(content.encode()).hexdigest()


class _Checkpoint(Journal):
    needs_code = True

    def __init__(
        self, supervisor: Supervisor, subject: Subject, question: Mapping[str, object]
    ) -> None:
        self._supervisor = supervisor
        self._subject = subject
        self._path = Path(os.fspath(supervisor.checkpoint or ""))
        self._header = {
            "format": FORMAT,
            "version": VERSION,
            "question": {name: str(value) for name, value in question.items()},
            "code": code_fingerprint(subject),
        }
        folders = subject.user_modules.folders if subject.user_modules else []
        self._folder = folders[-1] if folders else os.getcwd()
        self._searches: dict[str, Any] = {}
        self._unwritten: dict[str, Callable[[], Any]] = {}
        self._due = 0.0
        if self._path.exists():
            with blaming(self._path):
                self._searches = self._read()
        self._earlier, self._served = set(self._searches), set[str]()
        #: The code that workers loaded, with each file of the user's named from `_folder`.
        self._code = {Loaded(*each) for each in self._searches.get(_for_this_engine(_CODE), ())}
        self._earlier_code = defaultdict[str, set[str]](set)
        for name, path, digest in sorted(self._code):
            self._earlier_code[name].add(digest)
            place = found_here(path) if is_library(path) else os.path.join(self._folder, path)
            if digest_of(place) != digest:
                raise self._other_code(f"{path} changed")
        self.tie_to(libraries())
        # A script is no module by any name, and its rule may reach all that it holds.
        script = subject.source.main and subject.source.main.__code__.co_filename
        if script and not subject.user_modules and (held := digest_of(script)):
            self.tie_to({Loaded("", os.path.abspath(script), held)})
        self.write()

    def _read(self) -> dict[str, Any]:
        document = check_header(parse_json(read_bytes(self._path)), FORMAT, VERSION)
        asked: Any = self._header["question"]
        saved = field(document, "question", dict)
        for name in [*asked, *saved]:
            if saved.get(name) != asked.get(name):
                old, new = (each.get(name, "the default") for each in (saved, asked))
                was = f"{name} was {old}, and is now {new}"
                raise UsageError(f"the checkpoint is for another question ({was}); {_ADVICE}")
        searches, code = field(document, "searches", dict), document.get("code")
        # The catalog changes from release to release, and no other release's work is used.
        is_harmless = self._subject.source.uses_catalog and not any(
            key.startswith(_for_this_engine("")) for key in searches
        )
        if code == code_fingerprint(self._subject, old_flag=True):
            self._header["code"] = code
        if code != self._header["code"] and not is_harmless:
            raise UsageError(f"the checkpoint is for other code: the mechanism changed; {_ADVICE}")
        # Losing one task from the list would turn a partial search into a proof.
        if document.get("digest") != _digest(self._header | {"code": code}, searches):
            raise UsageError(f"the checkpoint is damaged; {_ADVICE}")
        return searches

    def _other_code(self, why: str) -> UsageError:
        return UsageError(f"{self._path}: the checkpoint is for other code: {why}; {_ADVICE}")

    def tie_to(self, code: set[Loaded]) -> None:
        for loaded in code:
            # The same name may now lead to another file, while the old one is as it was.
            digests = self._earlier_code[loaded.name]
            if loaded.name and digests and loaded.digest not in digests:
                raise self._other_code(f"the module {loaded.name} is now another")
            if not is_library(loaded.path):
                loaded = loaded._replace(path=os.path.relpath(loaded.path, self._folder))
            self._code.add(loaded)

    def has_served(self, question: str) -> bool:
        return question in self._served

    def get(self, key: str) -> Any:
        self._collect()
        key = _for_this_engine(key)
        if key not in self._searches:
            return None
        if key in self._earlier:
            self._served.add(self._supervisor.question)
        # These calls are repeated before any verdict, just as if this process had made them.
        self._supervisor.keep(
            [
                (self._subject.reference, Call(profile, tuple(map(Fraction, draws)), seed), outcome)
                for profile, draws, seed, outcome in frozen(self._searches[key]["samples"])
            ]
        )
        return self._searches[key]["state"]

    def put(self, key: str, state: Callable[[], Any]) -> None:
        samples = list(self._supervisor.samples)
        self._unwritten[_for_this_engine(key)] = lambda: {
            "state": state(),
            "samples": [[c.profile, list(map(str, c.draws)), c.seed, o] for _, c, o in samples],
        }
        if time.monotonic() >= self._due:
            self.write()

    def _collect(self) -> None:
        if self._code:
            self._searches[_for_this_engine(_CODE)] = sorted(self._code)
        while self._unwritten:
            key, entry = self._unwritten.popitem()
            self._searches[key] = json.loads(json.dumps(entry()))

    @unhurried()
    def write(self) -> None:
        started = time.monotonic()
        self._collect()
        document = self._header | {
            "digest": _digest(self._header, self._searches),
            "searches": self._searches,
        }
        write_atomically(self._path, json.dumps(document, separators=(",", ":")).encode())
        self._due = time.monotonic() + max(_LEAST_PAUSE, 20 * (time.monotonic() - started))
