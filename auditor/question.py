"""What a user asks. Each option is declared here once.

The declaration gives the library its keyword, the command line its flag and the gate its key.
"""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from auditor import options as o
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.measures import MEASURES, UNIT_SUM
from auditor.model.params import read_params
from auditor.model.problem import Problem
from auditor.model.problems import PROBLEMS
from auditor.model.reports import REPORTS
from auditor.model.returns import RETURNS
from auditor.model.sizes import read_sizes, whole
from auditor.model.weights import Model
from auditor.options import Option, choice, option, switch

P = ParamSpec("P")
R = TypeVar("R")

#: In a help text, the place of the registered claims' names. The command line fills it in.
CLAIM_NAMES = "<claims>"


@dataclass(frozen=True, kw_only=True)
class Question:
    """It is checked as it is built. An option that is `None` was not given."""

    n: tuple[int, ...] | None = option(
        None,
        lambda n, _: tuple(read_sizes(n)),
        "The number of agents: 6, or a range such as 4-8.",
        str,
        "N",
        "-n",
    )
    k: int | None = option(
        None,
        whole,
        "The number of candidates, items, schools, pairs or clusters, or the size of the team or "
        "of the first side.",
        int,
        "K",
        "-k",
    )
    problem: str | Problem | None = option(
        None,
        o.as_given,
        f"What an undecorated function solves: {', '.join(PROBLEMS)}.",
        str,
        "NAME",
    )
    params: Mapping[str, Any] | None = option(
        None,
        lambda given, _: read_params(given),
        "A parameter of the function or the problem. May repeat.",
        list,
        "NAME=VALUE",
        "--param",
    )
    reports: str | None = choice(
        None,
        "|".join(REPORTS),
        "What agents report. Default: as the decorator or the problem says.",
    )
    returns: str | None = choice(
        None,
        "|".join(RETURNS),
        "What the function returns. Default: as the decorator says, or one outcome.",
    )
    global_random: bool = switch(
        False, "Enumerate the draws of `random` and of numpy's global generator."
    )

    property: str | Callable[..., object] = option(
        "truthful",
        o.text_or_function,
        f"What to decide: {CLAIM_NAMES}, or your own file.py:name.",
        str,
        "NAME",
    )
    properties: tuple[str | Callable[..., object], ...] | None = option(
        None,
        o.texts_or_functions,
        f"What the rule should be, with commas: {CLAIM_NAMES}, or your own file.py:name.",
        str,
        "NAMES",
    )
    feasible: str | Callable[..., object] | None = option(
        None,
        o.text_or_function,
        "Only outcomes that this function accepts, such as those that meet a quota.",
        str,
        "FILE.PY:NAME",
    )
    liars: str | tuple[int, ...] | None = option(
        None,
        o.agents,
        "Only these may lie: agents such as 0-2, or the side first or second.",
        str,
        "WHO",
    )
    coalition: int = option(1, whole, "The most agents who may lie together.", int, "N")
    notion: str = choice(
        "universal",
        "universal|expectation|weak",
        "Compare for fixed draws, on average, or on average under all values.",
        "notion",
    )
    sets: str = choice(
        "uniform",
        "uniform|kelly|optimist|pessimist",
        "How an agent compares two sets of tied outcomes.",
    )
    others: str = choice("any", "any|truthful", "What the other agents may report.")
    ties: bool = switch(True, "Whether an agent may value two options equally.", "--ties/--no-ties")
    metric: bool = switch(
        True, "Whether the weights obey the triangle inequality.", "--metric/--non-metric"
    )
    assume: str | None = choice(
        None,
        "anonymous|neutral|symmetric",
        "Take the names of the agents, of the items, or of both not to matter.",
    )
    measure: str | None = choice(
        None,
        "|".join(MEASURES),
        "What a ratio compares. Default: welfare, or for a declared ratio the decorator's.",
    )
    claim: Any = option(
        None, o.as_given, "Only decide this bound: 2, 1.7638, 32/17 or declared.", str, "RATIO"
    )
    truthful: bool = switch(False, "Only mechanisms that are truthful in expectation.")
    deterministic: bool = switch(False, "Only mechanisms that make no draws.")

    engine: str = choice(
        "search", "search|exhaustive|sample", "How the cases are covered.", "engine"
    )
    seeds: int = option(20, whole, "Seeds to try when draws cannot be enumerated.", int, "N")
    sketch: Path | None = option(
        None, o.path, "Complete this half-written counterexample.", Path, "FILE"
    )
    count: bool = switch(False, "Count the profiles on which it fails.")

    seed: int | None = option(
        None, o.integer, "Fix the draws, and the lottery among equal priorities.", int, "N"
    )
    layout: str | None = option(
        None,
        o.as_given,
        "rankings, weights, ranks, approvals, edges, rank-rows, tsplib, preflib, blt, abif, "
        "cvotes or counterexample. Default: worked out from the file.",
        str,
        "LAYOUT",
        "--as",
    )
    names: str | int | None = option(
        None, o.as_given, "The column of the agents' names, or none.", str, "COLUMN"
    )
    counts: str | int | None = option(
        None, o.as_given, "The column that says how many agents a row stands for.", str, "COLUMN"
    )
    columns: str | Sequence[str | int] | None = option(
        None, o.as_given, "The columns of the choices, such as 3-5,7 or headings.", str, "COLUMNS"
    )
    header: int | None = option(
        None, o.integer, "The row of the headings, or 0 if there are none.", int, "ROW"
    )
    skip: str | int | Sequence[int] | None = option(
        None, o.as_given, "The rows to leave out, such as 5,9-12, or none.", str, "ROWS"
    )
    sheet: str | None = option(None, o.text, "The sheet of a workbook to read.", str, "NAME")
    items: str | Sequence[str | int] | None = option(
        None, o.as_given, "All the items or candidates, in their order.", str, "A,B,C"
    )
    grades: str | Sequence[str | int] | None = option(
        None, o.as_given, "The words in which cells grade the options, best first.", str, "A,B,C"
    )
    drop_repeats: bool = switch(False, "Keep the better place of an option that is listed twice.")
    priorities: Any = option(
        None, o.as_given, "In school choice, how each school ranks the students.", Path, "FILE"
    )
    capacities: Any = option(
        None, o.as_given, "In school choice, the seats of each school.", Path, "FILE"
    )
    unlisted: str | None = choice(
        None,
        "last|rejected",
        "Whether a student whom a school leaves out ties for last there (default), or is rejected.",
    )
    complete: bool = switch(False, "Fill in short lists and break ties, in file order.")
    encoding: str | None = option(
        None, o.as_given, "The code page of a file that is not Unicode.", str, "NAME"
    )

    timeout: float = option(60, o.seconds, "When to give up, as undecided.", float, "SECONDS")
    jobs: int | None = option(None, whole, "Worker processes. Default: one per core.", int, "N")
    scheduler: str | None = option(
        None, o.as_given, "Run the search on this Dask scheduler.", str, "ADDRESS"
    )
    checkpoint: Path | None = option(
        None, o.path, "Save progress here, and go on from it.", Path, "FILE"
    )
    out: Path | None = option(None, o.path, "Where counterexamples are written.", Path, "DIR")
    html: Path | None = option(None, o.path, "Also write it as one HTML page.", Path, "FILE")

    def __post_init__(self) -> None:
        for name, declared in OPTIONS.items():
            if (value := getattr(self, name)) is not DEFAULTS[name]:
                object.__setattr__(self, name, declared.read(value, name))
        if self.count and self.engine == "sample":
            raise UsageError("--count tries every profile, so it cannot use the sample engine")

    @functools.cached_property
    def model(self) -> Model:
        notion = "expectation" if self.notion == "weak" else self.notion
        is_metric = self.metric and self.measure != UNIT_SUM.name
        return Model(notion, self.others, self.ties, is_metric)

    @functools.cached_property
    def comparison(self) -> str:
        """How an agent compares two allotments: "weak", or a value of `sets`."""
        return "weak" if self.notion == "weak" else self.sets

    def liars_in(self, market: Market) -> Sequence[int]:
        """The agents who may lie."""
        if isinstance(named := self.liars, str):
            return (market.traits.sides(market.size) or ((), ()))[o.SIDES.index(named)]
        return range(market.n) if named is None else [a for a in named if a < market.n]

    def why_not_assumed(self, market: Market) -> str | None:
        if self.assume == "neutral" and not market.items:
            return (
                f"--assume neutral is about items or candidates, and {market.problem.name} has none"
            )
        return None

    def assumes(self, axiom: str) -> bool:
        return self.assume in (axiom, "symmetric")

    def given(self, *names: str) -> dict[str, Any]:
        """Those of these options that are not at their defaults."""
        values = {name: getattr(self, name) for name in names}
        return {name: value for name, value in values.items() if value not in (DEFAULTS[name], {})}

    def flags(self, *names: str) -> list[str]:
        """The words that give these options on the command line."""
        words = []
        for name, value in self.given(*names).items():
            flag, kind = OPTIONS[name].flag_for(name), OPTIONS[name].kind
            if kind is bool:
                words.append(flag.split("/")[0 if value else -1])
            elif kind is list:
                words += [word for key in value for word in (flag, f"{key}={_word(value[key])}")]
            elif isinstance(value, tuple):
                words += [flag, ",".join(map(str, value))]
            else:
                words += [flag, str(value)]
        return words


