"""From the options that a verb declares to the flags of its command."""

import functools
import inspect
import math
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer
from typer.core import TyperCommand, TyperOption

from auditor.cli.streams import reserved_output
from auditor.model.errors import UsageError
from auditor.options import keywords
from auditor.question import CLAIM_NAMES, DEFAULTS, OPTIONS, VERBS
from auditor.runtime.keeper import beyond, survivable

DEFAULT_OUT = Path("counterexamples")

Mech = Annotated[
    str,
    typer.Argument(
        metavar="MECH", help="A catalog name, file.py, file.py:function or module:function."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]


def flag(name: str) -> Any:
    """The annotation from which typer makes this option's flag."""
    declared = OPTIONS[name]
    kind: Any = list[str] if declared.kind is list else declared.kind
    flags = declared.flag_for(name).split()
    info = typer.Option(*flags, metavar=declared.metavar, help=declared.help)
    return Annotated[kind | None if DEFAULTS[name] is None else kind, info]


def takes_flags(function: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of its verb as flags. It receives them as its `**options`."""

    @functools.wraps(function)
    def command(**given: Any) -> None:
        if "params" in given:
            given["params"] = _parameters(given["params"])
        function(**given)

    defaults, keyword = DEFAULTS | {"out": DEFAULT_OUT}, inspect.Parameter.KEYWORD_ONLY
    added = (
        inspect.Parameter(name, keyword, default=defaults[name], annotation=flag(name))
        for name in VERBS[function.__name__]
    )
    signature = command.__signature__ = keywords(function, added)  # type: ignore[attr-defined]
    command.__annotations__ = {n: each.annotation for n, each in signature.parameters.items()}
    return command


class Command(TyperCommand):
    def name_claims(self) -> None:
        """The claims are slow to import, so they are looked up only when help is shown."""
        for parameter in self.params:
            if isinstance(parameter, TyperOption) and CLAIM_NAMES in (text := parameter.help or ""):
                from auditor.claims.registry import CLAIMS

                parameter.help = text.replace(CLAIM_NAMES, ", ".join(CLAIMS))

    def invoke(self, ctx: Any) -> Any:
        """Nothing can hold a command for long past its time limit. A list of checks has none."""
        timeout = ctx.params.get("timeout", DEFAULTS["timeout"])
        is_list = self.name in ("gate", "reproduce")
        with reserved_output(), survivable(math.inf if is_list else beyond(timeout)):
            return super().invoke(ctx)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        self.name_claims()
        super().format_help(ctx, formatter)


def _parameters(pairs: list[str] | None) -> dict[str, object]:
    found: dict[str, object] = {}
    for pair in pairs or ():
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (equals and name and value):
            raise UsageError(f"--param takes NAME=VALUE, not {pair!r}")
        if name in found:
            raise UsageError(f"--param {name} is given twice")
        found[name] = {"true": True, "false": False}.get(value.lower(), value)
    return found


# For the commands that take only a few options, and name them.
ProblemName: TypeAlias = flag("problem")  # type: ignore[valid-type]
Timeout: TypeAlias = flag("timeout")  # type: ignore[valid-type]
Jobs: TypeAlias = flag("jobs")  # type: ignore[valid-type]
Scheduler: TypeAlias = flag("scheduler")  # type: ignore[valid-type]
Out: TypeAlias = flag("out")  # type: ignore[valid-type]
