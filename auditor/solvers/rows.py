"""Linear constraints on weights. Variable e is the weight of `market.edges[e]`."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from auditor.model.market import Edge

Form = Mapping[int, int | Fraction]  # a coefficient for each variable that has one
Row = tuple[Form, int | Fraction]  # the form is at least this
Pair = tuple[int, int]  # the first variable is at least the second


def metric_rows(edges: Sequence[Edge], nodes: int) -> tuple[int, list[Row]]:
    """The triangle inequalities on a graph, and how many variables they take.

    Nodes are taken away one by one, each time joining their neighbours by further variables. The
    graph that results is chordal, and weights on a chordal graph extend to a metric exactly if
    they obey its triangles. A complete graph gets every triangle and no further variable.
    """
    number = {edge: place for place, edge in enumerate(edges)}
    near: dict[int, set[int]] = {node: set() for node in range(nodes)}
    for a, b in edges:
        near[a].add(b)
        near[b].add(a)
    rows: list[Row] = []
    while near:
        a = min(near, key=lambda node: len(near[node]))
        others = sorted(near.pop(a))
        for place, b in enumerate(others):
            near[b] = near[b].union(others) - {a, b}
            for c in others[place + 1 :]:
                pairs = (min(a, b), max(a, b)), (min(a, c), max(a, c)), (b, c)
                sides = [number.setdefault(pair, len(number)) for pair in pairs]
                rows += [({e: -1 if e == longest else 1 for e in sides}, 0) for longest in sides]
    return len(number), rows