def _word(value: object) -> str:
    return f"[{','.join(map(_word, value))}]" if isinstance(value, tuple) else str(value)


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Question)}
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Question)}

#: How the mechanism is called, what is asked of it, how a file is read, and how work is spread.
CALLING = ("problem", "params", "reports", "returns", "global_random")
ASKING = ("property", "liars", "coalition", "notion", "sets", "others", "ties", "metric", "assume")
TABLE = (
    "layout",
    "names",
    "counts",
    "columns",
    "header",
    "skip",
    "sheet",
    "items",
    "grades",
    "drop_repeats",
    "complete",
    "encoding",
)
READING = (*TABLE, "priorities", "capacities", "unlisted")
WORKING = ("timeout", "jobs", "scheduler")

#: The options of each verb, in the order of its `--help`.
VERBS = {
    "audit": ("n", "k", *CALLING, "ties", "metric", "assume", "seeds", *WORKING, "out", "html"),
    "check": (
        "n",
        "k",
        *CALLING,
        *ASKING,
        "engine",
        "seeds",
        "sketch",
        "count",
        *WORKING,
        "checkpoint",
        "out",
    ),
    "ratio": (
        "n",
        "k",
        "measure",
        "claim",
        *CALLING,
        "ties",
        "metric",
        "assume",
        "engine",
        "seeds",
        *WORKING,
        "checkpoint",
        "out",
    ),
    "mix": ("n", "k", "measure", *CALLING, "ties", "metric", "assume", *WORKING, "out"),
    "read": ("k", "params", "reports", *READING, "timeout"),
    "run": ("k", "seed", *READING, *CALLING, "timeout", "out"),
    "inspect": (
        *("k", "seed", *READING, *CALLING),
        *("property", "liars", "coalition", "notion", "sets", "assume", "timeout", "jobs", "out"),
    ),
    "bound": (
        *("n", "k", "measure", "params", "reports", "truthful", "deterministic", "ties", "metric"),
        *(*TABLE, "timeout"),
    ),
    "design": (
        *("n", "k", "properties", "feasible", "params", "reports", "liars", "coalition"),
        *("timeout", "jobs", "out"),
    ),
    "diff": ("n", "k", *CALLING, "seeds", *WORKING, "out"),
}


def asked(**options: Any) -> Question:
    """The question for options as a user gives them, which need not have their final types."""
    return Question(**options)


def takes_options(function: Callable[P, R]) -> Callable[P, R]:
    """Give a verb of the library its options as keywords, in place of its `**options`."""
    keyword = inspect.Parameter.KEYWORD_ONLY
    signature = o.keywords(
        function,
        (inspect.Parameter(n, keyword, default=DEFAULTS[n]) for n in VERBS[function.__name__]),
    )

    @functools.wraps(function)
    def verb(*arguments: P.args, **options: P.kwargs) -> R:
        __tracebackhide__ = True
        for name in options.keys() - signature.parameters.keys():
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
        return function(*arguments, **options)

    verb.__signature__ = signature  # type: ignore[attr-defined]
    return verb
