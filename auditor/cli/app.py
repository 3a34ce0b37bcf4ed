"""The `auditor` command."""

import json
import os
import signal
import sys
import traceback
from collections.abc import Callable
from typing import Annotated, NoReturn

import typer

from auditor import __version__
from auditor.cli.commands import catalog, counterexamples, data, gates, questions
from auditor.cli.options import Command
from auditor.cli.output import complain, say
from auditor.cli.progress import restore_cursor
from auditor.cli.streams import open_closed_streams, prepare_streams, silence
from auditor.model.errors import UsageError
from auditor.runtime import keeper

_COMMANDS: dict[str, Callable[..., None]] = {
    "audit": questions.audit,
    "check": questions.check,
    "ratio": questions.ratio,
    "bound": questions.bound,
    "design": questions.design,
    "mix": questions.mix,
    "replay": counterexamples.replay,
    "show": counterexamples.show,
    "gate": gates.gate,
    "diff": questions.diff,
    "read": data.read,
    "run": data.run,
    "inspect": data.inspect,
    "list": catalog.list_catalog,
    "reproduce": gates.reproduce,
}
USAGE_EXIT = 2
UNDECIDED_EXIT = 3
# Python's own exit code for a crash is 1, which here would mean "refuted".
UNFINISHED_EXIT = 70

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Prove that a mechanism cannot be gamed, or get a counterexample that replays.

    Start with `auditor audit rule.py`, or with a rule from `auditor list`.

    Exit codes: 0 proved, 1 refuted, 2 bad command or file, 3 undecided, 4 fault.
    """
    if version:
        print(f"auditor {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())
        raise typer.Exit(USAGE_EXIT)


for _name, _function in _COMMANDS.items():
    app.command(_name, cls=Command)(_function)


def as_program() -> NoReturn:
    """`main` for a process that does nothing else, and so can become the keeper of a fork."""
    open_closed_streams()
    try:
        if (code := keeper.split()) is not None:
            os._exit(code)
    except keeper.Lost as lost:
        complain(str(lost))
        os._exit(UNFINISHED_EXIT)
    main()


def main() -> NoReturn:
    prepare_streams()
    try:
        code = _run()
    except UsageError as error:  # from writing the last words of `_run`
        code = _refuse(str(error))
    if keeper.finish(code):
        silence(1)  # whatever a user's module prints as Python exits must not follow our output
    sys.exit(code)


def _run() -> int:
    as_json = "--json" in sys.argv
    try:
        command = typer.main.get_command(app)
        return command.main(prog_name="auditor", standalone_mode=False) or 0
    except UsageError as error:
        return _refuse(str(error))
    except (KeyboardInterrupt, typer.Abort):
        return 128 + signal.SIGINT
    except MemoryError:
        complain("memory ran out", as_json)
        return UNDECIDED_EXIT
    except keeper.Lost as lost:
        restore_cursor()
        if lost.ending:
            complain(str(lost), as_json)
            return UNFINISHED_EXIT
        report = {"verdict": "undecided", "results": [], "reason": str(lost)}
        say(json.dumps(report) if as_json else f"undecided  {lost}")
        return UNDECIDED_EXIT
    except SystemExit:
        complain("your own code called sys.exit, so there is no verdict", as_json)
        return UNFINISHED_EXIT
    except BaseException as error:
        if hasattr(error, "format_message"):  # the parser's own errors
            return _refuse(" ".join(error.format_message().split()))
        traceback.print_exc()
        complain("this is a bug in auditor, not a verdict")
        return UNFINISHED_EXIT


def _refuse(message: str) -> int:
    complain(message, as_json="--json" in sys.argv)
    return USAGE_EXIT
