"""Weights built directly from the orders, for sizes at which the solver takes too long."""

from collections.abc import Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

from auditor.model.market import Market
from auditor.model.weights import Weights
from auditor.solve.rows import Row


def stairs(market: Market, orders: list[Row], gain: Mapping[int, int]) -> Weights | None:
    """A metric without ties that fits `orders` and makes `gain` positive, if this way finds one.

    The edges get distinct steps in an order that fits. A set of edges that is closed upwards and
    gains is then lifted far enough. Last, all are raised until none is twice another, which makes
    a metric, and costs the liar nothing if the lie leaves it no fewer edges.
    """
    heavier: dict[int, list[int]] = {edge: [] for edge in range(len(market.edges))}
    for form, _ in orders:
        better, worse = form
        heavier[worse].append(better)
    try:
        steps = _levelled(heavier)
    except CycleError:
        return None
    for start in sorted(edge for edge, term in gain.items() if term > 0):
        lifted = _upwards(start, heavier)
        rise = sum(term for edge, term in gain.items() if edge in lifted)
        if rise > 0 and sum(gain.values()) >= 0:
            deficit = -sum(term * steps[edge] for edge, term in gain.items())
            lift = max(len(steps), deficit // rise + 1)
            heights = [step + lift * (edge in lifted) for edge, step in sorted(steps.items())]
            base = max(heights)
            return {e: Fraction(base + h) for e, h in zip(market.edges, heights, strict=True)}
    return None


def _levelled(heavier: Mapping[int, list[int]]) -> dict[int, int]:
    sorter, descending = TopologicalSorter(heavier), list[int]()
    sorter.prepare()
    while ready := sorted(sorter.get_ready()):
        descending += ready
        sorter.done(*ready)
    return {edge: step for step, edge in enumerate(reversed(descending))}


def _upwards(start: int, heavier: Mapping[int, list[int]]) -> set[int]:
    found, pending = {start}, [start]
    for edge in pending:
        new = set(heavier[edge]) - found
        found |= new
        pending += new
    return found
