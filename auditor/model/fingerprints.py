"""Which code a verdict rests on, so that saved or distant work can be tied to it."""

import functools
import hashlib
import os
import sys
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from auditor.model.source import Source, is_library, nested
from auditor.model.subject import Subject

_DEPTH = 6


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


@functools.cache
def engine_fingerprint() -> str:
    """Auditor's own code and the Python version, which together fix the shape of a tree."""
    root = Path(__file__).parent.parent
    layers = ("model", "explore", "solve", "claims", "workers")
    files = [file for layer in layers for file in sorted((root / layer).rglob("*.py"))]
    return _digest([str(sys.version_info[:2]).encode(), *(file.read_bytes() for file in files)])


def user_files(subject: Subject) -> dict[str, bytes]:
    """The user's modules that the mechanism may import, by their path below an import folder."""
    folders = [Path(folder) for folder in (subject.home.folders if subject.home else ())]
    loaded = subject.home.modules if subject.home else {}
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


def _names_in(content: bytes) -> set[str]:
    try:
        codes = nested(compile(content, "", "exec", dont_inherit=True))
    except (SyntaxError, ValueError):
        return set()
    return {name.partition(".")[0] for code in codes for name in code.co_names}


def code_fingerprint(subject: Subject) -> str:
    """The mechanism's code, its problem's, and the values and library versions they refer to."""
    mech = subject.mechanism
    parts = [_spelled(mech._function, _DEPTH), _spelled(mech.problem, _DEPTH)]
    for source in (subject.source, Source(type(mech.problem), {})):
        files = {function.__code__.co_filename for function in source.functions}
        if subject.home:  # a notebook's or a test's file holds much that is not the mechanism
            parts += sorted(Path(f).read_bytes().hex() for f in files if os.path.isfile(f))
        for function in source.functions:
            parts += [_spelled(value, _DEPTH) for value in (function, *source.referents(function))]
    return _digest(
        [*(part.encode(errors="replace") for part in parts), *user_files(subject).values()]
    )


def _constants(kind: type) -> dict[str, Any]:
    """The attributes of a user's class and its bases."""
    files = {
        base: getattr(sys.modules.get(base.__module__), "__file__", "") for base in kind.__mro__
    }
    own = [
        b for b, file in files.items() if b.__module__ != "builtins" and not is_library(file or "")
    ]
    return {k: v for b in own[::-1] for k, v in vars(b).items() if not k.startswith(("__", "_abc"))}


def _spelled(value: Any, depth: int) -> str:
    """A value as text that is the same in every process."""
    if value is None or isinstance(value, int | float | str | bytes | Fraction | range):
        return repr(value)
    if isinstance(value, CodeType):
        return f"{value.co_code!r}{value.co_names}{_spelled(value.co_consts, _DEPTH)}"
    if isinstance(value, FunctionType):
        return f"{value.__qualname__}{_spelled(value.__code__, depth)}"
    if isinstance(value, ModuleType):
        return f"{value.__name__} {vars(value).get('__version__')}"
    if isinstance(value, type):
        return value.__qualname__ + (_spelled(_constants(value), depth - 1) if depth > 0 else "")
    if depth == 0:
        return type(value).__name__
    if isinstance(value, functools.partial):
        value = (value.func, value.args, value.keywords)
    elif isinstance(value, dict):
        value = [part for item in value.items() for part in item]
    elif hasattr(value, "tolist"):
        value = [value.tolist()]
    elif hasattr(value, "__self__"):
        value = [getattr(value, "__name__", ""), value.__self__]
    if isinstance(value, list | tuple | set | frozenset):
        members = [_spelled(member, depth - 1) for member in value]
        return str(sorted(members) if isinstance(value, set | frozenset) else members)
    slots = _constants(type(value)) | {
        name: getattr(value, name, None) for name in getattr(value, "__slots__", ())
    }
    return type(value).__name__ + _spelled({**getattr(value, "__dict__", {}), **slots}, depth - 1)
