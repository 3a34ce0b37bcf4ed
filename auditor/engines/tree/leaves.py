"""Putting a claim to each leaf of the tree, in parts that can be spread and resumed."""

from collections.abc import Callable

from auditor.engines.engine import Answer, Inquiry, Suspect
from auditor.model.exact import frozen
from auditor.runtime.workers.frontier import Frontier
from auditor.search.lotteries import LotteryTree
from auditor.search.nodes import Leaf
from auditor.search.runs import RunTree
from auditor.search.tree import Tree
from auditor.search.tuning import TUNING
from auditor.search.walk import Part, Walk

#: A task ends after about this many leaves, with those that are compared with them.
_LEAVES_PER_TASK = 30_000

_WHOLE = 10**15  # a part's share of the tree is a whole number of these

#: Decides the profiles of one leaf of a tree. That tree is the runs, or that of their lotteries.
Judge = Callable[[Tree, RunTree, Leaf], Suspect | None]
_Task = tuple[Part, int]
_Done = tuple[Suspect | None, list[_Task]]


class _Job:
    """A worker keeps its tree from task to task. What a task finds does not depend on that."""

    def __init__(self, inquiry: Inquiry, judge: Judge) -> None:
        self._rule, self._mode, self._judge = inquiry.rule, inquiry.mode, judge
        self._is_fixed = inquiry.claim.is_fixed
        self._trees: tuple[Tree, RunTree] | None = None

    def __call__(self, task: _Task) -> _Done:
        # After an error a tree is of no more use, so it is put back only when the task is done.
        trees, self._trees = self._trees or self._new_trees(), None
        done = self._search(task, *trees)
        self._trees = trees
        return done

    def _new_trees(self) -> tuple[Tree, RunTree]:
        runs = RunTree(self._rule, self._mode)
        return runs if self._is_fixed else LotteryTree(runs), runs

    def _search(self, task: _Task, tree: Tree, runs: RunTree) -> _Done:
        walk, tree.visits = Walk(tree, task[0]), 0
        with runs.confirming_in_batches():
            for leaf in (node for node in walk if isinstance(node, Leaf)):
                tree.visits += 1
                if suspect := self._judge(tree, runs, leaf):
                    return suspect, []
                if tree.visits > TUNING.steps(_LEAVES_PER_TASK):
                    break
        return None, [(part, round(share * _WHOLE)) for part, share in walk.split_rest()]


def search_leaves(inquiry: Inquiry, judge: Judge, stage: object = None) -> Answer:
    """The first failure in the order of the tree. `stage` tells apart the searches of one size."""
    rule, supervisor = inquiry.rule, inquiry.supervisor
    key = f"leaves {rule.market.n} {rule.market.params} {stage} {inquiry.mode} {rule.floats}"
    saved = frozen(supervisor.journal.get(key))
    tasks = [(Part(), _WHOLE)] if saved is None else [(Part(*part), share) for part, share in saved]
    frontier = Frontier[_Task, _Done](tasks, lambda task: task[0].start)

    def record() -> None:
        covered = 1 - sum(share for _, share in frontier.unfinished()) / _WHOLE
        supervisor.progress = f"{covered_text(covered)} and nothing found"
        supervisor.journal.put(key, frontier.unfinished)

    record()
    found = frontier.drain(
        _Job(inquiry, judge), supervisor, lambda _, done: None if done[0] else done[1], record
    )
    return Answer(is_complete=True) if found is None else Answer(found[0])


def covered_text(share: float) -> str:
    if share <= 0:
        return "only the first cases covered"
    return (
        f"{'under 0.1%' if share < 0.001 else f'about {min(share, 0.999):.1%}'} of the "
        "cases covered"
    )
