import contextlib
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from auditor.cli.output import say
from auditor.model.errors import UsageError


def command(
    file: Annotated[Path, Argument(metavar="FILE", help="A stored counterexample.")],
    form: Annotated[
        str | None,
        Option(
            "--as",
            metavar="text|latex|pytest|html|svg|png|pdf",
            help="Default: what the suffix of -o says, or text.",
        ),
    ] = None,
    out: Annotated[
        Path | None, Option("-o", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    mechanism: Annotated[
        str | None, Option(metavar="MECH", help="Use this, not the one that the file names.")
    ] = None,
    baseline: Annotated[
        str | None, Option(metavar="MECH", help="The same, for the old side of a difference.")
    ] = None,
    property: Annotated[
        str | None, Option(metavar="FILE:NAME", help="The same, for a property of your own.")
    ] = None,
) -> None:
    """Show a counterexample as text, LaTeX, a test or a picture."""
    from auditor.api.shows import show

    if out is None and form in ("png", "pdf") and sys.stdout.isatty():
        raise UsageError(f"a terminal cannot show {form}; name a file with -o")
    shown = show(file, form, out=out, mechanism=mechanism, baseline=baseline, property=property)
    if out is not None:
        return
    if shown.form == "text":
        say(str(shown).removesuffix("\n"))
        return
    # These forms are files, so their bytes must not depend on the encoding of the terminal.
    with (
        contextlib.suppress(BrokenPipeError),
        open(sys.stdout.fileno(), "wb", closefd=False) as pipe,
    ):
        pipe.write(bytes(shown))
