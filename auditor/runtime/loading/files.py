"""Running a user's module: quietly, within a time limit, and with its faults named."""

import contextlib
import functools
import importlib
import math
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from auditor.model.errors import LoadError, UsageError, described
from auditor.runtime.determinism.entropy import noting_draws
from auditor.runtime.keeper import Lost, survivable
from auditor.runtime.loading.roots import project_roots
from auditor.runtime.silence import silenced
from auditor.runtime.source import is_library, place
from auditor.runtime.subprocesses import ending_at_exit
from auditor.runtime.user_modules import UserModules


class _TooSlow(BaseException):
    pass


@contextlib.contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def again(frame: FrameType, event: str, _: object) -> Any:
        if event == "line" and not is_library(frame.f_code.co_filename):
            raise _TooSlow
        return again

    def ring(_: int, frame: FrameType | None) -> None:
        # Raising once more from the next line gets out of a loop around a bare `except:`.
        for running, _line in traceback.walk_stack(frame):
            if running.f_code.co_filename == __file__:
                break
            running.f_trace = again
        sys.settrace(again)
        raise _TooSlow

    started, tracer = time.monotonic(), sys.gettrace()
    handler = signal.signal(signal.SIGALRM, ring)
    pending, _ = signal.setitimer(signal.ITIMER_REAL, min(max(seconds, 1), 10**6), 0.1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        sys.settrace(tracer)
        if pending:
            signal.setitimer(signal.ITIMER_REAL, max(pending - (time.monotonic() - started), 0.01))


@contextlib.contextmanager
def _loading(label: str, seconds: float, user_modules: UserModules) -> Iterator[None]:
    # Cached bytecode is keyed by whole seconds and size, so it could hide a quick, small edit.
    caching, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    importlib.invalidate_caches()
    folder = os.getcwd()
    try:
        # The time limit names the line. Only the keeper can end a call into compiled code.
        survived = survivable(max(seconds, 1) + 1)
        with survived, contextlib.chdir(folder), silenced(), _time_limit(seconds):
            with ending_at_exit(), noting_draws() as sources:
                yield
            user_modules.import_draws = sources
            user_modules.working_folder = None if os.getcwd() == folder else os.getcwd()
    except (KeyboardInterrupt, _NoSuchModule):
        raise
    except BaseException as error:
        raise LoadError(_why(label, error) + user_modules.where_it_looked(error)) from None
    finally:
        sys.dont_write_bytecode = caching


def _why(label: str, error: BaseException) -> str:
    where = label
    for frame, line in traceback.walk_tb(error.__traceback__):
        if not is_library(frame.f_code.co_filename):
            where = place(frame.f_code.co_filename, line)
    cause = described(error)
    if isinstance(error, SyntaxError) and error.filename:
        where, cause = place(error.filename, error.lineno), f"{type(error).__name__}: {error.msg}"
    elif isinstance(error, SystemExit):
        cause = 'it calls sys.exit; put scripts under `if __name__ == "__main__":`'
    elif isinstance(error, Lost) and error.ending:
        cause = f"it ended its process ({error.ending})"
    elif isinstance(error, _TooSlow | Lost):
        cause = "it was still running when time ran out"
    return f"{where}: the file does not load: {cause}"


def load_file(path: Path, seconds: float) -> tuple[ModuleType, UserModules]:
    """Run the file afresh. One inside a package is loaded as part of that package."""
    path = Path(os.path.abspath(path))
    root, packages = path.parent, list[str]()
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root, packages = root.parent, [root.name, *packages]
    folders = [str(root), *([str(path.parent)] if packages else [])]
    user_modules = UserModules(folders, project_roots(root))
    # A lone file gets a name of its own: as `matching.py` it must not replace the library.
    stem = [] if path.stem == "__init__" and packages else [path.stem]
    name = ".".join([*packages, *stem]) if packages else f"_audited_{path.stem}"
    with user_modules, _loading(place(str(path), 1), seconds, user_modules):
        if packages:
            importlib.import_module(".".join(packages))
        module = sys.modules.get(name) if packages else None
        if module is None:
            module = sys.modules[name] = ModuleType(name)
            module.__file__, module.__package__ = str(path), ".".join(packages)
            exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    _record(user_modules, functools.partial(load_file, path))
    return module, user_modules


class _NoSuchModule(UsageError):
    pass


def load_module(name: str, folder: Path, seconds: float) -> tuple[ModuleType, UserModules]:
    """Import a module as `python -m` would from `folder`."""
    user_modules = UserModules([os.path.abspath(folder)], project_roots(folder.resolve()))
    with user_modules, _loading(name, seconds, user_modules):
        try:
            module = importlib.import_module(name)
        except ModuleNotFoundError as error:
            if not f"{name}.".startswith(f"{error.name}."):
                raise
            looked = user_modules.where_it_looked(error)
            raise _NoSuchModule(f"there is no module named {name!r}{looked}") from None
    _record(user_modules, functools.partial(load_module, name, folder.absolute()))
    return module, user_modules


_Loader = Callable[[float], tuple[ModuleType, UserModules]]


def _record(user_modules: UserModules, load: _Loader) -> None:
    files = [vars(module).get("__file__") for module in user_modules.modules.values()]
    stamps = {file: _stamp(file) for file in files if file}
    user_modules.load_again = functools.partial(_load_again, load, stamps)
    UserModules.loaded.add(user_modules)


def _stamp(file: str) -> tuple[int, int] | None:
    try:
        return (status := os.stat(file)).st_mtime_ns, status.st_size
    except OSError:
        return None


def _load_again(load: _Loader, stamps: dict[str, tuple[int, int] | None]) -> UserModules:
    for file, stamp in stamps.items():
        if _stamp(file) != stamp:
            raise LoadError(f"{os.path.basename(file)} has changed since it was loaded")
    return load(math.inf)[1]  # the parent keeps the clock
