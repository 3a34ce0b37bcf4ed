"""Linear constraints on weights. Variable e is the weight of `market.edges[e]`."""

from collections.abc import Mapping
from fractions import Fraction

from auditor.model.market import Market

Form = Mapping[int, int | Fraction]  # a coefficient for each variable that has one
Row = tuple[Form, int | Fraction]  # the form is at least this


def metric_rows(market: Market) -> tuple[int, list[Row]]:
    """The triangle inequalities, and how many variables they take.

    Where the graph is not complete, each missing pair of nodes gets a further variable, so the
    rows say that the weights extend to a metric.
    """
    nodes = range(market.nodes)
    number = dict(market.edge_number)
    for a in nodes:
        for b in nodes[a + 1 :]:
            number.setdefault((a, b), len(number))
    rows: list[Row] = []
    for a, b in sorted(number):
        for c in nodes[b + 1 :]:
            sides = number[a, b], number[a, c], number[b, c]
            rows += [({e: -1 if e == longest else 1 for e in sides}, 0) for longest in sides]
    return len(number), rows
