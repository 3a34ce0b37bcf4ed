"""Where the nodes of a picture go, and the labels of its edges. Nothing here is random."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial

from auditor.model.market import Edge, Market
from auditor.model.shares import Share
from auditor.report.drawing.canvas import Point

EdgeChances = Mapping[Edge, Fraction]

_SPOTS = (0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73, 0.2, 0.8)


def edge_chances(market: Market, shares: Sequence[Share], nodes: Sequence[int]) -> EdgeChances:
    """The chance of each edge that starts at one of these nodes."""
    agents = (node for node in nodes if node < market.n)
    return {market.edge(a, o): Fraction(p) for a in agents for o, p in shares[a].terms}


def edges_among(market: Market, nodes: Sequence[int]) -> list[Edge]:
    agents = (node for node in nodes if node < market.n)
    ranked = {market.edge(a, o) for a in agents for o in market.problem.options(a, market.size)}
    return sorted(edge for edge in ranked if edge[0] in nodes and edge[1] in nodes)


def two_sides(nodes: Sequence[int], edges: Sequence[Edge]) -> tuple[list[int], list[int]] | None:
    """The sides, if no edge lies within the first node's neighbours or within the rest."""
    right = {b for a, b in edges if a == nodes[0]}
    if not right or any((a in right) == (b in right) for a, b in edges):
        return None
    return [node for node in nodes if node not in right], sorted(right)


def in_columns(sides: tuple[list[int], list[int]], width: float, step: float) -> dict[int, Point]:
    return {
        node: (x, ((len(column) - 1) / 2 - place) * step)
        for x, column in zip((-width / 2, width / 2), sides, strict=True)
        for place, node in enumerate(column)
    }


def in_a_ring(
    nodes: Sequence[int], sides: Sequence[EdgeChances], radius: float
) -> dict[int, Point]:
    """Clockwise from the top left, in an order that keeps the chosen edges short."""
    count = len(nodes)
    pulls = [(e, float(p)) for side in sides for e, p in side.items() if set(e) <= set(nodes)]

    def length(order: list[int]) -> float:
        at = {node: place for place, node in enumerate(order)}
        steps = ((abs(at[a] - at[b]), pull) for (a, b), pull in pulls)
        return round(sum(min(step, count - step) * pull for step, pull in steps), 9)

    order = list(nodes)
    while length(best := min(_moves(order), key=length)) < length(order):
        order = best
    start = math.pi / 2 + math.pi / count * (count % 2 == 0)
    angles = (start - 2 * math.pi * place / count for place in range(count))
    return {
        n: (radius * math.cos(a), radius * math.sin(a)) for n, a in zip(order, angles, strict=True)
    }


def _moves(order: list[int]) -> Iterable[list[int]]:
    yield order
    for i in range(1, len(order)):
        for j in range(i + 1, len(order)):
            before, run, after = order[:i], order[i : j + 1], order[j + 1 :]
            for changed in (run[::-1], run[1:] + run[:1], run[-1:] + run[:-1]):
                yield before + changed + after


def label_spots(
    labelled: Sequence[Edge], drawn: Sequence[Edge], at: Mapping[int, Point], room: float
) -> dict[Edge, Point]:
    """For each edge the most central point with `room` around it, or else the least crowded."""
    spots: dict[Edge, Point] = {}
    for edge in labelled:
        (x, y), (u, v) = at[edge[0]], at[edge[1]]
        lines = [(at[a], at[b]) for a, b in drawn if (a, b) != edge]
        points = ((x + t * (u - x), y + t * (v - y)) for t in _SPOTS)
        spots[edge] = max(
            points, key=partial(_clearance, [*spots.values(), *at.values()], lines, room)
        )
    return spots


def _clearance(
    others: Sequence[Point], lines: Sequence[tuple[Point, Point]], room: float, point: Point
) -> float:
    apart = min(room, *(math.dist(point, other) for other in others))
    off = min([room / 2, *(_distance(point, *line) for line in lines)])
    return round(apart + off, 6)


def _distance(point: Point, start: Point, end: Point) -> float:
    p, a, b = (complex(*each) for each in (point, start, end))
    along = min(max(((p - a) / (b - a)).real, 0), 1)
    return abs(a + along * (b - a) - p)
