"""What can be learnt from a mechanism's code without running it."""

import builtins
import functools
import gc
import os
import sys
import sysconfig
import typing
from collections.abc import Callable, Mapping, Sequence
from types import (
    BuiltinMethodType,
    CodeType,
    FunctionType,
    MappingProxyType,
    MethodType,
    ModuleType,
)
from typing import Any

from auditor.runtime.generators import is_generator
from auditor.runtime.instructions import may_name_global, may_read_local, nested

_OURS = os.path.dirname(os.path.dirname(__file__)) + os.sep
_CATALOG = _OURS + "mechanisms" + os.sep
# The standard library's types that just hold values. Others, such as loggers, lead everywhere.
_HOLDERS = {"argparse", "collections", "functools", "itertools", "operator", "queue", "types"}
_CONTAINERS = (list, tuple, set, frozenset, dict, MappingProxyType)
# A stand-in has these attributes and a list does not, or they have other values.
_TELLING = {"__class__", "__bool__", "__copy__", "__deepcopy__", "__radd__"}
INSPECTS_TYPES = "uses `type` or `id`, or a test like them such as `isinstance` with `typing.List`"
REFLECTION = {"locals", "vars", "eval", "exec", "_getframe", "currentframe", "f_locals"}


@functools.cache
def _standard_library() -> str:
    return sysconfig.get_path("stdlib") + os.sep


@functools.cache
def is_ours(filename: str) -> bool:
    return filename.startswith(_OURS) and not filename.startswith(_CATALOG)


def is_standard(filename: str) -> bool:
    return filename.startswith(_standard_library()) and not _is_installed(filename)


