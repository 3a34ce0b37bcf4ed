"""References to problems: a built-in name, `file.py[:name]` or `module:name`."""

import contextlib
import os
import sys
import traceback
from collections.abc import Iterator
from inspect import isabstract
from pathlib import Path
from types import ModuleType

from auditor.model.errors import Undecided, UsageError, described, unknown
from auditor.model.problem import Problem
from auditor.model.problems import PROBLEMS, find_problem, is_built_in
from auditor.runtime.loading.files import load_file, load_module
from auditor.runtime.loading.references import split
from auditor.runtime.mechanism import Mechanism


def load_problem(
    target: str | Problem | type[Problem], seconds: float = 60, folder: Path = Path()
) -> Problem:
    """The name after the colon may be a `Problem`, its class, or a mechanism that solves it."""
    return with_reference(target, seconds, folder)[0]


def with_reference(
    target: str | Problem | type[Problem], seconds: float = 60, folder: Path = Path()
) -> tuple[Problem, str]:
    """The problem, and how a stored file names it: as `file.py:name`, if a file defines it."""
    if not isinstance(target, str):
        problem, kind = _made(target), target if isinstance(target, type) else type(target)
        home = sys.modules.get(kind.__module__)
        is_plain = vars(problem).keys() <= {"name"}  # its class then makes another like it
        offered = _offered(home) if home else {}
        names = [
            name for name, each in offered.items() if each is target or (is_plain and each is kind)
        ]
        if is_built_in(problem) or not (home and names):
            return problem, problem.name
        return problem, _reference(home, names[0], folder)
    where, name = split(target)
    if where.endswith(".py"):
        if not (folder / where).is_file():
            raise UsageError(f"there is no file {where}")
        module, _ = load_file(folder / where, seconds)
    elif name is not None and all(part.isidentifier() for part in where.split(".")):
        module, _ = load_module(where, folder, seconds)
    else:
        return find_problem(target), target
    offered = _offered(module)
    if name is not None:
        if name not in offered:
            raise unknown(f"problem in {where}:", name, offered)
        problem = _made(offered[name])
        return problem, problem.name if is_built_in(problem) else _reference(module, name, folder)
    # A class may need arguments, so an instance that the file has made stands for it.
    kinds = {v if isinstance(v, type) else type(v): key for key, v in offered.items()}
    own = [key for kind, key in kinds.items() if kind not in map(type, PROBLEMS.values())]
    if not own:
        raise UsageError(
            f"{where} defines no subclass of auditor.Problem; a problem is wanted here, such as "
            "voting, and not a rule"
        )
    if len(own) > 1:
        raise UsageError(f"{where} holds {', '.join(own)}; name one, as in {where}:{own[0]}")
    return _made(offered[own[0]]), _reference(module, own[0], folder)


def _reference(module: ModuleType, name: str, folder: Path) -> str:
    file = vars(module).get("__file__")
    return f"{Path(os.path.relpath(file, folder)).as_posix() if file else module.__name__}:{name}"


@contextlib.contextmanager
def blaming_problem(problem: Problem) -> Iterator[None]:
    """Turn what a method of a user's problem raises into a `UsageError` that names the method."""
    try:
        yield
    except (Undecided, UsageError, MemoryError):
        raise
    except Exception as error:
        frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
        own = [f.f_code.co_name for f in frames if f.f_locals.get("self") is problem]
        if not own or problem in PROBLEMS.values():
            raise
        raise UsageError(f"{type(problem).__name__}.{own[-1]} failed: {described(error)}") from None


def _offered(module: ModuleType) -> dict[str, Problem | type[Problem]]:
    found = {k: v.problem if isinstance(v, Mechanism) else v for k, v in vars(module).items()}
    return {
        name: value
        for name, value in found.items()
        if isinstance(value, Problem)
        or (isinstance(value, type) and issubclass(value, Problem) and value is not Problem)
    }


def _made(problem: Problem | type[Problem]) -> Problem:
    try:
        return find_problem(problem)
    except TypeError as error:
        advice = "" if isabstract(problem) else "; name an instance of it"
        raise UsageError(f"the problem cannot be made: {error}{advice}") from None
