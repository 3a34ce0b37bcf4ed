"""Whether a change of partners can pay, decided without a solver."""

import math
from functools import lru_cache
from typing import Any

from auditor.model.market import Market
from auditor.model.orders import Order, Orders, members, order_of

#: What one agent gets. For fixed draws, the mask of its partners; in expectation, a denominator
#: followed by the chance of each option over it.
PackedShare = int | tuple[int, ...]


def shares(market: Market, outcome: Any) -> list[Any]:
    """Each agent's share of an outcome, or of a lottery given as a dict."""
    if type(outcome) is dict:
        return _expected_shares(market, outcome)
    masks = [0] * market.n
    if market.items:
        for agent, item in market.problem.edges(outcome, market.size):
            masks[agent] |= 1 << item
    else:
        for a, b in market.problem.edges(outcome, market.size):
            masks[a] |= 1 << b
            masks[b] |= 1 << a
    return masks


def _expected_shares(market: Market, lottery: dict[Any, Any]) -> list[tuple[int, ...]]:
    scale = math.lcm(*(chance.denominator for chance in lottery.values()))
    rows = [[scale] + [0] * market.width for _ in range(market.n)]
    for outcome, chance in lottery.items():
        part = chance.numerator * (scale // chance.denominator)
        for row, mask in zip(rows, shares(market, outcome), strict=True):
            for option in members(mask):
                row[option + 1] += part
    return [tuple(entry // common for entry in row) for row in rows for common in [math.gcd(*row)]]


def change(truthful: Any, lying: Any) -> dict[int, int]:
    """The gain from lying, up to a positive factor: a whole coefficient for each option."""
    if isinstance(truthful, int):
        lost = dict.fromkeys(members(truthful & ~lying), -1)
        return lost | dict.fromkeys(members(lying & ~truthful), 1)
    terms = [b * truthful[0] - a * lying[0] for a, b in zip(truthful[1:], lying[1:], strict=True)]
    common = math.gcd(*terms)
    return {option: term // common for option, term in enumerate(terms) if term}


@lru_cache(maxsize=200_000)
def can_gain(order: Order, truthful: PackedShare, lying: PackedShare) -> bool:
    """Whether some non-negative values that respect `order` make `lying` the better share.

    Such values are a sum of steps, each of which is constant on a set that is closed upwards and
    0 outside it. So a gain needs one such set with more of the lying share than of the truthful
    one, and the best sets are the closures of options that were gained.
    """
    terms = change(truthful, lying)
    closed = {0}
    for option in (option for option, term in terms.items() if term > 0):
        closed |= {mask | order.above[option] | 1 << option for mask in closed}
    return any(sum(t for option, t in terms.items() if mask >> option & 1) > 0 for mask in closed)


class SharedWeights:
    """What follows when all the agents' orders come from one set of weights."""

    def __init__(self, market: Market, ties: bool) -> None:
        self._market = market
        self._ties = ties
        self._edges = [
            {option: market.edge_number[market.edge(agent, option)] for option in options}
            for agent, options in enumerate(market.options)
        ]
        self._lifted: list[dict[Order, list[tuple[int, int]]]] = [{} for _ in range(market.n)]

    def _heavier(self, orders: Orders) -> dict[int, int]:
        """For each edge that has any, the mask of edges that an agent ranks above it."""
        heavier: dict[int, int] = {}
        for order, edges, known in zip(orders, self._edges, self._lifted, strict=True):
            lifted = known.get(order)
            if lifted is None:
                lifted = known[order] = [
                    (edges[option], sum(1 << edges[x] for x in members(above)))
                    for option, above in enumerate(order.above)
                    if above
                ]
            for edge, mask in lifted:
                heavier[edge] = heavier.get(edge, 0) | mask
        return heavier

    def conflict(self, orders: Orders) -> bool:
        """Whether no weights fit: without ties, the edges cannot be ranked in a cycle."""
        if self._ties:
            return False
        left = list(self._heavier(orders).items())
        while left:
            blocked = sum(1 << edge for edge, _ in left)
            still = [entry for entry in left if entry[1] & blocked]
            if len(still) == len(left):
                return True
            left = still
        return False

    def implied(self, orders: Orders, agent: int) -> Order:
        """All that `orders` force on the agent's values. With ties, it may hold cycles."""
        heavier, edges = self._heavier(orders), self._edges[agent]
        above = [0] * self._market.width
        for option, edge in edges.items():
            reached, fresh = 0, heavier.get(edge, 0)
            while fresh:
                reached |= fresh
                for other in members(fresh):
                    fresh |= heavier.get(other, 0)
                fresh &= ~reached
            above[option] = sum(1 << x for x, other in edges.items() if reached >> other & 1)
        return order_of(tuple(above))
