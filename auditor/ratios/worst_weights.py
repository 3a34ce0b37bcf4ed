"""The worst weights for one lottery against one optimum, in any measure.

The share is below a goal exactly where the bottom of the ratio, less the goal times its top, is
negative. That is one linear program, whose rows depend on neither the lottery nor the optimum.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from auditor.model.orders import Orders
from auditor.ratios.edges import NumberedEdges, dot
from auditor.solvers.cones import Cone


class Worst(NamedTuple):
    share: Fraction
    weights: tuple[int, ...]


class WorstWeights:
    """One worker's programs. What it keeps between calls only saves time."""

    def __init__(self, edges: NumberedEdges) -> None:
        self._edges, market = edges, edges.market
        self._cone = cache(lambda agents: Cone(*edges.cone(agents)))
        self._pairs = lru_cache(100_000)(edges.agent_pairs)
        self._chosen = lru_cache(100_000)(lambda mask: [mask >> e & 1 for e in range(edges.count)])
        #: Whether any two agents can change places, with the weights of their edges.
        self.can_merge = bool(market.items) and len(set(market.options)) == 1

    def below(
        self,
        goal: Fraction,
        orders: Orders,
        chances: Sequence[int],
        scale: int,
        optimum: int,
        surely: bool = True,
    ) -> Worst | None:
        """The least share of weights that fit `orders`, if that is below `goal`.

        Unless `surely`, floats are trusted to say that there is no lower one.
        """
        own, best = list(chances), [scale * each for each in self._chosen(optimum)]
        if not self.can_merge:
            return self._least(goal, orders, own, best, surely)
        # Agents who are alike in their order and in both sums can share their weights, since
        # averaging those keeps every row and both sums. So one of them stands for them all.
        width = len(own) // len(orders)
        rows = (zip(*[iter(each)] * width, strict=True) for each in (own, best))
        agents = list(zip(orders, *rows, strict=True))
        kinds = Counter(agents)
        own = [count * term for (_, row, _), count in kinds.items() for term in row]
        best = [count * term for (_, _, row), count in kinds.items() for term in row]
        found = self._least(goal, tuple(order for order, _, _ in kinds), own, best, surely)
        if found is None:
            return None
        shared = {kind: found.weights[at * width :][:width] for at, kind in enumerate(kinds)}
        return Worst(found.share, tuple(weight for agent in agents for weight in shared[agent]))

    def _least(
        self, goal: Fraction, orders: Orders, own: list[int], best: list[int], surely: bool
    ) -> Worst | None:
        """Dinkelbach's method: the share of each point that is found is the next goal."""
        cone, found = self._cone(len(orders)), None
        cone.order({pair for each in enumerate(orders) for pair in self._pairs(*each)})
        bottom, top = self._edges.measure.oriented(own, best)
        while True:
            part, whole = goal.as_integer_ratio()
            form = [low * whole - high * part for low, high in zip(bottom, top, strict=True)]
            if (point := cone.below_zero(form, surely)) is None:
                return found
            goal = Fraction(dot(bottom, point), dot(top, point))
            found = Worst(goal, point[: len(own)])
