"""Finding a better placement without listing them all, where each agent gets at most one option.

Any better one differs by cycles of trades, and by chains of moves that end in a free place. One of
those has a gainer and is by itself an improvement. So it is enough to look for a cycle among the
options, in which a chain is closed by going from its free place back to its start.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from auditor.claims.properties.case import Case
from auditor.model.shares import Number, Share, mixture


class Move(NamedTuple):
    """An agent gives up some of one option for as much of another. `None` is getting nothing."""

    agent: int
    gives: int | None
    takes: int | None


def improving_moves(
    case: Case, room: Sequence[int], least: Number = 0
) -> tuple[list[Move], Number]:
    """Moves that are an improvement, and how much of each can be made; none if there are none.

    An agent can give up only what it has with a chance of more than `least`. Where chances are
    traded, this is the test of Bogomolnaia and Moulin, and needs the values to be only ordinal.
    """
    import rustworkx

    # Two more nodes stand for getting nothing, which always has room, and for a chain's way back.
    places, nothing, back = [*range(len(room)), None], len(room), len(room) + 1
    movers: dict[tuple[int, int], tuple[int, Number]] = {}
    gainers: dict[tuple[int, int], tuple[int, Number]] = {}
    free: list[Number] = [*room, 1]
    for agent, share in enumerate(case.shares):
        for start, chance in (*share.terms, (nothing, 1 - sum(p for _, p in share.terms))):
            if start != nothing:
                free[start] -= chance
            for node, option in enumerate(places) if chance > least else ():
                if node != start and (order := case.compare(agent, option, places[start])) >= 0:
                    (gainers if order else movers).setdefault((start, node), (agent, chance))
    movers |= gainers
    ends = {(node, back): left for node, left in enumerate(free) if left > least}
    graph = rustworkx.PyDiGraph[None, None]()
    graph.add_nodes_from([None] * (back + 1))
    graph.add_edges_from_no_data([*movers, *ends])
    graph.add_edges_from_no_data([(back, node) for node in range(back)])
    parts = enumerate(rustworkx.strongly_connected_components(graph))
    part_of = {node: number for number, nodes in parts for node in nodes}
    for start, node in gainers:
        if part_of[start] == part_of[node]:
            cycle = [start, *_path(graph, node, start)]
            steps = list(zip(cycle, cycle[1:], strict=False))
            made = [step for step in steps if back not in step]
            amounts = [movers[step][1] for step in made] + [ends[s] for s in steps if s in ends]
            return [Move(movers[a, b][0], places[a], places[b]) for a, b in made], min(amounts)
    return [], 0


def traded(case: Case, room: Sequence[int]) -> list[Share] | None:
    """The expected shares after one cycle of trades, if there is one that improves them."""
    moves, amount = improving_moves(case, room, max(case.shares[0].margin, 0))
    better = list(case.shares)
    for agent, *ends in moves:
        gives, takes = (Share.of([] if end is None else [end]) for end in ends)
        better[agent] = mixture([(better[agent], 1), (gives, -amount), (takes, amount)])
    return better if moves else None


def _path(graph: Any, start: int, end: int) -> list[int]:
    """The first of the shortest paths. A stored file is checked against it, so it must not vary."""
    paths = {start: [start]}
    for node in (reached := [start]):
        for onward in sorted(set(graph.successor_indices(node)) - paths.keys()):
            paths[onward] = [*paths[node], onward]
            reached.append(onward)
    return paths[end]
