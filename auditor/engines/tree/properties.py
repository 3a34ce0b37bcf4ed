"""Judging a property on each leaf. Its own questions split the leaf further."""

from functools import partial

from auditor.claims.claim import Claim
from auditor.claims.properties.base import Property
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect
from auditor.engines.tree.leaves import search_leaves
from auditor.model.errors import NeedsPlainLists, UsageError
from auditor.runtime.source import INSPECTS_TYPES
from auditor.search.lazy_code import LazyCode, Swallowed
from auditor.search.lotteries import as_lottery
from auditor.search.nodes import Leaf, Run, Trail
from auditor.search.runs import RunTree
from auditor.search.tree import Tree


class EachLeaf(Engine):
    def takes(self, claim: Claim) -> bool:
        return isinstance(claim, Property) and not claim.calls_the_rule

    def search(self, inquiry: Inquiry) -> Answer:
        claim, code = inquiry.claim, LazyCode()
        assert isinstance(claim, Property)
        if claim.subject is not None:
            if claim.subject.source.inspects_types and not inquiry.mode.plain:
                raise NeedsPlainLists(f"{claim.name} {INSPECTS_TYPES}")
            code = LazyCode.of(claim.subject.source)
        return search_leaves(inquiry, partial(_on_leaf, claim, code))


def _on_leaf(
    claim: Property, code: LazyCode, tree: Tree, runs: RunTree, leaf: Leaf
) -> Suspect | None:
    """Each part of the leaf is confirmed on real lists."""
    if runs.mode.is_coarse and not runs.mode.sees(leaf.spans().items()):
        return None
    seen = claim.summary(as_lottery(leaf))
    makers = [space.argument for space in claim.market.spaces]
    scripts: list[Trail] = [()]
    while scripts:
        run = Run(leaf.orders, scripts.pop(), None)
        try:
            entries = runs.stand_ins.entries(run, makers, bool(runs.mode.plain))
            fails = code.run(claim.fails_on, entries, seen)
        except (UsageError, Swallowed):
            fails = None
        tree.visits += 1
        call = runs.call_at(tuple(run.orders), leaf.spans(), leaf.draws, tree.visits)
        if claim.fails_on(claim.market.arguments(call.profile), seen) != fails or run.diverged:
            raise NeedsPlainLists(f"{claim.name} gives another answer on lazy ones")
        if fails:
            return Suspect(call, {})
        for fork in run.forks:
            others = list(fork.answers)[1:]
            scripts += [(*fork.trail, (fork.agent, fork.question, x)) for x in others]
    return None
