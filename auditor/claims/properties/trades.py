"""Finding a better placement without listing them all, where each agent gets at most one option.

Any better one differs by cycles of trades, and by chains of moves that end in a free place. One of
those has a gainer and is by itself an improvement. So it is enough to look for a cycle among the
options, in which a chain is closed by going from its free place back to its start.
"""

from collections.abc import Sequence
from typing import Any

from auditor.claims.properties.case import Case


def improving_moves(case: Case, room: Sequence[int]) -> dict[int, int | None]:
    """The new option of each agent who moves; `{}` if no outcome is better."""
    import rustworkx

    # Two more nodes stand for getting nothing, which always has room, and for a chain's way back.
    places, nothing, back = [*range(len(room)), None], len(room), len(room) + 1
    movers: dict[tuple[int, int], int] = {}
    gainers: dict[tuple[int, int], int] = {}
    for agent in case.agents:
        held = case.partner(agent)
        start = nothing if held is None else held
        for node, option in enumerate(places):
            if node != start and (order := case.compare(agent, option, held)) >= 0:
                (gainers if order else movers).setdefault((start, node), agent)
    movers |= gainers
    free = [option for option, most in enumerate(room) if len(case.holders[option]) < most]
    graph = rustworkx.PyDiGraph[None, None]()
    graph.add_nodes_from([None] * (back + 1))
    graph.add_edges_from_no_data([*movers, *((node, back) for node in (*free, nothing))])
    graph.add_edges_from_no_data([(back, node) for node in range(back)])
    parts = enumerate(rustworkx.strongly_connected_components(graph))
    part_of = {node: number for number, nodes in parts for node in nodes}
    for start, node in gainers:
        if part_of[start] == part_of[node]:
            cycle = [start, *_path(graph, node, start)]
            steps = zip(cycle, cycle[1:], strict=False)
            return {movers[step]: places[step[1]] for step in steps if back not in step}
    return {}


def _path(graph: Any, start: int, end: int) -> list[int]:
    """The first of the shortest paths. A stored file is checked against it, so it must not vary."""
    paths = {start: [start]}
    for node in (reached := [start]):
        for onward in sorted(set(graph.successor_indices(node)) - paths.keys()):
            paths[onward] = [*paths[node], onward]
            reached.append(onward)
    return paths[end]
