"""What a counterexample says, in plain text and apart from any one form of showing it.

Text, LaTeX, HTML and pictures are made from a `Scene`, so none of them knows which property failed.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from auditor.evidence.kinds import Counterexample, Violation
from auditor.model.names import Names
from auditor.model.shares import Share, Values
from auditor.model.weights import Weights
from auditor.report.number_line import Stop


@dataclass(frozen=True)
class Side:
    """One of the things that a counterexample compares, such as what the truth gives."""

    heading: str
    #: What each agent gets, or expects.
    shares: Sequence[Share]
    #: The chance and the name of each outcome.
    outcomes: Sequence[tuple[str, str]] = ()
    #: Whether the shares are chances, and not those of one outcome or of several that tie.
    is_random: bool = False
    #: The heading of its column of shares in the table of agents, if it has one.
    column: str = ""
    #: What each liar reports.
    reports: Sequence[str] = ()
    #: What it is worth.
    scores: Sequence[str] = ()
    #: If it only points at what fails: those edges, as (agent, option). The shares are context.
    marked: Sequence[tuple[int, int]] | None = None


@dataclass(frozen=True)
class Scene:
    title: str
    #: What fails.
    sentences: Sequence[str] = ()
    sides: Sequence[Side] = ()
    #: What it rests on.
    notes: Sequence[str] = ()
    #: On all edges, if the agents share them.
    weights: Weights = field(default_factory=dict)
    #: Otherwise some agents' own values, which the sentences state.
    values: Weights = field(default_factory=dict)
    liars: Sequence[int] = ()
    #: Empty if it breaks no claim, as a worst ratio does not.
    verdict: str = "refuted"
    #: Every agent's own values, if a property was judged by those that the data states.
    stated: Sequence[Values] | None = None
    #: Follows the title and the size, as in ", in expectation".
    notion: str = ""
    #: If the weights are distances between points on a line, what stands where.
    line: Sequence[Stop] = ()
    #: If they are drawn in place of the sides, by how many votes each candidate beats another.
    majorities: Mapping[tuple[int, int], int] | None = None


def size_of(example: Counterexample) -> str:
    return f"{example.market.problem.name}, {example.market.size_text}"


def abridged(
    example: Counterexample, nodes: Iterable[int], fits: Callable[[str], bool]
) -> tuple[Counterexample, list[str]]:
    """The example with a number for each of these names that does not fit, and the key to them."""
    short, key, mark = list(example.names.nodes), list[str](), "#"
    while any(re.fullmatch(rf"{mark}\d+", name) for name in short):
        mark += "#"
    for node in nodes:
        if not (name := short[node]).strip() or not fits(name):
            short[node] = f"{mark}{len(key) + 1}"
            key.append(f"{short[node]} is {name if name.strip() else repr(name)}")
    n, own = example.market.n, example.names
    names = Names(tuple(short[:n]), tuple(short[n:]))
    if isinstance(example, Violation) and example.finding.compared:
        agents = dict(zip(own.agents, names.agents, strict=True))
        compared = tuple(
            each._replace(
                names=Names(
                    tuple(agents.get(name, name) for name in each.names.agents),
                    names.items if each.names.items == own.items else each.names.items,
                )
            )
            for each in example.finding.compared
        )
        example = replace(example, finding=example.finding._replace(compared=compared))
    return replace(example, names=names), key
