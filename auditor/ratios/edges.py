"""A market's edges by number, and what rankings say about their weights."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from auditor.model.calls import Outcome, Rankings
from auditor.model.market import Market
from auditor.model.orders import Order, Orders, blank_order, mask_of, members
from auditor.model.returns.kind import Returned
from auditor.model.weights import Lottery, Model
from auditor.search.nodes import Step
from auditor.solvers.pivots import WholeForm
from auditor.solvers.rows import Pair, Row, metric_rows

#: A total, and the part of it for each set of edges.
Layers = tuple[int, tuple[tuple[int, int], ...]]

_MOST_MASKS = 100_000


class NumberedEdges:
    def __init__(self, market: Market, model: Model) -> None:
        self.market = market
        self.model = model
        self.count = len(market.edges)
        #: `number[agent][option]` is the edge between them.
        self.number = [
            {option: market.edge_number[market.edge(agent, option)] for option in options}
            for agent, options in enumerate(market.options)
        ]
        self._masks: dict[Outcome, int] = {}
        self._layers: dict[Returned, Layers] = {}

    @cached_property
    def _metric(self) -> tuple[int, list[Row]]:
        return metric_rows(self.market) if self.model.metric else (self.count, [])

    @property
    def variables(self) -> int:
        """How many the weights take. The first are the edges."""
        return self._metric[0]

    @cached_property
    def triangles(self) -> list[WholeForm]:
        """Forms in the variables that are at least 0, whatever the rankings."""
        return [{v: int(term) for v, term in form.items()} for form, _ in self._metric[1]]

    def mask(self, outcome: Outcome) -> int:
        mask = self._masks.get(outcome)
        if mask is None:
            if len(self._masks) == _MOST_MASKS:
                self._masks.clear()
            number = self.market.edge_number
            mask = self._masks[outcome] = mask_of(number[e] for e in self.market.chosen(outcome))
        return mask

    def weight(self, outcome: Outcome, weights: Sequence[int]) -> int:
        return sum([weights[edge] for edge in members(self.mask(outcome))])

    def layers(self, returned: Returned) -> Layers:
        """What a call returned, as a draw among sets of edges that gives each edge its chance.

        Welfare depends on nothing else, so the sets need not be outcomes. One outcome is one set.
        """
        if returned not in self._layers:
            if len(self._layers) == _MOST_MASKS:
                self._layers.clear()
            number, chances = self.market.edge_number, self.market.edge_chances(returned)
            total = math.lcm(*(chance.denominator for chance in chances.values()))
            parts = {number[edge]: min(int(p * total), total) for edge, p in chances.items()}
            tops = sorted({*parts.values(), total})
            masks = [mask_of(edge for edge in parts if parts[edge] >= top) for top in tops]
            heights = [top - below for top, below in zip(tops, [0, *tops], strict=False)]
            self._layers[returned] = total, tuple(zip(heights, masks, strict=True))
        return self._layers[returned]

    def chances(self, lottery: Lottery) -> tuple[list[int], int]:
        """The chance of each edge, as numerators and their denominator."""
        parts = []
        for returned, chance in lottery.items():
            total, layers = self.layers(returned)
            parts += [(chance.numerator * h, chance.denominator * total, m) for h, m in layers]
        return self.summed(parts)

    def summed(self, parts: Sequence[tuple[int, int, int]]) -> tuple[list[int], int]:
        """`chances`, from sets of edges that each follow a chance's numerator and denominator."""
        found, scale = [0] * self.count, math.lcm(*(bottom for _, bottom, _ in parts))
        for top, bottom, mask in parts:
            for edge in members(mask):
                found[edge] += top * (scale // bottom)
        return found, scale

    def welfare(self, returned: Returned, weights: Sequence[int]) -> Fraction:
        total, layers = self.layers(returned)
        return Fraction(sum([h * weights[e] for h, mask in layers for e in members(mask)]), total)

    def orders(self, steps: Iterable[Step]) -> Orders:
        orders = [blank_order(self.market.width)] * self.market.n
        for agent, question, answer in steps:
            orders[agent] = orders[agent].branches(question)[answer]
        return tuple(orders)

    def agent_pairs(self, agent: int, order: Order) -> list[Pair]:
        number = self.number[agent]
        return [(number[better], number[worse]) for better, worse in order.covers()]

    def pairs(self, orders: Orders) -> set[Pair]:
        return {pair for a, order in enumerate(orders) for pair in self.agent_pairs(a, order)}

    def profile_pairs(self, profile: Rankings) -> list[Pair]:
        return [
            (self.number[agent][better], self.number[agent][worse])
            for agent, ranking in enumerate(profile)
            for better, worse in zip(ranking, ranking[1:], strict=False)
        ]

    def levels(self, pairs: Iterable[Pair]) -> list[int] | None:
        """The lowest weights that make each pair strict, or `None` if the pairs form a cycle.

        So `None` means that no weighting without ties fits, metric or not: adding a large
        constant to the levels gives a metric, and any ties left can be nudged apart.
        """
        above: dict[int, list[int]] = defaultdict(list)
        waiting, level = [0] * self.count, [0] * self.count
        for high, low in pairs:
            above[low].append(high)
            waiting[high] += 1
        placed = [edge for edge, count in enumerate(waiting) if not count]
        for low in placed:
            for high in above[low]:
                level[high] = max(level[high], level[low] + 1)
                waiting[high] -= 1
                if not waiting[high]:
                    placed.append(high)
        return level if len(placed) == self.count else None

    def completed(self, orders: Orders, weights: Sequence[int | Fraction]) -> Rankings:
        """A true profile that fits `orders`, as `weights` must. If they have no cycle, nor has it.

        That is because every agent then breaks ties by one and the same order on the edges.
        """
        level = self.levels(self.pairs(orders)) or [0] * self.count
        return tuple(
            order.nearest(sorted(n, key=lambda o: (-weights[n[o]], -level[n[o]], n[o])))
            for order, n in zip(orders, self.number, strict=True)
        )


def dot(terms: Iterable[int], weights: Iterable[int]) -> int:
    return sum(term * weight for term, weight in zip(terms, weights, strict=False))
