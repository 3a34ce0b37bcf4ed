"""The instance of a counterexample as tables: reports and shares, weights, and other inputs."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from auditor.claims.wording import share_text
from auditor.evidence.kinds import Counterexample, Violation
from auditor.model.traits import traits_of
from auditor.model.weights import Weights
from auditor.report.differences import MOST_COMPARED, fits_beside
from auditor.report.focus import tabled
from auditor.report.phrases import MOST_SHOWN, clipped, listed, number, own_property, report_text
from auditor.report.scene_parts import Scene, Side
from auditor.report.text import plural


class TitledTable(NamedTuple):
    """The first cell of each row names it."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    #: Whether the other cells are numbers.
    is_numeric: bool = False
    #: The rows of the liars.
    stressed: Sequence[int] = ()


def tables_of(example: Counterexample, scene: Scene, weights: bool = True) -> list[TitledTable]:
    agents, options = tabled(example, scene)
    is_weighed = (weights and scene.weights) or scene.stated
    found = [
        _ballots(example) if _is_tallied(example) else _reports(example, scene, agents),
        _weights(example, scene, agents if is_weighed else [], options),
        _inputs(example, agents, options),
    ]
    for title, other in _others(example):
        if not fits_beside(example, other) and other.market.n <= MOST_SHOWN:
            own = _reports(other, Scene(""), range(other.market.n))
            found.append(own._replace(header=[own.header[0], title]))
        inputs = _inputs(other, agents, options) if fits_beside(example, other) else found[2]
        if inputs.rows != found[2].rows:
            found.append(inputs._replace(header=[title, *inputs.header[1:]]))
    return [table for table in found if table.rows]


def omissions(example: Counterexample, scene: Scene) -> list[str]:
    """What the tables leave out, as a sentence."""
    market, (agent, option) = example.market, example.market.traits.words
    agents, options = map(len, tabled(example, scene))
    cut = []
    if agents < market.n and (scene.weights or not _is_tallied(example)):
        cut.append(f"{agents} of the {market.n:,} {agent}s")
    if options < market.items and (scene.weights or market.inputs):
        cut.append(f"{options} of the {market.items:,} {option}s")
    return (
        [f"The instance is too large for a table, so it holds only {listed(cut)}."] if cut else []
    )


def is_in_table(example: Counterexample, side: Side) -> bool:
    """Whether the side's column says all that its outcomes do, as they are told agent by agent."""
    if not side.column or len(side.outcomes) > 1:
        return False
    market, result = example.market, example.runs()[0].result
    return market.n > MOST_SHOWN or isinstance(
        example.names.named(market, next(iter(result))), dict
    )


def _reports(example: Counterexample, scene: Scene, agents: Sequence[int]) -> TitledTable:
    market, names = example.market, example.names
    sides = [side for side in scene.sides if side.column]
    heading = "ranking" if market.kind.shares_weights else market.kind.verb
    rows = [
        [
            names.agents[agent],
            report_text(example, agent, example.call.profile[agent]),
            *(clipped(share_text(side.shares[agent], names)) for side in sides),
        ]
        for agent in agents
    ]
    header = [market.traits.words[0], heading, *(side.column for side in sides)]
    for title, other in _others(example):
        if fits_beside(example, other):
            place, at = (
                {name: a for a, name in enumerate(other.names.agents)},
                len(header) - bool(sides[1:]),
            )
            header.insert(at, title)
            for row in rows:
                own = place.get(row[0])
                row.insert(
                    at, "-" if own is None else report_text(other, own, other.call.profile[own])
                )
    return TitledTable(header, rows, stressed=_places(scene.liars, agents))


def _others(example: Counterexample) -> list[tuple[str, Counterexample]]:
    """The other profiles that are shown, each with its title."""
    if not isinstance(example, Violation):
        return []
    return [
        (f"profile {number}" if own_property(example) else "after the change", example.as_if(each))
        for number, each in enumerate(example.finding.compared[:MOST_COMPARED], 2)
    ]


def _is_tallied(example: Counterexample) -> bool:
    return example.market.traits.is_public and example.market.n > MOST_SHOWN


def _ballots(example: Counterexample) -> TitledTable:
    """A large election as it is usually written: how many cast each ballot."""
    market = example.market
    common = Counter(example.call.profile[: market.n]).most_common(MOST_SHOWN)
    rows = [[f"{count:,}", report_text(example, 0, ballot)] for ballot, count in common]
    if rest := market.n - sum(count for _, count in common):
        rows.append([f"{rest:,}", "other ballots"])
    return TitledTable([f"{market.traits.words[0]}s", "ballot"], rows)


def _weights(
    example: Counterexample, scene: Scene, agents: Sequence[int], options: Sequence[int]
) -> TitledTable:
    names, rows = example.names, []
    for agent in agents:
        if scene.stated is None:
            weights = weights_in(example, scene.weights, agent, options)
        else:
            own = scene.stated[agent]
            weights = [Fraction(own[option]) if option in own else None for option in options]
        rows.append([names.agents[agent], *("-" if w is None else number(w) for w in weights)])
    header = [example.market.measure.weight, *(names.options[option] for option in options)]
    return TitledTable(header, rows, is_numeric=True, stressed=_places(scene.liars, agents))


def weights_in(
    example: Counterexample, weights: Weights, agent: int, options: Sequence[int]
) -> list[Fraction | None]:
    """The agent's weight for each option, or `None` for one that it does not rank."""
    market = example.market
    ranked = set(market.problem.options(agent, market.size))
    return [weights[market.edge(agent, option)] if option in ranked else None for option in options]


def _places(liars: Sequence[int], agents: Sequence[int]) -> list[int]:
    return [place for place, agent in enumerate(agents) if agent in liars]


def _inputs(example: Counterexample, agents: Sequence[int], options: Sequence[int]) -> TitledTable:
    """The inputs that are no reports, such as each school's priorities and capacity."""
    market, names, problem = example.market, example.names, example.market.problem
    orders = problem.priority_inputs(market.size)
    entries = {name: example.call.profile[where] for name, where in market.inputs.items()}

    def cell(name: str, at: int) -> str:
        if at >= len(entries[name]):
            return ""
        if name in orders:
            return " > ".join(names.agents[a] for a in entries[name][at] if a in agents)
        [count], unit = entries[name][at], traits_of(problem).units.get(name)
        return f"{count} {plural(unit, count)}" if unit else str(count)

    count = max(map(len, entries.values()), default=0)
    labels = {at: str(at) for at in range(min(count, MOST_SHOWN))}
    if by_item := bool(entries) and all(o == {"items"} for o in market.input_owners.values()):
        labels = {option: names.items[option] for option in options}
    rows = [[label, *(cell(name, at) for name in entries)] for at, label in labels.items()]
    return TitledTable([traits_of(problem).words[1] if by_item else "entry", *entries], rows)
