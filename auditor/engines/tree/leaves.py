"""Putting a claim to each leaf of the tree, in parts that can be spread and resumed."""

from collections.abc import Callable

from auditor.engines.engine import Answer, Inquiry, Suspect
from auditor.model.exact import frozen
from auditor.search.lotteries import LotteryTree
from auditor.search.nodes import Leaf
from auditor.search.runs import RunTree
from auditor.search.tree import Tree
from auditor.search.tuning import TUNING
from auditor.search.walk import Part, Walk, Walked, covered_text, first_found

#: A task ends after about this many leaves, with those that are compared with them.
_LEAVES_PER_TASK = 30_000

#: Decides the profiles of one leaf of a tree. That tree is the runs, or that of their lotteries.
Judge = Callable[[Tree, RunTree, Leaf], Suspect | None]


class _Job:
    """A worker keeps its tree from task to task. What a task finds does not depend on that."""

    def __init__(self, inquiry: Inquiry, judge: Judge) -> None:
        self._rule, self._mode, self._judge = inquiry.rule, inquiry.mode, judge
        self._is_fixed = inquiry.claim.is_fixed
        self._trees: tuple[Tree, RunTree] | None = None

    def __call__(self, part: Part) -> Walked[Suspect]:
        # After an error a tree is of no more use, so it is put back only when the task is done.
        trees, self._trees = self._trees or self._new_trees(), None
        done = self._search(part, *trees)
        self._trees = trees
        return done

    def _new_trees(self) -> tuple[Tree, RunTree]:
        runs = RunTree(self._rule, self._mode)
        return runs if self._is_fixed else LotteryTree(runs), runs

    def _search(self, part: Part, tree: Tree, runs: RunTree) -> Walked[Suspect]:
        walk, tree.visits = Walk(tree, part), 0
        with runs.confirming_in_batches():
            for leaf in (node for node in walk if isinstance(node, Leaf)):
                tree.visits += 1
                if suspect := self._judge(tree, runs, leaf):
                    return suspect, []
                if tree.visits > TUNING.steps(_LEAVES_PER_TASK):
                    break
        return None, walk.rest(split=True)


def search_leaves(inquiry: Inquiry, judge: Judge, stage: object = None) -> Answer:
    """The first failure in the order of the tree. `stage` tells apart the searches of one size."""
    rule, supervisor = inquiry.rule, inquiry.supervisor
    key = f"leaves {rule.market.n} {rule.market.params} {stage} {inquiry.mode} {rule.floats}"
    saved = frozen(supervisor.journal.get(key))
    parts = [Part()] if saved is None else [Part(*part) for part in saved]

    def record(left: list[Part]) -> None:
        supervisor.progress = f"{covered_text(left)} and nothing found"
        supervisor.journal.put(key, lambda: left)

    record(parts)
    found = first_found(parts, _Job(inquiry, judge), supervisor, record)
    return Answer(found, is_complete=found is None)
