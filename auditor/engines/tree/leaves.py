"""Putting a claim to each leaf of the tree, in parts that can be spread and resumed."""

from auditor.claims.claim import Claim, Suspect
from auditor.model.exact import frozen
from auditor.runtime.rule import Rule
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.lotteries import LotteryTree
from auditor.search.nodes import Leaf
from auditor.search.runs import InputMode, RunTree
from auditor.search.tree import Tree
from auditor.search.walk import Part, Walk

#: A task ends after about this many leaves, with those that are compared with them.
LEAVES_PER_TASK = 30_000

_WHOLE = 10**15  # a part's share of the tree is a whole number of these

_Task = tuple[Part, int]
_Done = tuple[Suspect | None, list[_Task]]


class _Job:
    """A worker keeps its tree from task to task. What a task finds does not depend on that."""

    def __init__(self, claim: Claim, rule: Rule, mode: InputMode) -> None:
        self._claim, self._rule, self._mode = claim, rule, mode
        self._trees: tuple[Tree, RunTree] | None = None

    def __call__(self, task: _Task) -> _Done:
        # After an error a tree is of no more use, so it is put back only when the task is done.
        trees, self._trees = self._trees or self._new_trees(), None
        done = self._search(task, *trees)
        self._trees = trees
        return done

    def _new_trees(self) -> tuple[Tree, RunTree]:
        runs = RunTree(self._rule, self._mode)
        return runs if self._claim.is_fixed else LotteryTree(runs), runs

    def _search(self, task: _Task, tree: Tree, runs: RunTree) -> _Done:
        walk, tree.visits = Walk(tree, task[0]), 0
        with runs.confirming_in_batches():
            for leaf in (node for node in walk if isinstance(node, Leaf)):
                tree.visits += 1
                if suspect := self._claim.on_leaf(tree, runs, leaf):
                    return suspect, []
                if tree.visits > LEAVES_PER_TASK:
                    break
        return None, [(part, round(share * _WHOLE)) for part, share in walk.split_rest()]


def search_leaves(
    claim: Claim, stage: int, rule: Rule, mode: InputMode, supervisor: Supervisor
) -> Suspect | None:
    """The first failure in the order of the tree, or `None` once no leaf is left."""
    key = f"leaves {rule.market.n} {rule.market.params} {stage} {mode} {rule.floats}"
    saved = frozen(supervisor.journal.get(key))
    tasks = [(Part(), _WHOLE)] if saved is None else [(Part(*part), share) for part, share in saved]
    frontier = Frontier[_Task, _Done](tasks, lambda task: task[0].start)

    def record() -> None:
        covered = 1 - sum(share for _, share in frontier.unfinished()) / _WHOLE
        supervisor.progress = f"{covered_text(covered)} and nothing found"
        supervisor.journal.put(key, frontier.unfinished)

    record()
    found = frontier.drain(
        _Job(claim, rule, mode), supervisor, lambda _, done: None if done[0] else done[1], record
    )
    return None if found is None else found[0]


def covered_text(share: float) -> str:
    if share <= 0:
        return "only the first cases covered"
    return (
        f"{'under 0.1%' if share < 0.001 else f'about {min(share, 0.999):.1%}'} of the "
        "cases covered"
    )
