"""Holding each leaf against those that the same others and draws reach with other answers."""

from collections.abc import Hashable, Sequence

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim, View
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect
from auditor.engines.tree.leaves import search_leaves
from auditor.model.calls import Group, Rankings
from auditor.model.enumeration import combinations
from auditor.model.orders import Order, Orders
from auditor.search.lotteries import as_lottery
from auditor.search.nodes import Leaf, path_of
from auditor.search.runs import RunTree
from auditor.search.tree import Tree

_MOST_KEPT = 500_000


class PairsOfLeaves(Engine):
    def takes(self, claim: Claim) -> bool:
        return isinstance(claim, LieClaim)

    def search(self, inquiry: Inquiry) -> Answer:
        claim = inquiry.claim
        assert isinstance(claim, LieClaim)
        return search_leaves(inquiry, _Judge(claim), claim.sizes)


class _Judge:
    def __init__(self, claim: LieClaim) -> None:
        self._claim = claim
        self._known: dict[Hashable, list[Orders]] = {}

    def __call__(self, tree: Tree, runs: RunTree, leaf: Leaf) -> Suspect | None:
        claim, allotments = self._claim, self._allotments(leaf)
        content = {a for a in claim.liars if claim.is_content(a, leaf.orders[a], allotments[a])}
        for group in filter(content.isdisjoint, claim.groups):
            # Above the first question to a member, the members' reports have played no part.
            depth = next((at for at, step in enumerate(leaf.trail) if step[0] in group), None)
            if depth is None:
                continue
            start, before = tree.at(path_of(leaf)[:depth]), claim.view(group, allotments)
            own = tuple(leaf.orders[agent] for agent in group)
            forgotten = _replaced(leaf.orders, group, [tree.blank[agent] for agent in group])
            for lying, orders, spans in tree.leaves(start, forgotten, leaf.spans()):
                tree.visits += 1
                after = claim.view(group, self._allotments(lying))
                if after == before or not runs.mode.sees(spans.items()):
                    continue
                for narrowed in self._violating(runs, group, own, before, after):
                    truthful = _replaced(orders, group, narrowed)
                    call = runs.call_at(truthful, spans, max(leaf.draws, lying.draws))
                    reports: Rankings | None = call.profile[: claim.market.n]
                    if claim.needs_profile(group):
                        reports = claim.profile_within(group, truthful, before, after)
                    if reports is not None:
                        lies = {a: runs.stand_ins.report(a, orders[a]) for a in group}
                        return Suspect(call.lying(dict(enumerate(reports))), lies)
        return None

    def _allotments(self, leaf: Leaf) -> Sequence[Hashable]:
        if leaf.summary is None:
            leaf.summary = self._claim.summary(as_lottery(leaf))
        return leaf.summary  # type: ignore[no-any-return]

    def _violating(
        self, runs: RunTree, group: Group, own: Orders, before: View, after: View
    ) -> list[Orders]:
        """The ways to settle what is relevant in the members' orders that give a violation."""
        if (found := self._known.get(key := (group, own, before, after))) is None:
            claim, report = self._claim, runs.stand_ins.report
            choices = []
            for member, (agent, order) in enumerate(zip(group, own, strict=True)):
                relevant = claim.relevant(group, member, before, after)
                choices.append(list(order.settled(relevant, claim.market.spaces[agent].nothing)))
            if len(self._known) > _MOST_KEPT:
                self._known.clear()
            found = self._known[key] = [
                orders
                for orders in combinations(choices)
                if claim.is_violation(group, tuple(map(report, group, orders)), before, after)
            ]
        return found


def _replaced(orders: Orders, group: Group, new: Sequence[Order]) -> Orders:
    changed = list(orders)
    for agent, order in zip(group, new, strict=True):
        changed[agent] = order
    return tuple(changed)
