"""The tree whose leaves are lotteries: all draws are walked together under one partial profile."""

from collections import defaultdict
from fractions import Fraction

from auditor.model.calls import Outcome
from auditor.model.weights import Lottery, surely
from auditor.search.nodes import DRAW, Leaf, Node, Run
from auditor.search.runs import RunTree
from auditor.search.tree import Tree, guide_within


class LotteryTree(Tree):
    """It has no draws, and a leaf's `outcome` is a dict from outcome to chance."""

    def __init__(self, runs: RunTree) -> None:
        super().__init__(runs.market, runs.blank)
        self.runs = runs

    def leaf_of(self, run: Run) -> Leaf:
        runs = self.runs
        guide = guide_within(run.orders, {})  # type: ignore[arg-type]
        tally: dict[tuple[Outcome, int], int] = defaultdict(int)
        # Each entry is a node, its chance as a fraction, and the next option if it is a draw.
        stack: list[tuple[Node, int, int, int]] = [(runs.root(guide), 1, 1, 0)]
        while stack:
            node, top, bottom, option = stack.pop()
            if isinstance(node, Leaf):
                tally[node.outcome, bottom] += top
                self.work += 1
                continue
            if node.agent == DRAW:
                cuts = node.question.cuts
                if option + 1 < node.question.count:
                    stack.append((node, top, bottom, option + 1))
                top, bottom = top * (cuts[option + 1] - cuts[option]), bottom * (cuts[-1] - cuts[0])
            else:
                # This run knows all that the path to `node` does, so its answer is one of node's.
                option = run.ask(node.agent, node.question)
            child = node.children.get(option) or runs.child(node, option, guide)
            stack.append((child, top, bottom, 0))
        lottery: dict[Outcome, Fraction] = defaultdict(Fraction)
        for (outcome, bottom), top in tally.items():
            lottery[outcome] += Fraction(top, bottom)
        leaf = run.finish(runs.rule, dict(lottery), 0)
        if run.diverged:
            raise self.divergence()
        return leaf

    def divergence(self) -> Exception:
        return self.runs.divergence()


def as_lottery(leaf: Leaf) -> Lottery:
    """The result of a leaf of either tree."""
    return leaf.outcome if type(leaf.outcome) is dict else surely(leaf.outcome)
