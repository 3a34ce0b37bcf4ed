"""The form of a user's code that runs on lazy rankings. Real lists always get the original."""

import __future__

import ast
import linecache
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType, FrameType, FunctionType
from typing import Any, TypeVar

from auditor.runtime.instructions import has_an_import, nested
from auditor.runtime.source import Source
from auditor.search.idioms import Idioms
from auditor.search.rewriting import ADDED, MARK, Rewriter

T = TypeVar("T")

# The errors that compiled code raises when it is given a stand-in in place of a list.
_STANDIN_ERRORS = (TypeError, AttributeError, SystemError, RecursionError)


class Swallowed(Exception):
    """The code caught an error that perhaps only a stand-in would cause, or could do so unseen."""


@dataclass(frozen=True)
class LazyCode:
    """It is worked out once and sent to the workers, which may not have the source."""

    #: Each function that has an idiom, with its own code and its rewritten code.
    rewritten: tuple[tuple[FunctionType, CodeType, CodeType], ...] = ()
    #: The files of the functions that might catch an exception.
    catching: frozenset[str] = frozenset()
    #: Those that import as they run, and so may come to reach code that was not looked at.
    importing: tuple[Source, ...] = ()

    @staticmethod
    def of(*sources: Source) -> "LazyCode":
        rewritten, catching = [], set()
        for function in dict.fromkeys(f for source in sources for f in source.functions):
            code = function.__code__
            linecache.checkcache(code.co_filename)
            text = "".join(linecache.getlines(code.co_filename))
            new, catches = _analysed(code, code.co_filename, text)
            if new is not None:
                rewritten.append((function, code, new))
            if catches:
                catching.add(code.co_filename)
        importing = [s for s in sources if any(has_an_import(f.__code__) for f in s.functions)]
        return LazyCode(tuple(rewritten), frozenset(catching), tuple(importing))

    def __repr__(self) -> str:
        """What fixes the shape of a tree, for the key under which a checkpoint keeps it."""
        return f"rewritten{sorted(code.co_qualname for _, code, _ in self.rewritten)}"

    def run(self, action: Callable[..., T], *arguments: Any) -> T:
        """Call `action` with the rewritten code in place. Raises `Swallowed`."""
        if not (self.rewritten or self.catching or self.importing):
            return action(*arguments)
        for function, _, new in self.rewritten:
            function.__code__ = new
        try:
            result = self._watched(action, *arguments) if self.catching else action(*arguments)
        finally:
            for function, own, _ in self.rewritten:
                function.__code__ = own
        for source in self.importing:
            if _has_unwatched_code(source, self.catching, len(sys.modules)):
                raise Swallowed
        return result

    def _watched(self, action: Callable[..., T], *arguments: Any) -> T:
        raised = []

        def on_call(frame: FrameType, event: str, _: Any) -> Any:
            frame.f_trace_lines = False
            # An error in a test that `Idioms` tries ahead never reaches the user's code.
            is_users = frame.f_code.co_filename in self.catching
            return on_event if is_users and ADDED not in frame.f_code.co_varnames else None

        def on_event(frame: FrameType, event: str, argument: Any) -> Any:
            if event == "exception" and issubclass(argument[0], _STANDIN_ERRORS):
                raised.append(argument[0])
            return on_event

        previous, for_threads = sys.gettrace(), threading.gettrace()
        sys.settrace(on_call)
        threading.settrace(on_call)
        try:
            result = action(*arguments)
            # Python drops a trace function that fails, as it may when the stack is full.
            if raised or sys.gettrace() is not on_call:
                raise Swallowed
            return result
        finally:
            sys.settrace(previous)
            threading.settrace(for_threads)


@lru_cache(maxsize=64)
def _has_unwatched_code(source: Source, watched: frozenset[str], modules: int) -> bool:
    """Whether it now reaches code that could tell a stand-in. More `modules` mean a new look."""
    now = source.again()
    return now.inspects_types or not LazyCode.of(now).catching <= watched


@lru_cache(maxsize=1024)
def _analysed(code: CodeType, filename: str, text: str) -> tuple[CodeType | None, bool]:
    """The rewritten code if it has an idiom, and whether it might catch an exception."""
    flags = code.co_flags & __future__.annotations.compiler_flag
    # A module is compiled whole, and a notebook's cell statement by statement.
    for statement in (None, code.co_firstlineno):
        own, new, lines = _compiled(filename, text, flags, statement)
        # The text is used only if it compiles to the very code that is running.
        if own.get(key := _key(code)) == code and key in new:
            last = max(line or 0 for each in nested(code) for *_, line in each.co_lines())
            catches = any(code.co_firstlineno <= line <= last for line in lines)
            changed = any(MARK in each.co_consts for each in nested(new[key]))
            usable = changed and new[key].co_freevars == code.co_freevars
            return _with_idioms(new[key]) if usable else None, catches
    return None, any(each.co_exceptiontable for each in nested(code))


_Codes = dict[tuple[str, int], CodeType]


@lru_cache(maxsize=64)
def _compiled(
    filename: str, text: str, flags: int, statement: int | None
) -> tuple[_Codes, _Codes, list[int]]:
    """The file's functions as written and rewritten, and the lines of its `try` and `with`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
            if statement is not None:
                tree.body = [node for node in tree.body if (node.end_lineno or 0) >= statement][:1]
            lines = [
                n.lineno for n in ast.walk(tree) if isinstance(n, ast.Try | ast.TryStar | ast.With)
            ]
            own = compile(tree, filename, "exec", flags, dont_inherit=True)
            tree = ast.fix_missing_locations(Rewriter().visit(tree))
            new = compile(tree, filename, "exec", flags, dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError):
        return {}, {}, []
    return _by_key(nested(own)), _by_key(nested(new)), lines


def _key(code: CodeType) -> tuple[str, int]:
    return code.co_qualname, code.co_firstlineno


def _by_key(codes: Iterator[CodeType]) -> _Codes:
    """Two lambdas on one line cannot be told apart, so both are left out."""
    found: dict[tuple[str, int], list[CodeType]] = {}
    for code in codes:
        if ADDED not in code.co_varnames:
            found.setdefault(_key(code), []).append(code)
    return {key: each[0] for key, each in found.items() if len(each) == 1}


def _with_idioms(code: CodeType) -> CodeType:
    def constant(value: Any) -> Any:
        if isinstance(value, CodeType):
            return _with_idioms(value)
        return Idioms if type(value) is str and value == MARK else value

    return code.replace(co_consts=tuple(map(constant, code.co_consts)))
