"""The `auditor` command."""

import signal
import sys
import traceback
from collections.abc import Callable
from typing import Annotated, NoReturn

import typer

from auditor import __version__
from auditor.cli.commands import catalog, counterexamples, data, gates, questions
from auditor.cli.options import Command
from auditor.cli.output import complain, prepare_streams
from auditor.model.errors import UsageError

_COMMANDS: dict[str, Callable[..., None]] = {
    "audit": questions.audit,
    "list": catalog.list_catalog,
    "check": questions.check,
    "ratio": questions.ratio,
    "replay": counterexamples.replay,
    "show": counterexamples.show,
    "reproduce": gates.reproduce,
    "bound": questions.bound,
    "mix": questions.mix,
    "design": questions.design,
    "gate": gates.gate,
    "diff": questions.diff,
    "read": data.read,
    "run": data.run,
    "inspect": data.inspect,
}
USAGE_EXIT = 2
UNDECIDED_EXIT = 3
# Python's own exit code for a crash is 1, which here would mean "refuted".
INTERNAL_EXIT = 70

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Prove that a mechanism cannot be gamed, or get a counterexample that replays.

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


def main() -> NoReturn:
    prepare_streams()
    try:
        code = typer.main.get_command(app).main(prog_name="auditor", standalone_mode=False)
    except UsageError as error:
        code = _refuse(str(error))
    except (KeyboardInterrupt, typer.Abort):
        code = 128 + signal.SIGINT
    except MemoryError:
        complain("memory ran out", as_json="--json" in sys.argv)
        code = UNDECIDED_EXIT
    except Exception as error:
        if hasattr(error, "format_message"):  # the parser's own errors
            code = _refuse(" ".join(error.format_message().split()))
        else:
            traceback.print_exc()
            complain("this is a bug in auditor, not a verdict")
            code = INTERNAL_EXIT
    sys.exit(code)


def _refuse(message: str) -> int:
    complain(message, as_json="--json" in sys.argv)
    return USAGE_EXIT
