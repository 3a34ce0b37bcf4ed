from typing import Annotated, Any

from typer import Option

from auditor.cli import options as o
from auditor.cli.commands.run import DataFile
from auditor.cli.output import finish
from auditor.cli.progress import watching

ProblemName = Annotated[
    str,
    Option(
        "--problem", metavar="NAME", help="What the data is for, such as voting, or file.py:Name."
    ),
]


@o.command_of("read")
def command(file: DataFile, problem: ProblemName, as_json: o.Json = False, **options: Any) -> None:
    """Show how a file is understood, and run nothing.

    It gives the agents, the items, the first reports, and each row or column that was set aside.
    """
    with watching():
        from auditor.api.reads import read
        from auditor.report.reads import read_text
        from auditor.verdicts.results import EXIT_CODES, Verdict

        result = read(file, problem, **options)
    finish(result, read_text, as_json, 0 if result else EXIT_CODES[Verdict.UNDECIDED])