def _is_installed(filename: str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(filename.split(os.sep))


@functools.cache
def is_library(filename: str) -> bool:
    return (
        is_ours(filename)
        or filename.startswith((_standard_library(), "<frozen", "<string>"))
        or _is_installed(filename)
    )


def place(filename: str, line: int | None) -> str:
    """`file:line`, with the file relative to the current folder if it lies below it."""
    short = os.path.relpath(filename) if os.path.isabs(filename) else filename
    return f"{filename if short.startswith('..') else short}:{line}"


def innermost(function: Any) -> FunctionType | None:
    """The Python function inside any wrappers, partials and callable objects."""
    for _ in range(100):
        if hasattr(function, "__wrapped__"):
            function = function.__wrapped__
        elif isinstance(function, functools.partial):
            function = function.func
        elif isinstance(function, MethodType):
            function = function.__func__
        elif isinstance(function, FunctionType):
            return function
        else:
            function = type(function).__call__
    return None


def never_reads(function: Callable[..., Any], name: str) -> bool:
    """Whether it is certain that the function cannot read its parameter `name`."""
    if not isinstance(function, FunctionType) or hasattr(function, "__wrapped__"):
        return False
    return not (may_read_local(function.__code__, name) or Source(function, {}).names & REFLECTION)


def _origin(value: Any) -> str:
    """The name of the module that a value comes from."""
    if issubclass(type(value), ModuleType):
        return str(value.__name__)
    is_code = issubclass(type(value), FunctionType | BuiltinMethodType | type)
    return str((value if is_code else type(value)).__module__)


def _is_third_party(module: str) -> bool:
    top = module.partition(".")[0]
    return top not in sys.stdlib_module_names and top not in ("auditor", "__main__")


def _functions_in(scope: Mapping[str, Any]) -> list[FunctionType]:
    """Code that works out a name as it runs may call any of these."""
    return [value for value in scope.values() if type(value) is FunctionType]


def _tests_by_type(value: Any) -> bool:
    """Whether it is an alias such as `typing.List`, for which `isinstance` calls `type`."""
    if type(value).__module__ != "typing":
        return False
    origin = typing.get_origin(value)
    return origin is list or origin is typing.Union


class Source:
    """The user's own functions that a mechanism can reach by name, and what they refer to."""

    def __init__(self, function: Callable[..., Any], siblings: Mapping[str, ModuleType]) -> None:
        self._function = function
        self._siblings = siblings
        self.main = innermost(function)
        self._file = self.main.__code__.co_filename if self.main else None
        # An installed mechanism's own code is its package, though that lies among the libraries.
        folder = os.path.dirname(self._file or "")
        self._package = folder + os.sep if os.path.isfile(f"{folder}/__init__.py") else None
        self.functions: list[FunctionType] = []
        self.codes: list[CodeType] = []
        #: Random generators that outlive a call.
        self.generators: list[Any] = []
        #: Every value that it can reach, other than numbers and text inside collections.
        self.reached = self._gather(function)
        self.names = {name for code in self.codes for name in code.co_names}

    def __reduce__(self) -> tuple[object, ...]:
        return Source, (self._function, self._siblings)

    def again(self) -> "Source":
        """What it reaches now, with the modules that its calls have imported."""
        return Source(self._function, self._siblings)

    def owns(self, filename: str) -> bool:
        if filename == self._file or not is_library(filename):
            return True
        return self._package is not None and filename.startswith(self._package)

    @property
    def uses_catalog(self) -> bool:
        found = (each for each in self.reached if type(each) is FunctionType)
        return any(str(each.__module__).startswith("auditor.mechanisms.") for each in found)

    @property
    def definition(self) -> str | None:
        code = self.main and self.main.__code__
        return place(code.co_filename, code.co_firstlineno) if code else None

    @functools.cached_property
    def inspects_types(self) -> bool:
        """Whether it can reach `type`, `id` or `__class__`, which tell a stand-in from a list."""
        texts = [value for code in self.codes for value in code.co_consts] + self.reached
        words = self.names | {value for value in texts if type(value) is str}
        if words & _TELLING or any(value is type or value is id for value in self.reached):
            return True
        if "isinstance" in words and (
            self.names & {"List", "Union", "Optional"} or any(map(_tests_by_type, self.reached))
        ):
            return True
        has_builtins = words & {"builtins", "__builtins__"} or any(
            value is builtins for value in self.reached
        )
        if has_builtins and words & {"type", "id"}:
            return True
        names = ("type", "id", "eval", "exec")
        return any(may_name_global(code, name) for code in self.codes for name in names)

    def referents(self, function: FunctionType) -> list[Any]:
        """The globals, closure values, defaults and attributes that `function` can name.

        Also the modules that it might import by one of its names.
        """
        names = [name for code in nested(function.__code__) for name in code.co_names]
        found = [function.__globals__[name] for name in names if name in function.__globals__]
        if "globals" in names:
            found += _functions_in(function.__globals__)
        found += [module for name in names if (module := self._module(name))]
        for cell in function.__closure__ or ():
            try:
                found.append(cell.cell_contents)
            except ValueError:
                continue
        for value in found:  # grows as it goes, to follow `package.module.name`
            if isinstance(value, ModuleType) and self._owns_module(value):
                inside = [vars(value)[name] for name in names if name in vars(value)]
                inside += _functions_in(vars(value)) if {"getattr", "vars"} & {*names} else ()
                found += [new for new in inside if not any(new is old for old in found)]
        defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        return [*found, *defaults, vars(function)]

    def is_from_a_library(self, value: Any) -> bool:
        """Whether it is an installed library's function or class, or an object of such a class."""
        module = self._module(origin) if _is_third_party(origin := _origin(value)) else None
        return module is not None and not self._owns_module(module)

    def _module(self, name: str) -> ModuleType | None:
        return self._siblings.get(name) or sys.modules.get(name)

    def _owns_module(self, module: ModuleType) -> bool:
        filename = vars(module).get("__file__")
        return self.owns(filename) if filename else "__path__" in vars(module)

    def _gather(self, start: Any) -> list[Any]:
        pending, seen = [start], {}
        while pending:
            value = pending.pop()
            if id(value) not in seen:
                seen[id(value)] = value
                pending += self._leads_to(value)
        return list(seen.values())

    def _leads_to(self, value: Any) -> list[Any]:
        kind = type(value)
        if kind is FunctionType:
            if not self.owns(value.__code__.co_filename):
                return list(vars(value).values()) if "__wrapped__" in vars(value) else []
            self.functions.append(value)
            self.codes += nested(value.__code__)
            return self.referents(value)
        if kind in (list, tuple, set, frozenset, dict):
            members = value.values() if kind is dict else value
            return [member for member in members if type(member) not in (int, float, str)]
        if is_generator(value):
            self.generators.append(value)
        if kind is MethodType:
            return [value.__func__, value.__self__]
        if kind is BuiltinMethodType:
            return [value.__self__]
        if kind is property:
            return [value.fget]
        if kind in (staticmethod, classmethod):
            return [value.__func__]
        if issubclass(kind, type):
            return [*vars(value).values(), *value.__bases__] if self._owns_class(value) else []
        if kind is ModuleType:  # it holds all the built-ins, and `referents` takes what is named
            return []
        attributes = {} if issubclass(kind, ModuleType) else getattr(value, "__dict__", {})
        if self._owns_class(kind) or _origin(value) in _HOLDERS or issubclass(kind, _CONTAINERS):
            held = (each for each in gc.get_referents(value) if type(each) not in (int, float, str))
            return [kind, *attributes.values(), *held]
        calls = attributes.values() if _is_third_party(_origin(value)) else ()
        return [attributes.get("__wrapped__"), *(f for f in calls if type(f) is FunctionType)]

    def _owns_class(self, kind: type) -> bool:
        module = self._module(kind.__module__)
        return module is None or kind.__module__ == "__main__" or self._owns_module(module)


class JointSource(Source):
    """All that any of several mechanisms can reach."""

    def __init__(self, parts: Sequence[Source]) -> None:
        self._parts, self.main = parts, None
        for name in ("functions", "codes", "generators", "reached"):
            setattr(self, name, [each for part in parts for each in getattr(part, name)])
        self.names = {name for part in parts for name in part.names}

    def __reduce__(self) -> tuple[object, ...]:
        return JointSource, (self._parts,)

    def again(self) -> Source:
        return JointSource([part.again() for part in self._parts])

    def owns(self, filename: str) -> bool:
        return any(part.owns(filename) for part in self._parts)

    def referents(self, function: FunctionType) -> list[Any]:
        return next(part for part in self._parts if function in part.functions).referents(function)

    def is_from_a_library(self, value: Any) -> bool:
        return all(part.is_from_a_library(value) for part in self._parts)
