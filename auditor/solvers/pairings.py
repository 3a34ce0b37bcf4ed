"""The heaviest matching or assignment, by rustworkx's blossom algorithm on whole numbers."""

from collections.abc import Iterator

import rustworkx

from auditor.model.calls import Outcome
from auditor.model.market import Edge, Market
from auditor.model.metric import WholeWeights

_MOST_BITS = 122  # rustworkx adds weights as signed 128-bit integers


def pairings(market: Market, whole: WholeWeights) -> Iterator[tuple[Outcome, int | None]]:
    """A greedy outcome, then the best one with a bound on all."""
    most = min(market.n, market.items) if market.items else market.size.k or market.n // 2
    heaviest = _useful(sorted(whole, key=whole.__getitem__, reverse=True), market.nodes, most)
    yield _outcome(market, _greedy(heaviest, most)), None
    # Longer weights are rounded up, so the best matching under them still bounds every other.
    shift = max(whole[heaviest[0]].bit_length() - _MOST_BITS, 0)
    rounded = {edge: -(-whole[edge] >> shift) for edge in heaviest}
    graph: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    graph.add_nodes_from(range(market.nodes))
    graph.add_edges_from([(a, b, weight) for (a, b), weight in rounded.items()])
    # Stand-ins, which outweigh any edge, take up the agents that k pairs must leave out.
    active = sorted({node for edge in heaviest for node in edge})
    idle = 0 if market.items else len(active) - 2 * most
    for _ in range(idle if idle > 1 else 0):
        standin, heavy = graph.add_node(0), rounded[heaviest[0]] + 1
        graph.add_edges_from([(agent, standin, heavy) for agent in active])
    matched = rustworkx.max_weight_matching(graph, weight_fn=int)
    pairs = [(min(pair), max(pair)) for pair in matched if max(pair) < market.nodes]
    bound = sum(rounded[pair] for pair in pairs) << shift
    yield _outcome(market, _greedy([*pairs, *heaviest], most)), bound


def _useful(heaviest: list[Edge], nodes: int, most: int) -> list[Edge]:
    """The edges that a best matching can be made of, by trading any other for an earlier one.

    The other pairs take 2 * most - 2 nodes, so a node needs only one edge more than that. They
    then block fewer than (2 * most)^2 edges in all.
    """
    seen, kept = [0] * nodes, []
    for a, b in heaviest:
        seen[a] += 1
        seen[b] += 1
        if seen[a] < 2 * most and seen[b] < 2 * most:
            kept.append((a, b))
    return kept[: (2 * most) ** 2]


def _greedy(edges: list[Edge], most: int) -> list[Edge]:
    taken: set[int] = set()
    pairs = []
    for edge in edges:
        if taken.isdisjoint(edge):
            taken.update(edge)
            pairs.append(edge)
            if len(pairs) == most:
                break
    return pairs


def _outcome(market: Market, pairs: list[Edge]) -> Outcome:
    returned = {a: b - market.offset for a, b in pairs} if market.items else pairs
    return market.problem.outcome(returned, market.size)
