"""Which code a verdict rests on, so that saved or distant work can be tied to it."""

import functools
import hashlib
import os
import sys
from collections.abc import Iterable
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from auditor.model.errors import UsageError
from auditor.runtime.instructions import nested
from auditor.runtime.source import Source, is_library
from auditor.runtime.subject import Subject
from auditor.runtime.user_modules import UserModules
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
    own = subject.user_modules or UserModules([])
    loaded = own.modules
    names = {name.partition(".")[0] for name in {*subject.source.names, *loaded}}
    pending, found = sorted(names), dict[str, bytes]()
    for name in pending:  # grows as files name further modules
        for folder in _folders_for(name, own):
            for file in [*folder.glob(f"{name}.py"), *(folder / name).rglob("*.py")]:
                if file.is_file() and not is_library(str(file)):
                    content = found.setdefault(
                        file.relative_to(folder).as_posix(), file.read_bytes()
                    )
                    pending += sorted(_names_in(content) - names)
                    names.update(pending)
    return dict(sorted(found.items()))


def _folders_for(name: str, own: UserModules) -> list[Path]:
    """A project's root counts only for a name that an import would find nowhere else."""
    if not name.isidentifier() or name == "auditor":
        return []
    in_root = own.roots and PathFinder.find_spec(name, own.roots)
    earlier = [*own.folders, *(each for each in sys.path if os.path.abspath(each) not in own.roots)]
    is_last = in_root and not ((spec := PathFinder.find_spec(name, earlier)) and spec.loader)
    return [*map(Path, own.folders), *map(Path, own.roots if is_last else ())]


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
    # A `requires` that is only about sizes changes no saved run.
    criteria: list[Any] = [*filter(None, [mech.feasible, subject.limits_inputs and mech.requires])]
    parts += map(as_text, criteria)
    others = (Source(each, {}) for each in (type(mech.problem), *criteria))
    for source in (subject.source, *others):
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
