"""A market's edges by number, and what rankings say about their weights."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from auditor.model.calls import Outcome, Rankings
from auditor.model.completeness import MOST_OUTCOMES, competes
from auditor.model.errors import Undecided
from auditor.model.market import Market
from auditor.model.orders import Order, Orders, blank_order, mask_of, members
from auditor.model.returns.kind import Returned
from auditor.model.weights import Lottery, Model, Weights
from auditor.search.nodes import Step
from auditor.solvers.pivots import WholeForm
from auditor.solvers.rows import Pair, metric_rows

#: A total, and the part of it for each set of edges.
Layers = tuple[int, tuple[tuple[int, int], ...]]

_MOST_MASKS = 100_000


class NumberedEdges:
    def __init__(self, market: Market, model: Model) -> None:
        self.market = market
        self.model = model
        self.measure = market.measure
        self.count = len(market.edges)
        #: `number[agent][option]` is the edge between them.
        self.number = [
            {option: market.edge_number[market.edge(agent, option)] for option in options}
            for agent, options in enumerate(market.options)
        ]
        self._masks: dict[Outcome, int] = {}
        self._layers: dict[Returned, Layers] = {}

    def cone(self, agents: int | None = None) -> tuple[int, list[WholeForm]]:
        """How many variables the weights take, and the forms in them that are never negative.

        The first variables are the edges. With `agents`, the others and their edges are left out.
        """
        market, numbers = self.market, self.number[:agents]
        edges = [edge for edge in market.edges if edge[0] < len(numbers)]
        count, rows = metric_rows(edges, market.nodes) if self.model.metric else (len(edges), [])
        forms: list[WholeForm] = [{v: int(term) for v, term in form.items()} for form, _ in rows]
        if self.measure.is_unit_sum:  # a ratio does not change with the total, if all have the same
            first, *others = (own.values() for own in numbers if own)
            forms += [
                dict.fromkeys(first, sign) | dict.fromkeys(own, -sign)
                for own in others
                for sign in (1, -1)
            ]
        return count, forms

    @cached_property
    def _cone(self) -> tuple[int, list[WholeForm]]:
        return self.cone()

    @property
    def variables(self) -> int:
        return self._cone[0]

    @property
    def rows(self) -> list[WholeForm]:
        return self._cone[1]

    def fitted(self, weights: Sequence[int]) -> tuple[int, ...]:
        """Weights in the same order, with the same total for each agent if the measure asks it."""
        if not self.measure.is_unit_sum:
            return tuple(weights)
        rows = [[weights[edge] for edge in own.values()] for own in self.number if own]
        rows = [row if any(row) else [1] * len(row) for row in rows]
        total = math.lcm(*map(sum, rows))
        return tuple(weight * total // sum(row) for row in rows for weight in row)

    def unit(self, weights: Sequence[int]) -> Fraction:
        """The whole weight that stands for 1."""
        total = Fraction(sum(weights), sum(map(bool, self.number)))
        return total if self.measure.is_unit_sum else Fraction(1)

    def named(self, weights: Sequence[int]) -> Weights:
        unit, pairs = self.unit(weights), zip(self.market.edges, weights, strict=True)
        return {edge: weight / unit for edge, weight in pairs}

    def sums(
        self, chances: Sequence[int], scale: int, better: Outcome, weights: Sequence[int]
    ) -> tuple[Fraction, Fraction]:
        """The bottom and the top of the ratio. The share is the first over the second."""
        own = Fraction(dot(chances, weights), scale)
        return self.measure.oriented(own, Fraction(self.weight(better, weights)))

    def optima(self) -> dict[int, Outcome]:
        """An outcome for each set of edges that competes. Raises `Undecided` if they are many."""
        market, found = self.market, dict[int, Outcome]()
        if any(count == MOST_OUTCOMES for count, _ in enumerate(market.listed_outcomes())):
            raise Undecided(f"a proof would have to try over {MOST_OUTCOMES:,} outcomes; lower -n")
        for outcome in market.outcomes():
            if competes(market, outcome):
                found.setdefault(self.mask(outcome), outcome)
        found.pop(0, None)  # it weighs nothing
        if not market.feasible:
            return found
        # All the outcomes were listed, and one whose edges are among another's weighs no more.
        kept: dict[int, Outcome] = {}
        for mask in sorted(found, key=int.bit_count, reverse=True):
            if all(mask & ~larger for larger in kept):
                kept[mask] = found[mask]
        return kept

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
        """The edges that the order compares, each time with the heavier first."""
        number, step = self.number[agent], self.measure.sign
        return [(number[a], number[b]) for a, b in (pair[::step] for pair in order.covers())]

    def pairs(self, orders: Orders) -> set[Pair]:
        return {pair for a, order in enumerate(orders) for pair in self.agent_pairs(a, order)}

    def profile_pairs(self, profile: Rankings) -> list[Pair]:
        return [
            (self.number[agent][heavier], self.number[agent][lighter])
            for agent, falling in enumerate(ranking[:: self.measure.sign] for ranking in profile)
            for heavier, lighter in zip(falling, falling[1:], strict=False)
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
        way = -self.measure.sign
        return tuple(
            order.nearest(sorted(n, key=lambda o: (way * weights[n[o]], way * level[n[o]], n[o])))
            for order, n in zip(orders, self.number, strict=True)
        )


def dot(terms: Iterable[int], weights: Iterable[int]) -> int:
    return sum(term * weight for term, weight in zip(terms, weights, strict=False))
