"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from auditor.model.errors import UsageError

Mech = Annotated[
    str,
    Argument(metavar="MECH", help="A catalog name, file.py, file.py:function or module:function."),
]
Sizes = Annotated[
    str | None,
    Option("-n", metavar="N", help="The number of agents: 6, or a range such as 4-8."),
]
K = Annotated[
    int | None,
    Option("-k", metavar="K", help="Pairs, team size, clusters, items or candidates."),
]
ProblemName = Annotated[
    str | None,
    Option("--problem", metavar="NAME", help="The problem that an undecorated function solves."),
]
Params = Annotated[
    list[str] | None,
    Option("--param", metavar="NAME=VALUE", help="Another parameter of the function. May repeat."),
]
Notion = Annotated[
    str,
    Option(metavar="universal|expectation", help="Compare for fixed draws, or on average."),
]
Others = Annotated[str, Option(metavar="any|truthful", help="What the other agents may report.")]
Ties = Annotated[
    bool, Option("--ties/--no-ties", help="Whether an agent may value two options equally.")
]
Metric = Annotated[
    bool, Option("--metric/--non-metric", help="Whether the weights obey the triangle inequality.")
]
Engine = Annotated[
    str, Option(metavar="search|exhaustive|sample", help="How the cases are covered.")
]
Seeds = Annotated[int, Option(metavar="N", help="Seeds to try when draws cannot be enumerated.")]
Timeout = Annotated[float, Option(metavar="SECONDS", help="When to give up, as undecided.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Worker processes. Default: one per core.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run the search on this Dask scheduler.")
]
Checkpoint = Annotated[
    Path | None, Option(metavar="FILE", help="Save progress here, and go on from it.")
]
Out = Annotated[Path, Option(metavar="DIR", help="Where counterexamples are written.")]
Json = Annotated[bool, Option("--json", help="Print one JSON document.")]

DEFAULT_OUT = Path("counterexamples")


def parameters(pairs: list[str] | None) -> dict[str, object]:
    found: dict[str, object] = {}
    for pair in pairs or ():
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (equals and name and value):
            raise UsageError(f"--param takes NAME=VALUE, not {pair!r}")
        if name in found:
            raise UsageError(f"--param {name} is given twice")
        found[name] = {"true": True, "false": False}.get(value.lower(), value)
    return found
