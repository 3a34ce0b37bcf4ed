"""References to mechanisms: a catalog name, `file.py[:function]` or `module:function`."""

import importlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from auditor.model.errors import UsageError, unknown
from auditor.model.problem import Problem
from auditor.model.problems import PROBLEMS, find_problem
from auditor.model.purpose import Criterion
from auditor.runtime.loading.files import load_file, load_module
from auditor.runtime.mechanism import Mechanism
from auditor.runtime.source import innermost, is_library
from auditor.runtime.subject import Subject
from auditor.runtime.user_modules import UserModules

Target = str | os.PathLike[str] | Callable[..., Any]
LoadedFiles = dict[Path, tuple[ModuleType, UserModules]]


def catalog() -> dict[str, Mechanism[Any]]:
    module = importlib.import_module("auditor.mechanisms")
    return {name: getattr(module, name) for name in module.__all__}


def split(reference: str) -> tuple[str, str | None]:
    """The file or module, and the function if one is named."""
    where, colon, name = reference.rpartition(":")
    return (where, name) if colon and not reference.endswith(".py") else (reference, None)


def mixed_options(reference: str) -> tuple[str, str | None, bool]:
    """A mixture without the options that may end it, its `--returns`, and its `--global-random`."""
    rest = reference.removesuffix(" --global-random")
    found = re.fullmatch(r"(.*) --returns (\w+)", rest)
    return found[1] if found else rest, found[2] if found else None, rest != reference


def mixed_parts(reference: str) -> list[tuple[str, str]]:
    """The chances and rules of a mixture such as `1/4 a + 3/4 b`. Any other reference has none."""
    first, *rest = re.split(r"(?:^| \+ )(\d+(?:/\d+)?) ", mixed_options(reference)[0])
    return [] if first or len(rest) < 4 else list(zip(rest[::2], rest[1::2], strict=True))


def resolve(
    target: Target,
    problem: str | Problem | None = None,
    *,
    folder: Path = Path(),
    seconds: float = 60,
    assumed: str | None = None,
    files: LoadedFiles | None = None,
) -> Subject:
    """Load `target`. Paths are read, and stored, relative to `folder`.

    A function that is not decorated solves `problem`, or failing that `assumed`. Calls that are
    given the same `files` load each file once.
    """
    stated = None if problem is None else find_problem(problem)
    user_modules = None
    if callable(target):
        function, reference = target, _reference_to(target, folder)
    elif isinstance(target, str | os.PathLike):
        function, reference, user_modules = _load(
            os.fspath(target), folder, seconds, {} if files is None else files
        )
    else:
        raise UsageError(f"a mechanism is a function, a name or a path, not {target!r:.40}")
    again = None if user_modules is None else folder.absolute()
    if isinstance(function, Mechanism):
        if stated is not None and stated.name != function.problem.name:
            raise UsageError(f"{reference} solves {function.problem.name}, not {stated.name}")
        return Subject(function, reference, user_modules, folder=again)
    inner = getattr(function, "func", getattr(function, "__wrapped__", None))
    if stated is None and isinstance(inner, Mechanism):
        stated = inner.problem
    if stated is None and assumed not in PROBLEMS:
        raise UsageError(
            f"{reference} has no @mechanism decorator, so it needs --problem: {', '.join(PROBLEMS)}"
        )
    solves = stated or PROBLEMS[assumed or ""]
    return Subject(
        Mechanism(function, solves), reference, user_modules, decorated=False, folder=again
    )


def load_feasible(
    target: Target, problem: Problem, seconds: float, folder: Path = Path()
) -> Criterion:
    """The function of `--feasible`, under the name by which a file can find it again."""
    if isinstance(target, str) and ":" not in target and not target.endswith(".py"):
        raise UsageError(f"--feasible must name a function, as in quotas.py:{target}")
    subject = resolve(target, problem, folder=folder, seconds=seconds)
    return Criterion(subject.reference, subject.mechanism._function)


def _load(
    text: str, folder: Path, seconds: float, files: LoadedFiles
) -> tuple[Any, str, UserModules | None]:
    where, name = split(text)
    if where.endswith(".py"):
        path = folder / where
        if not path.is_file():
            raise UsageError(f"there is no file {where}")
        module, user_modules = files[path] = files.get(path) or load_file(path, seconds)
        where = Path(os.path.relpath(path, folder)).as_posix()
    elif name is None:
        if text not in catalog():
            if os.sep in text or (folder / f"{text}.py").is_file() or "." in text:
                raise UsageError(f"{text!r} is not file.py, file.py:function or module:function")
            raise unknown("mechanism", text, catalog())
        return catalog()[text], text, None
    elif all(part.isidentifier() for part in where.split(".")):
        module, user_modules = load_module(where, folder, seconds)
    else:
        raise UsageError(f"{where!r} is neither a .py file nor the name of a module")
    name = name or _only_mechanism(module, where)
    found: Any = module
    for part in name.split("."):
        if not hasattr(found, part):
            raise unknown(f"function in {where}:", name, _candidates(module))
        found = getattr(found, part)
    if not callable(found):
        raise UsageError(f"{where}:{name} is not a function")
    if catalog().get(name) is found:
        return found, name, None
    if not where.endswith(".py") and (file := _file_under(vars(module).get("__file__"), folder)):
        where = file
    return found, f"{where}:{name}", user_modules


def _candidates(module: ModuleType) -> list[str]:
    """The likeliest kind that the module has: its mechanisms, its functions, or imported ones."""
    named = {name: v for name, v in vars(module).items() if isinstance(v, Mechanism | FunctionType)}
    own = [name for name, value in named.items() if value.__module__ == module.__name__]
    decorated = [name for name, value in named.items() if isinstance(value, Mechanism)]
    listed = catalog().values()
    return (
        [name for name in decorated if name in own]
        or [name for name in decorated if named[name] not in listed]
        or [name for name in own if not name.startswith("_")]
        or decorated
    )


def _only_mechanism(module: ModuleType, where: str) -> str:
    names = _candidates(module)
    if not names:
        raise UsageError(f"{where} defines no function")
    if len(names) > 1:
        raise UsageError(f"{where} holds {', '.join(names)}; name one, as in {where}:{names[0]}")
    return names[0]


def _file_under(filename: str | None, folder: Path) -> str | None:
    if not filename or is_library(filename) or not filename.endswith(".py"):
        return None
    relative = Path(os.path.relpath(filename, folder))
    return None if relative.parts[0] == ".." else relative.as_posix()


def _reference_to(function: Callable[..., Any], folder: Path) -> str:
    name = getattr(function, "__name__", None)
    if name is not None and catalog().get(name) is function:
        return str(name)
    inner = innermost(function)
    if inner is None:
        return f"{type(function).__module__}:{type(function).__name__}"
    # Only a function that its file offers under this name can be loaded from there again.
    offered = inner.__globals__.get(inner.__qualname__) is function
    file = _file_under(inner.__code__.co_filename, folder) if offered else None
    return f"{file or inner.__module__}:{inner.__name__}"
