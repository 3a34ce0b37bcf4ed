"""Pairing a truthful run with the runs that a lie can lead to."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from auditor.engines.one_liar.gains import PackedShare, SharedWeights, can_gain, change, shares
from auditor.model.orders import Order, Orders
from auditor.model.weights import Model, Weights
from auditor.runtime.draws.branching import Spans
from auditor.search.lotteries import LotteryTree
from auditor.search.nodes import Leaf, Node
from auditor.search.runs import RunTree
from auditor.search.tree import Tree
from auditor.solvers.weight_query import Lead, WeightQuery


class LeafPairs:
    """A tree, and the tests that tell whether two of its leaves make a manipulation."""

    def __init__(
        self,
        runs: RunTree,
        model: Model,
        pinned: Weights | None = None,
        liars: Sequence[int] | None = None,
    ) -> None:
        self.liars = range(runs.market.n) if liars is None else liars
        self.runs = runs
        self.model = model
        self.market = runs.market
        averaged = model.notion == "expectation" and runs.rule.takes_rng
        self.tree: Tree = LotteryTree(runs) if averaged else runs
        self.query = WeightQuery(self.market, model, pinned)
        self._shared = SharedWeights(self.market, model.ties) if model.others != "any" else None
        #: Nodes visited in the search for lies.
        self.visits = 0

    def shares(self, leaf: Leaf) -> list[Any]:
        if leaf.summary is None:
            leaf.summary = shares(self.market, leaf.outcome)
        return leaf.summary  # type: ignore[no-any-return]

    def is_impossible(self, orders: Orders) -> bool:
        return self._shared is not None and self._shared.conflict(orders)

    def lies(
        self, truth: Leaf, liar: int, start: Node, may_hold: Callable[[Node], bool]
    ) -> Lead | None:
        """The first lie that pays against `truth`, among the leaves below `start`.

        The liar's answers are forgotten, so `start` must not lie below its first question; the
        others' answers and the draws are kept. Nothing is looked for below a node that `may_hold`
        rejects.
        """
        orders = truth.orders
        reported = (*orders[:liar], self.tree.blank[liar], *orders[liar + 1 :])

        def keep(node: Node, _: Orders) -> bool:
            self.visits += 1
            return may_hold(node)

        for leaf, merged, spans in self.tree.leaves(start, reported, truth.spans(), keep):
            truthful = (*merged[:liar], orders[liar], *merged[liar + 1 :])
            if lead := self.lead(truth, leaf, liar, truthful, merged[liar], spans):
                return lead
        return None

    def lead(
        self, truth: Leaf, lying: Leaf, liar: int, orders: Orders, lie: Order, spans: Spans
    ) -> Lead | None:
        """The manipulation that these two leaves make under `orders`, if weights allow one."""
        before, after = self.shares(truth)[liar], self.shares(lying)[liar]
        if before == after or not can_gain(orders[liar], before, after):
            return None
        if self._shared is not None and (
            self._shared.conflict(orders)
            or not can_gain(self._shared.implied(orders, liar), before, after)
        ):
            return None
        call = self.runs.call_at(orders, spans, max(truth.draws, lying.draws))
        lead = Lead(liar, orders, lie, change(before, after), call)
        return lead if self.query.pays(lead) else None


def tempting(
    order: Order, share: PackedShare, reachable: Collection[PackedShare]
) -> frozenset[PackedShare]:
    """The shares that an agent with `order` might prefer to `share`."""
    return frozenset(
        other for other in reachable if other != share and can_gain(order, share, other)
    )
