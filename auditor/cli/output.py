"""Printing: colour on a terminal, and clean text or one JSON document anywhere else."""

import contextlib
import io
import json
import os
import sys
from collections.abc import Callable
from typing import Any, NoReturn, Protocol, TypeVar

import typer

from auditor.cli.progress import clear

_COLOURS = {
    "proved": "green",
    "reproduced": "green",
    "passed": "green",
    "fixed": "green",
    "refuted": "red",
    "failed": "red",
    "error": "red",
    "changed": "red",
    "undecided": "yellow",
    "fault": "magenta",
}


class Reportable(Protocol):
    def to_json(self) -> dict[str, Any]: ...


R = TypeVar("R", bound=Reportable)


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """Print to standard output. On a terminal, a verdict that starts a line is coloured."""
    clear()
    try:
        if sys.stdout.isatty():
            from rich.console import Console
            from rich.text import Text

            styled = Text(text)
            for word, colour in _COLOURS.items():
                styled.highlight_regex(rf"(?m)^{word}\b", f"bold {colour}")
            Console().print(styled, soft_wrap=True)
        else:
            print(text, flush=True)
    except BrokenPipeError:  # the reader has left; the exit code must still be the verdict's
        _close_output()


def _close_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def complain(message: str, as_json: bool = False) -> None:
    from auditor.report.text import printable

    with contextlib.suppress(BrokenPipeError):
        print("error:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    if as_json:
        say(json.dumps({"error": message}))


def finish(report: R, as_text: Callable[[R], str], as_json: bool, code: int) -> NoReturn:
    if text := json.dumps(report.to_json(), indent=2) if as_json else as_text(report):
        say(text)
    # Whatever a user's module prints as Python exits must not follow our output.
    with contextlib.suppress(OSError, ValueError):
        if sys.stdout is sys.__stdout__:
            _close_output()
    raise typer.Exit(code)


def conclude(report: Any, as_text: Callable[[Any], str], as_json: bool) -> NoReturn:
    """`finish`, with the exit code of the report's verdict."""
    from auditor.verdicts.results import EXIT_CODES

    finish(report, as_text, as_json, EXIT_CODES[report.verdict])
