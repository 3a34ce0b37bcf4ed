"""Whether weights exist under which a lie pays, and the simplest such weights."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from auditor.model.calls import Call
from auditor.model.market import Edge, Market
from auditor.model.orders import Order, Orders
from auditor.model.weights import Model, Weights, tied_agent, true_profile
from auditor.solvers.paying_weights import ordered_weights
from auditor.solvers.reals import Reals
from auditor.solvers.rows import Form, Row, metric_rows

_MOST_EDGES_TO_MINIMISE = 66  # 12 agents


@dataclass(frozen=True)
class Lead:
    """A lie that changes the liar's utility by `gain`, on every profile that fits `orders`."""

    liar: int
    orders: Orders
    lie: Order
    #: A coefficient for each of the liar's options.
    gain: Mapping[int, int]
    #: Carries the draws or the seed.
    call: Call
    #: Sums over the liar's options, such as a stated utility, each with the value it must have.
    worth: tuple[tuple[Mapping[int, Fraction], Fraction], ...] = ()
    #: More gains that must be positive under the same weights, each with its agent.
    further: tuple[tuple[int, Mapping[int, int]], ...] = ()

    @property
    def gains(self) -> list[tuple[int, Mapping[int, int]]]:
        return [(self.liar, self.gain), *self.further]


def _zero(form: Form) -> list[Row]:
    return [(form, 0), ({variable: -term for variable, term in form.items()}, 0)]


class WeightQuery:
    """Asks Z3, with a real for each edge. `pinned` fixes some of the weights.

    Scaling all weights changes nothing, so each strict inequality is written as "by at least 1".
    Pinned weights are multiples of one more variable, the unit, to keep that true.
    """

    def __init__(self, market: Market, model: Model, pinned: Weights | None = None) -> None:
        self.market = market
        self.model = model
        self._pinned = pinned or {}

    @cached_property
    def _solver(self) -> tuple[Reals, int]:
        market = self.market
        unit, rows = (
            metric_rows(market.edges, market.nodes)
            if self.model.metric
            else (len(market.edges), [])
        )
        rows.append(({unit: 1}, 1))
        for edge, weight in self._pinned.items():
            rows += _zero({market.edge_number[edge]: 1, unit: -weight})
        return Reals(unit + 1, rows), unit

    def _number(self, agent: int, option: int) -> int:
        return self.market.edge_number[self.market.edge(agent, option)]

    def _above(self, agent: int, better: int, worse: int) -> Row:
        form = {self._number(agent, better): 1, self._number(agent, worse): -1}
        return form, 0 if self.model.ties else 1

    def order_rows(self, orders: Orders, *liars: int | None) -> list[Row]:
        """That the weights fit the orders of the agents who must be truthful."""
        honest = [a for a in range(self.market.n) if a in liars or self.model.others == "truthful"]
        return [self._above(agent, *pair) for agent in honest for pair in orders[agent].covers()]

    def _rows(self, lead: Lead) -> list[Row]:
        rows: list[Row] = [
            ({self._number(agent, option): term for option, term in gain.items()}, 1)
            for agent, gain in lead.gains
        ]
        rows += self.order_rows(lead.orders, *(agent for agent, _ in lead.gains))
        for terms, value in lead.worth:
            form = {self._number(lead.liar, option): term for option, term in terms.items()}
            rows += _zero(form | {self._solver[1]: -value})
        return rows

    def feasible(self, rows: list[Row], pinned: bool = False) -> bool:
        # Unless weights are pinned, a small nudge removes any tie that the rows leave open.
        if (pinned or self._pinned) and not self.model.ties:
            return self._untied(rows) is not None
        return self._solver[0].feasible(rows)

    def _is_large(self, lead: Lead) -> bool:
        return len(self.market.edges) > _MOST_EDGES_TO_MINIMISE and not (
            self._pinned or lead.worth or lead.further
        )

    def _ordered_weights(self, lead: Lead) -> Weights | None:
        gain = {self._number(lead.liar, option): term for option, term in lead.gain.items()}
        return ordered_weights(
            self.market, self.order_rows(lead.orders, lead.liar), gain, self.model.ties
        )

    def pays(self, lead: Lead) -> bool:
        # The triangle inequalities are most of the rows, and are seldom what decides.
        if self._is_large(lead):
            if self._ordered_weights(lead):
                return True
            if not Reals(len(self.market.edges)).feasible(self._rows(lead)):
                return False
        return self.feasible(self._rows(lead), bool(lead.worth))

    def weights(self, lead: Lead) -> Weights | None:
        """Canonical small weights under which the lie pays, positive and whole if they can be."""
        if not self.pays(lead):
            return None
        if self._is_large(lead) and (built := self._ordered_weights(lead)):
            return built
        rows = self._rows(lead)
        free = [e for e, edge in enumerate(self.market.edges) if edge not in self._pinned]
        solve = self._least if self.model.ties else self._untied
        found = solve([*rows, *(({e: 1}, 1) for e in free)]) or solve(rows)
        return found if found is None or self._pinned or lead.worth else self._whole(found, lead)

    def _least(self, rows: list[Row]) -> dict[Edge, Fraction] | None:
        solver, unit = self._solver
        values = solver.least(rows, [*range(len(self.market.edges)), unit])
        if values is None:
            return None
        return {edge: values[e] / values[-1] for e, edge in enumerate(self.market.edges)}

    def _untied(self, rows: list[Row]) -> dict[Edge, Fraction] | None:
        market, solver = self.market, self._solver[0]
        while (found := self._least(rows)) and (agent := tied_agent(market, found)) is not None:
            # Equal weights rank by number, which is one order on the edges and so has no cycle.
            profile = true_profile(market, found)
            chains = [
                self._above(a, better, worse)
                for a, ranking in enumerate(profile)
                for better, worse in zip(ranking, ranking[1:], strict=False)
            ]
            a, b = next(
                (a, b)
                for a, b in zip(profile[agent], profile[agent][1:], strict=False)
                if found[market.edge(agent, a)] == found[market.edge(agent, b)]
            )
            # Breaking one tie either way loses nothing: the region keeps its dimension.
            for more in (chains, [self._above(agent, a, b)], [self._above(agent, b, a)]):
                if solver.feasible([*rows, *more]):
                    rows = [*rows, *more]
                    break
            else:
                return None
        return found

    def _whole(self, weights: Weights, lead: Lead) -> Weights:
        # Rounding up keeps ties, gaps of 1 and the triangle inequality. The gain and any closer
        # gaps are at risk, and a larger scale saves them.
        scale = 1
        while True:
            whole = {edge: Fraction(math.ceil(scale * w)) for edge, w in weights.items()}
            edge = self.market.edge
            gain = min(
                sum(t * whole[edge(a, o)] for o, t in terms.items()) for a, terms in lead.gains
            )
            if gain > 0 and (self.model.ties or tied_agent(self.market, whole) is None):
                return whole
            scale += 1 + scale // 8


def convincing_weights(
    market: Market, lead: Lead, model: Model, pinned: Weights | None = None
) -> Weights:
    """Weights for a lead that pays under `model`, from the narrowest model under which it does."""
    ladder = (
        Model(model.notion, others, ties, metric)
        for metric in (True, False)
        for others in ("truthful", "any")
        for ties in (False, True)
    )
    tries = (
        WeightQuery(market, rung, pinned).weights(lead) for rung in ladder if model.admits(rung)
    )
    return next(found for found in tries if found is not None)
