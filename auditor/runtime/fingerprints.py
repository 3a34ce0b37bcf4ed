"""Which code a verdict rests on, so that saved or distant work can be tied to it."""

import functools
import hashlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from auditor.model.errors import UsageError
from auditor.runtime.instructions import nested
from auditor.runtime.source import Source, is_library
from auditor.runtime.subject import Subject
from auditor.runtime.value_text import ValueText


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


@functools.cache
def engine_fingerprint() -> str:
    """Auditor's own code and the Python version, which together fix the shape of a tree."""
    root = Path(__file__).parent.parent
    # Every file counts, wherever it lies. The catalog is a user's code like any other.
    files = sorted(file for file in root.rglob("*.py") if root / "mechanisms" not in file.parents)
    return _digest([str(sys.version_info[:2]).encode(), *(file.read_bytes() for file in files)])


def user_files(subject: Subject) -> dict[str, bytes]:
    """The user's modules that the mechanism may import, by their path below an import folder."""
    folders = [
        Path(folder) for folder in (subject.user_modules.folders if subject.user_modules else ())
    ]
    loaded = subject.user_modules.modules if subject.user_modules else {}
    names = {name.partition(".")[0] for name in {*subject.source.names, *loaded}}
    pending, found = sorted(names), dict[str, bytes]()
    for name in pending:  # grows as files name further modules
        for folder in folders if name.isidentifier() and name != "auditor" else ():
            for file in [*folder.glob(f"{name}.py"), *(folder / name).rglob("*.py")]:
                if file.is_file() and not is_library(str(file)):
                    content = found.setdefault(
                        file.relative_to(folder).as_posix(), file.read_bytes()
                    )
                    pending += sorted(_names_in(content) - names)
                    names.update(pending)
    return dict(sorted(found.items()))


def check_apart(subjects: Iterable[Subject]) -> None:
    """A cluster worker has one folder of modules, so one rule would run another's code."""
    seen: dict[str, bytes] = {}
    for name, content in (file for subject in subjects for file in user_files(subject).items()):
        if seen.setdefault(name, content) != content:
            raise UsageError(f"each rule has its own {name}, so leave out --scheduler")


def _names_in(content: bytes) -> set[str]:
    try:
        codes = nested(compile(content, "", "exec", dont_inherit=True))
    except (SyntaxError, ValueError):
        return set()
    return {name.partition(".")[0] for code in codes for name in code.co_names}


def code_fingerprint(subject: Subject, old_flag: bool = False) -> str:
    """The mechanism's code, its problem's, and the values and library versions they refer to.

    In a checkpoint of release 0.1, `old_flag` was set if the mechanism used a library.
    """
    mech = subject.mechanism
    as_text = ValueText()
    parts = [as_text(mech._function), as_text(mech.problem), str(old_flag)]
    for source in (subject.source, Source(type(mech.problem), {})):
        files = {function.__code__.co_filename for function in source.functions}
        if (
            subject.user_modules
        ):  # a notebook's or a test's file holds much that is not the mechanism
            parts += sorted(Path(f).read_bytes().hex() for f in files if os.path.isfile(f))
        for function in source.functions:
            parts += map(as_text, (function, *source.referents(function)))
    return _digest(
        [*(part.encode(errors="replace") for part in parts), *user_files(subject).values()]
    )
