"""Finding the user's own line behind a fault."""

import contextlib
import sys
import traceback
from collections.abc import Callable, Iterator
from types import FrameType, FunctionType, ModuleType
from typing import Any

from auditor.model.entropy import is_generator, state_of
from auditor.model.source import Source, place


def raising_line(source: Source, error: BaseException) -> str | None:
    frames = list(traceback.walk_tb(error.__traceback__))
    for frame, line in reversed(frames):
        if source.owns(frame.f_code.co_filename):
            return place(frame.f_code.co_filename, line)
    return None


def running_line(source: Source, frame: FrameType | None) -> str | None:
    while frame is not None and not source.owns(frame.f_code.co_filename):
        frame = frame.f_back
    return place(frame.f_code.co_filename, frame.f_lineno) if frame else None


@contextlib.contextmanager
def tracing(source: Source, visit: Callable[[str, int], None]) -> Iterator[None]:
    """Tell `visit` the file and line before each of the user's lines, and as it returns."""

    def step(frame: FrameType, event: str, _: Any) -> Any:
        if not source.owns(frame.f_code.co_filename):
            return None
        if event in ("line", "return") and frame.f_lineno:
            visit(frame.f_code.co_filename, frame.f_lineno)
        return step

    previous = sys.gettrace()
    sys.settrace(step)
    try:
        yield
    finally:
        sys.settrace(previous)


def line_that_changes(
    source: Source, action: Callable[[], object], state: Callable[[], object] = lambda: None
) -> str | None:
    """The first line of `action` that changes `state()`; without a `state`, its last line."""
    before = state()
    line: tuple[str, int] | None = None
    changed = False

    def visit(filename: str, number: int) -> None:
        nonlocal line, changed
        changed = changed or state() != before
        if not changed:
            line = filename, number

    with tracing(source, visit), contextlib.suppress(Exception):
        action()
    return place(*line) if line and (changed or before is None) else None


def kept_state(source: Source) -> list[Any]:
    """A rough copy of what the user's functions can keep between calls."""

    def copy(value: Any, depth: int) -> Any:
        if isinstance(value, int | float | str):
            return value
        if is_generator(value):
            return state_of(value)
        if depth == 0 or isinstance(value, ModuleType | FunctionType):
            return id(value)
        if isinstance(value, dict):
            value = list(value.values())
        if isinstance(value, list | tuple | set):
            return len(value), [copy(member, depth - 1) for member in list(value)[:50]]
        if type(value).__name__ in ("count", "deque"):
            return repr(value)
        return id(value), copy(list(getattr(value, "__dict__", {}).values()), depth)

    return [copy(value, 3) for function in source.functions for value in source.referents(function)]
