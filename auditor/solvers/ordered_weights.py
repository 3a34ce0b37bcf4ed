"""Weights built directly from the orders, for sizes at which the solver takes too long."""

from collections.abc import Mapping
from fractions import Fraction

from auditor.model.market import Market
from auditor.model.weights import Weights, upwards
from auditor.solvers.rows import Row


def ordered_weights(
    market: Market, orders: list[Row], gain: Mapping[int, int], ties: bool
) -> Weights | None:
    """A metric that fits `orders` and makes `gain` positive, if this way finds one.

    The edges get steps in an order that fits. A set of edges that is closed upwards and gains is
    then lifted far enough. Last, all are raised until none is twice another, which makes a metric,
    and costs the liar nothing if the lie leaves it no fewer edges.
    """
    heavier: dict[int, list[int]] = {edge: [] for edge in range(len(market.edges))}
    for form, _ in orders:
        better, worse = form
        heavier[worse].append(better)
    above = [upwards(edge, heavier) for edge in heavier]
    # An edge has more above it than any heavier edge has, unless the two lie on a cycle.
    if not ties and any(len(above[a]) == len(above[b]) for a in heavier for b in heavier[a]):
        return None
    keys = [(-len(above[edge]), 0 if ties else edge) for edge in heavier]
    step_of = {key: step for step, key in enumerate(sorted(set(keys)))}
    steps = [step_of[key] for key in keys]
    for lifted in (above[edge] for edge, term in sorted(gain.items()) if term > 0):
        rise = sum(term for edge, term in gain.items() if edge in lifted)
        if rise > 0 and sum(gain.values()) >= 0:
            deficit = -sum(term * steps[edge] for edge, term in gain.items())
            lift = max(len(step_of), deficit // rise + 1)
            heights = [step + lift * (edge in lifted) for edge, step in enumerate(steps)]
            base = max(heights)
            return {e: Fraction(base + h) for e, h in zip(market.edges, heights, strict=True)}
    return None
