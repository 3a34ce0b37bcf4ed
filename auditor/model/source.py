"""What can be learnt from a mechanism's code without running it."""

import dis
import functools
import gc
import os
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from types import (
    BuiltinMethodType,
    CodeType,
    FunctionType,
    MappingProxyType,
    MethodType,
    ModuleType,
)
from typing import Any

from auditor.model.entropy import is_generator

_OURS = os.path.dirname(os.path.dirname(__file__)) + os.sep
_CATALOG = _OURS + "mechanisms" + os.sep
# The standard library's types that just hold values. Others, such as loggers, lead everywhere.
_HOLDERS = {"argparse", "collections", "functools", "itertools", "operator", "queue", "types"}
_CONTAINERS = (list, tuple, set, frozenset, dict, MappingProxyType)
REFLECTION = {"locals", "vars", "eval", "exec", "_getframe", "currentframe", "f_locals"}


@functools.cache
def _standard_library() -> str:
    return sysconfig.get_path("stdlib") + os.sep


@functools.cache
def is_ours(filename: str) -> bool:
    return filename.startswith(_OURS) and not filename.startswith(_CATALOG)


@functools.cache
def is_library(filename: str) -> bool:
    return (
        is_ours(filename)
        or filename.startswith((_standard_library(), "<frozen", "<string>"))
        or not {"site-packages", "dist-packages"}.isdisjoint(filename.split(os.sep))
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


def nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def never_reads(function: Callable[..., Any], name: str) -> bool:
    """Whether the function's bytecode shows that it cannot read the parameter `name`."""
    if not isinstance(function, FunctionType) or hasattr(function, "__wrapped__"):
        return False
    code = function.__code__
    if name in code.co_cellvars or Source(function, {}).names & REFLECTION:
        return False
    for step in dis.get_instructions(code):
        named = step.argval if isinstance(step.argval, tuple) else (step.argval,)
        if "LOAD_FAST" in step.opname and name in named:
            return False
    return True


def _origin(value: Any) -> str:
    """The name of the module that a value comes from."""
    if issubclass(type(value), ModuleType):
        return str(value.__name__)
    is_code = issubclass(type(value), FunctionType | BuiltinMethodType | type)
    return str((value if is_code else type(value)).__module__)


def _is_added(module: str) -> bool:
    top = module.partition(".")[0]
    return top not in sys.stdlib_module_names and top not in ("auditor", "__main__")


class Source:
    """The user's own functions that a mechanism can reach by name, and what they refer to."""

    def __init__(self, function: Callable[..., Any], siblings: Mapping[str, ModuleType]) -> None:
        self._siblings = siblings
        self.main = innermost(function)
        self._home = self.main.__code__.co_filename if self.main else None
        # An installed mechanism's own code is its package, though that lies among the libraries.
        folder = os.path.dirname(self._home or "")
        self._package = folder + os.sep if os.path.isfile(f"{folder}/__init__.py") else None
        self.functions: list[FunctionType] = []
        self.codes: list[CodeType] = []
        #: Random generators that outlive a call.
        self.generators: list[Any] = []
        reached = self._gather(function)
        self.steps = [step for code in self.codes for step in dis.get_instructions(code)]
        self.names = {name for code in self.codes for name in code.co_names}
        #: Whether it reaches code that is neither the user's, ours nor the standard library's.
        self.uses_libraries = self._has_libraries(reached)

    def owns(self, filename: str) -> bool:
        if filename == self._home or not is_library(filename):
            return True
        return self._package is not None and filename.startswith(self._package)

    @property
    def definition(self) -> str | None:
        code = self.main and self.main.__code__
        return place(code.co_filename, code.co_firstlineno) if code else None

    @functools.cached_property
    def inspects_types(self) -> bool:
        """Whether it uses `type` or `id`, which tell any stand-in from the real thing."""
        return "__class__" in self.names or any(
            step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in ("type", "id")
            for step in self.steps
        )

    @functools.cached_property
    def compares_identity(self) -> bool:
        """Whether it uses `is` on anything but None."""
        return any(
            step.opname == "IS_OP" and (before.opname, before.argval) != ("LOAD_CONST", None)
            for before, step in zip(self.steps, self.steps[1:], strict=False)
        )

    def _has_libraries(self, reached: list[Any]) -> bool:
        if not self.names.isdisjoint({"__import__", "import_module"}):
            return True
        if any(step.opname == "IMPORT_NAME" and _is_added(step.argval) for step in self.steps):
            return True
        # A module that only shares its name with an attribute must not count: whether it is
        # imported differs between processes, and they must all grow the same tree.
        values = [value for value in reached if not issubclass(type(value), ModuleType)]
        values += [value for each in self.functions for value in self.referents(each, False)]
        modules = (self._module(name) for name in set(map(_origin, values)) if _is_added(name))
        return any(module and not self._owns_module(module) for module in modules)

    @functools.cached_property
    def catches(self) -> bool:
        """Whether it has a `try` or `with` that could hide an exception."""
        return any(step.opname == "PUSH_EXC_INFO" for step in self.steps)

    def referents(self, function: FunctionType, imports: bool = True) -> list[Any]:
        """The globals, closure values, defaults and attributes that `function` can name.

        With `imports`, also the modules that it might import by one of its names.
        """
        names = [name for code in nested(function.__code__) for name in code.co_names]
        found = [function.__globals__[name] for name in names if name in function.__globals__]
        found += [module for name in names if imports and (module := self._module(name))]
        for cell in function.__closure__ or ():
            try:
                found.append(cell.cell_contents)
            except ValueError:
                continue
        for value in found:  # grows as it goes, to follow `package.module.name`
            if isinstance(value, ModuleType) and self._owns_module(value):
                inside = [vars(value)[name] for name in names if name in vars(value)]
                found += [new for new in inside if not any(new is old for old in found)]
        defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        return [*found, *defaults, vars(function)]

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
        attributes = {} if issubclass(kind, ModuleType) else getattr(value, "__dict__", {})
        if self._owns_class(kind) or _origin(value) in _HOLDERS or issubclass(kind, _CONTAINERS):
            held = (each for each in gc.get_referents(value) if type(each) not in (int, float, str))
            return [kind, *attributes.values(), *held]
        calls = attributes.values() if _is_added(_origin(value)) else ()
        return [attributes.get("__wrapped__"), *(f for f in calls if type(f) is FunctionType)]

    def _owns_class(self, kind: type) -> bool:
        module = self._module(kind.__module__)
        return module is None or kind.__module__ == "__main__" or self._owns_module(module)
