"""Distances as points on a line, where they fit on one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from auditor.evidence.kinds import Shortfall
from auditor.report.text import cell_width, printable

_MOST_NODES, _MOST_STEPS, _MOST_STOPS = 200, 5_000, 10
_MOST_NAMED = 4
_WIDTH = 48  # characters


class Stop(NamedTuple):
    """A point of the line, with the items and the agents that are there."""

    at: Fraction
    items: str
    agents: str


def stops_on_a_line(example: Shortfall) -> list[Stop]:
    """From left to right. There are none unless the weights are distances that fit on a line."""
    market, names = example.market, example.names.nodes
    if not market.measure.is_cost or market.nodes > _MOST_NODES:
        return []
    near: list[dict[int, Fraction]] = [{} for _ in range(market.nodes)]
    for (a, b), distance in example.weights.items():
        near[a][b] = near[b][a] = distance
    tried = zip(range(_MOST_STEPS), _placings(near, {}), strict=False)
    placed = next((each for _, each in tried if len(each) == market.nodes), {})
    at_point = defaultdict(list)
    for node, point in sorted(placed.items()):
        at_point[point - min(placed.values())].append(node)

    def label(nodes: list[int], word: str) -> str:
        is_few = len(nodes) <= _MOST_NAMED
        return ", ".join(names[node] for node in nodes) if is_few else f"{len(nodes)} {word}s"

    agent, item = market.traits.words
    return [
        Stop(
            point,
            label([node for node in nodes if node >= market.n], item),
            label([node for node in nodes if node < market.n], agent),
        )
        for point, nodes in sorted(at_point.items() if len(at_point) <= _MOST_STOPS else ())
    ]


def _placings(
    near: Sequence[dict[int, Fraction]], placed: dict[int, Fraction]
) -> Iterator[dict[int, Fraction]]:
    """Each way to place more nodes, depth first. Next comes the one with most placed neighbours."""
    yield placed
    if left := [node for node in range(len(near)) if node not in placed]:
        node = max(left, key=lambda each: len(near[each].keys() & placed.keys()))
        known = [(placed[other], far) for other, far in near[node].items() if other in placed]
        start, far = known[0] if known else (Fraction(0), Fraction(0))
        for point in dict.fromkeys([start + far, start - far]):
            if all(abs(point - other) == distance for other, distance in known):
                yield from _placings(near, placed | {node: point})


def line_text(stops: Sequence[Stop]) -> list[str]:
    """The items above the line, and the agents below it. It is to scale if the names leave room."""
    rows = ["", "", "", ""]
    for stop, following in zip(stops, [*stops[1:], None], strict=False):
        cells = [printable(stop.items), "+", printable(stop.agents), str(stop.at)]
        width = 0
        if following:
            scaled = round(_WIDTH * (following.at - stop.at) / stops[-1].at)
            width = max(scaled, max(map(cell_width, cells)) + 2)
        for place, (cell, fill) in enumerate(zip(cells, " -  ", strict=True)):
            rows[place] += cell + fill * (width - cell_width(cell))
    return [row.rstrip() for row in rows if row.strip()]
