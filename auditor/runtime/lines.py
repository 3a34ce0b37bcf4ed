"""Finding the user's own line behind a fault."""

import contextlib
import sys
import traceback
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any

from auditor.runtime.source import Source, place

# Beyond these modules' frames lies the user's program that called auditor, and not the rule.
_CALLERS = ("auditor.runtime.rule", "auditor.runtime.workers.child")


def raising_line(source: Source, error: BaseException) -> str | None:
    frames = list(traceback.walk_tb(error.__traceback__))
    for frame, line in reversed(frames):
        if source.owns(frame.f_code.co_filename):
            return place(frame.f_code.co_filename, line)
    return None


def _own_frame(source: Source, frame: FrameType | None) -> FrameType | None:
    while frame is not None and not source.owns(frame.f_code.co_filename):
        frame = None if frame.f_globals.get("__name__") in _CALLERS else frame.f_back
    return frame


def running_line(source: Source, frame: FrameType | None) -> str | None:
    frame = _own_frame(source, frame)
    return place(frame.f_code.co_filename, frame.f_lineno) if frame else None


@contextlib.contextmanager
def tracing(source: Source, visit: Callable[[str, int], None]) -> Iterator[None]:
    """Tell `visit` the file and line before each of the user's lines, and as it returns."""

    def step(frame: FrameType, event: str, _: Any) -> Any:
        if not source.owns(frame.f_code.co_filename):
            return None
        if event in ("line", "return") and frame.f_lineno:
            visit(frame.f_code.co_filename, frame.f_lineno)
        # What follows a return is the doing of the caller's line, which gets no event of its own.
        caller = _own_frame(source, frame.f_back) if event == "return" else None
        if caller and caller.f_lineno:
            visit(caller.f_code.co_filename, caller.f_lineno)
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
