"""A sketch with one agent taken as the liar: what it fixes, and which pairs of runs fit it."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from auditor.engines.one_liar.gains import change, shares
from auditor.engines.one_liar.pairing import LeafPairs
from auditor.model.calls import Call
from auditor.model.orders import Order, Orders, starting_with
from auditor.model.weights import Lottery, chances
from auditor.runtime.draws.branching import Spans
from auditor.search.lotteries import as_lottery
from auditor.search.nodes import Leaf, Node, path_of
from auditor.sketches.facts import SIDES, Sketch
from auditor.solvers.weight_query import Lead, WeightQuery

# A stated draw is the interval of this relative width that starts at it. Should a mechanism tell
# two points of it apart, the completion fails its replay and is not shown.
_FINE = 2**256
# After this many lies, it is worth asking whether the stated weights allow the truthful run.
_LIES_WORTH_A_SOLVE = 50


class PossibleLiar:
    def __init__(self, sketch: Sketch, pairer: LeafPairs, loose: WeightQuery, liar: int) -> None:
        """`loose` is the query of `pairer` with ties allowed, which answers much sooner."""
        market, starts = sketch.market, sketch.stated("ranking")
        self.sketch = sketch
        self.pairer = pairer
        self.liar = liar
        self._loose = loose
        self._pinned = sketch.stated("weight")
        self._utilities = sketch.stated("utility")
        self._outcomes = {side: sketch.outcomes(side) for side in SIDES}
        self._starts = tuple(
            starting_with(starts.get(agent, ()), options, market.width)
            for agent, options in enumerate(market.options)
        )
        self.orders = tuple(self._weighed(agent) for agent in range(market.n))
        self.lie = starting_with(sketch.single("lie", ()), market.options[liar], market.width)
        self.draws: tuple[Fraction, ...] = sketch.single("draws", ())
        self.spans: Spans = {
            number: (u.numerator * _FINE, u.numerator * _FINE + 1, u.denominator * _FINE)
            for number, u in enumerate(self.draws)
        }

    def _weighed(self, agent: int) -> Order:
        """The start of a ranking and, if it must be true, what the stated weights add to that."""
        market, order = self.sketch.market, self._starts[agent]
        if agent != self.liar and self.pairer.model.others == "any":
            return order
        edges = {option: market.edge(agent, option) for option in market.options[agent]}
        known = {o: self._pinned[edge] for o, edge in edges.items() if edge in self._pinned}
        for better, worse in ((a, b) for a in known for b in known if known[a] > known[b]):
            # If the start says otherwise, `is_coherent` finds that no weights fit.
            order = order.branches(1 << better | 1 << worse).get(better, order)
        return order

    def is_coherent(self) -> bool:
        """False only if the facts hold for no mechanism at all. This calls none."""
        market, (truthful, lying) = self.sketch.market, map(self.sketch.lottery, SIDES)
        before, after = self._utilities.get("truthful", 0), self._utilities.get("lying")
        if before < 0 or (after is not None and after <= before):
            return False
        valued = [(a, w) for edge, w in self._pinned.items() for a in edge if a < market.n]
        if not self.pairer.model.ties and len(set(valued)) < len(valued):
            return False
        if truthful is not None and lying is not None:
            gain = change(*(shares(market, side)[self.liar] for side in (truthful, lying)))
            lead = Lead(self.liar, self._starts, self.lie, gain, Call(()))
            if not self._loose.pays(self._valued(lead, truthful, lying)):
                return False
        return self._has_weights(self._starts)

    def _has_weights(self, orders: Orders) -> bool:
        return self._loose.feasible(self.pairer.query.order_rows(orders, self.liar))

    def _valued(self, lead: Lead, truthful: Lottery, lying: Lottery) -> Lead:
        if not self._utilities:
            return lead
        sides, market = {"truthful": truthful, "lying": lying}, self.sketch.market
        sums = ((chances(market, sides[s], self.liar), u) for s, u in self._utilities.items())
        return replace(lead, worth=tuple(sums))

    def _gives(self, leaf: Leaf, side: str) -> bool:
        lottery, stated = as_lottery(leaf), self._outcomes[side].items()
        return all(outcome in lottery and p in (None, lottery[outcome]) for outcome, p in stated)

    def may_start(self, truth: Leaf) -> bool:
        """Whether `truth` can be the truthful run. An agent who is not asked changes nothing."""
        return not truth.orders[self.liar].blank and self._gives(truth, "truthful")

    def lying_orders(self, orders: Orders) -> Orders:
        return (*orders[: self.liar], self.lie, *orders[self.liar + 1 :])

    def lead(
        self, truth: Leaf, true: Order, lying: Leaf, reported: Orders, spans: Spans
    ) -> Lead | None:
        """The completion that two runs make. `reported` is the reports, and `true` the truth."""
        if not self._gives(lying, "lying"):
            return None
        liar = self.liar
        orders = (*reported[:liar], true, *reported[liar + 1 :])
        lead = self.pairer.lead(truth, lying, liar, orders, reported[liar], spans)
        if lead is None:
            return None
        lead = self._valued(lead, as_lottery(truth), as_lottery(lying))
        if self._utilities and not self.pairer.query.pays(lead):
            return None
        draws = (*self.draws, *lead.call.draws[len(self.draws) :])
        return replace(lead, call=replace(lead.call, draws=draws))

    def sweep(self) -> Iterator[Lead | None]:
        """Try every pair of runs that fits. Each `None` is one step, of about one run."""
        pairer, tree, liar = self.pairer, self.pairer.tree, self.liar

        def possible(_: Node, orders: Orders) -> bool:
            return not pairer.is_impossible(orders)

        for truth, orders, spans in tree.leaves(None, self.orders, self.spans, possible):
            yield None
            if not self.may_start(truth):
                continue
            # Up to the first question to the liar, the lying run is the truthful one.
            asked = next(depth for depth, step in enumerate(truth.trail) if step[0] == liar)
            start = tree.at(path_of(truth)[:asked])
            lies = tree.leaves(start, self.lying_orders(orders), spans)
            for tried, (lying, reported, both) in enumerate(lies):
                if tried == _LIES_WORTH_A_SOLVE and self._pinned and not self._has_weights(orders):
                    break
                yield self.lead(truth, orders[liar], lying, reported, both)
