"""Which agents and items of a large market a counterexample is about."""

import re
from collections.abc import Iterator

from auditor.evidence.kinds import Counterexample
from auditor.report.phrases import MOST_SHOWN
from auditor.report.scene_parts import Scene

_MOST_MARKED = 4
_ENOUGH_AGENTS = 2 * MOST_SHOWN


def involved(example: Counterexample, scene: Scene) -> list[int]:
    """Their nodes, the most telling first. If the flaw is about none, it is the first ones."""
    market = example.market
    if not scene.sides:
        items = range(market.n, market.nodes)
        return [*range(min(market.n, MOST_SHOWN)), *items[:MOST_SHOWN]]
    given = scene.sides[0].shares
    # An outcome that is marked as a whole fails where it departs from the one that is given.
    marked = [edge for side in scene.sides for edge in side.marked or ()]
    marked = sorted(marked, key=lambda edge: edge[1] in given[edge[0]].options)[:_MOST_MARKED]
    nodes = [*scene.liars, *(node for a, o in marked for node in (a, market.offset + o))]
    agents = dict[int, None]()
    for agent in _agents(example, scene, marked):
        agents[agent] = None
        if len(agents) == _ENOUGH_AGENTS:
            break
    for agent in agents or range(min(market.n, MOST_SHOWN)):
        options = (option for side in scene.sides for option in side.shares[agent].options)
        nodes += [agent, *(market.offset + option for option in options)]
    return list(dict.fromkeys(nodes))


def _agents(example: Counterexample, scene: Scene, marked: list[tuple[int, int]]) -> Iterator[int]:
    """The liars and the marked, those whose shares change or who are named, and their rivals."""
    first, last = scene.sides[0].shares, scene.sides[-1].shares
    yield from (*scene.liars, *(agent for agent, _ in marked))
    yield from (agent for agent, share in enumerate(first) if share != last[agent])
    said = " ".join(scene.sentences)
    for agent, name in enumerate(example.names.agents):
        if name in said and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", said):
            yield agent
    wanted = {option for _, option in marked}.union(*(last[liar].options for liar in scene.liars))
    yield from (agent for agent, share in enumerate(first) if wanted.intersection(share.options))


def tabled(example: Counterexample, scene: Scene) -> tuple[list[int], list[int]]:
    """The agents and the options that the tables show."""
    market = example.market
    is_small = max(market.n, market.width) <= MOST_SHOWN
    nodes = range(market.nodes) if is_small else involved(example, scene)
    agents = [node for node in nodes if node < market.n]
    options = [node - market.offset for node in nodes if node >= market.offset]
    return sorted(agents[:MOST_SHOWN]), sorted(options[:MOST_SHOWN])


def in_tables(example: Counterexample, scene: Scene) -> list[int]:
    """The nodes whose names the tables may hold, as a row, a column or part of a report."""
    market, (agents, options) = example.market, tabled(example, scene)
    if market.width <= MOST_SHOWN:
        options = list(range(market.width))
    elif market.kind.lazy:
        options += [o for agent in agents for o in example.call.profile[agent][:MOST_SHOWN]]
    return sorted({*agents, *(market.offset + option for option in options)})
