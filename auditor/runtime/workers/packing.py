"""Pickling a job, with the user's code in it, for a process that did not inherit it."""

import contextlib
import functools
import io
import sys
import threading
from collections.abc import Callable, Container, Iterator
from concurrent.futures import ThreadPoolExecutor
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from auditor.model.market import Market
from auditor.model.problem import Problem
from auditor.model.problems import PROBLEMS, held_under, hold, key_of
from auditor.model.purpose import Purpose
from auditor.runtime.mechanism import Mechanism
from auditor.runtime.source import innermost, is_library
from auditor.runtime.user_modules import UserModules
from auditor.runtime.workers.child import known_object


class CannotPack(Exception):
    """Something that the job holds cannot be pickled. The message says what."""


def pack(value: object, known: Container[int] = (), *, load_files: bool = True) -> bytes:
    """`known` has the ids of objects that the worker already holds.

    With `load_files`, the worker runs again each file that we loaded, which also repeats whatever
    the file sets up. Any other code of the user's travels with the values that it refers to.
    """
    try:
        with contextlib.ExitStack() as undo:
            held: list[Problem | Purpose] = []
            while True:
                pickler = _Pickler(content := io.BytesIO(), known, load_files, undo)
                pickler.dump(([*map(_Held, held)], value))
                if len(pickler.held) == len(held):
                    return content.getvalue()
                held = list(pickler.held.values())
    except Exception as error:
        raise CannotPack(str(error)) from None


class _Held:
    """Unpickling this makes a worker hold a problem or a purpose, for the markets that follow."""

    def __init__(self, value: Problem | Purpose) -> None:
        self._value = value

    def __reduce__(self) -> tuple[object, ...]:
        return hold, (key_of(self._value), self._value)


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


def _reduce_cached(cached: Any) -> Any:
    """A cached function pickles as its name, which a worker has only if it is a library's."""
    inner = innermost(cached)
    if inner is None or is_library(inner.__code__.co_filename):
        return cached.__reduce__()
    return _cached, (cached.__wrapped__, cached.cache_parameters())


def _code_in(file: str, make: Callable[..., CodeType], arguments: tuple[Any, ...]) -> CodeType:
    return make(*arguments).replace(co_filename=file)


def _reduce_code(code: CodeType) -> Any:
    """cloudpickle leaves out the name of the file, which is how the user's code is recognised."""
    return _code_in, (code.co_filename, *cloudpickle.Pickler.dispatch_table[CodeType](code))


def _reduce_executor(pool: Any) -> Any:
    if hasattr(pool, "_create_worker_context"):  # from Python 3.14 on
        context = pool._create_worker_context()
        return ThreadPoolExecutor, (pool._max_workers, "", context.initializer, context.initargs)
    return ThreadPoolExecutor, (pool._max_workers, "", pool._initializer, pool._initargs)


def _new_lock(reentrant: bool) -> Any:
    return threading.RLock() if reentrant else threading.Lock()


def _module_in(user_modules: UserModules, name: str) -> ModuleType:
    return user_modules.modules[name]


def _defined_by_files() -> Iterator[tuple[object, tuple[Any, ...]]]:
    """Each thing that a loaded file defines, with the way to find it once that is loaded again."""
    for user_modules in list(UserModules.loaded):
        yield user_modules, (user_modules.load_again, ())
        for module_name, module in user_modules.modules.items():
            yield module, (_module_in, (user_modules, module_name))
            for name, value in list(vars(module).items()):
                with contextlib.suppress(Exception):  # a proxy may refuse to be asked
                    if getattr(value, "__module__", None) in user_modules.modules:
                        yield value, (getattr, (module, name))
                    if isinstance(value, Mechanism) and value.__module__ in user_modules.modules:
                        yield value._function, (getattr, (value, "_function"))


def _is_users(module: object) -> bool:
    """Whether it is a module that a worker may lack, or have in another state."""
    if not isinstance(module, ModuleType) or sys.modules.get(module.__name__) is not module:
        return False
    file = vars(module).get("__file__")
    return module.__name__.partition(".")[0] != "auditor" and bool(file) and not is_library(file)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    dispatch_table = cloudpickle.Pickler.dispatch_table.new_child(
        {
            CodeType: _reduce_code,
            type(functools.cache(len)): _reduce_cached,
            # Locks and pools of threads hold nothing that an outcome may depend on.
            type(threading.Lock()): lambda _: (_new_lock, (False,)),
            type(threading.RLock()): lambda _: (_new_lock, (True,)),
            ThreadPoolExecutor: _reduce_executor,
        }
    )

    def __init__(
        self, file: io.BytesIO, known: Container[int], load_files: bool, undo: contextlib.ExitStack
    ) -> None:
        super().__init__(file)
        self._known = known
        self._undo = undo
        self._in_files: dict[int, tuple[Any, ...]] = {}
        for value, way in _defined_by_files() if load_files else ():
            self._in_files.setdefault(id(value), way)
        #: The user's own problems and purposes that were met, by their id.
        self.held: dict[int, Problem | Purpose] = {}

    def reducer_override(self, value: Any) -> Any:
        problem = value.problem if type(value) is Market else value
        if type(value) is Market and value.purpose:
            self.held[id(value.purpose)] = value.purpose
        if issubclass(type(problem), Problem):
            if not any(problem is built_in for built_in in PROBLEMS.values()):
                self.held[id(problem)] = problem
            elif problem is value:
                return held_under, (key_of(problem),)
        if id(value) in self._known:
            return known_object, (id(value),)
        if id(value) in self._in_files:
            return self._in_files[id(value)]
        is_code = issubclass(type(value), FunctionType | type)
        module: Any = sys.modules.get(value.__module__) if is_code else value
        if _is_users(module) and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            self._undo.callback(cloudpickle.unregister_pickle_by_value, module)
        return super().reducer_override(value)
