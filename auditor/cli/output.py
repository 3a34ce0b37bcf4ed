"""Printing: colour on a terminal, and clean text or one JSON document anywhere else."""

import json
import sys
from collections.abc import Callable
from typing import Any, NoReturn, Protocol, TypeVar

import typer

from auditor.cli.progress import clear
from auditor.cli.streams import output
from auditor.runtime.keeper import unhurried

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


def say(text: str) -> None:
    """Print to standard output. On a terminal, a verdict that starts a line is coloured."""
    from auditor.report.text import inert

    if output().isatty():
        from rich.console import Console
        from rich.text import Text

        styled = Text(inert(text))
        for word, colour in _COLOURS.items():
            styled.highlight_regex(rf"(?m)^{word}\b", f"bold {colour}")
        with (console := Console(file=output())).capture() as captured:
            console.print(styled, soft_wrap=True)
        write(captured.get())
    else:
        write(inert(text) + "\n")


def write(content: str | bytes) -> None:
    """Send it to standard output as it is."""
    clear()
    stream: Any = output() if isinstance(content, str) else output().buffer
    with unhurried():
        stream.write(content)
        stream.flush()


def complain(message: str, as_json: bool = False) -> None:
    from auditor.report.text import inert, printable

    print("error:", inert("\n".join(map(printable, message.split("\n")))), file=sys.stderr)
    if as_json:
        say(json.dumps({"error": message}))


def finish(report: R, as_text: Callable[[R], str], as_json: bool, code: int) -> NoReturn:
    if text := json.dumps(report.to_json(), indent=2) if as_json else as_text(report):
        say(text)
    raise typer.Exit(code)


def conclude(report: Any, as_text: Callable[[Any], str], as_json: bool) -> NoReturn:
    """`finish`, with the exit code of the report's verdict."""
    from auditor.verdicts.results import EXIT_CODES

    finish(report, as_text, as_json, EXIT_CODES[report.verdict])
