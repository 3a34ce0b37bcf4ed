"""One task of the search: walking a part of the tree, and settling the agents that it can.

An agent's *scope* is the subtree below the first question to it. Until then its report has played
no part, so a truthful run and any lying run with the same others and draws lie in one scope. The
walk collects the (order, share) pairs that occur in each scope. If no order could prefer any of
the shares to its own, the agent cannot gain there. Only otherwise are leaves paired one by one.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple

from auditor.engines.one_liar.gains import PackedShare
from auditor.engines.one_liar.pairing import LeafPairs, tempting
from auditor.model.orders import Order
from auditor.search.nodes import Fork, Leaf, Node, path_of
from auditor.search.tuning import TUNING
from auditor.search.walk import Part, Walk
from auditor.solvers.weight_query import Lead

Seen = frozenset[tuple[Order, PackedShare]]
#: Tries random lies from a seed, for about so many runs.
RandomSearch = Callable[[LeafPairs, str, int], Lead | None]


class Budget(NamedTuple):
    """In runs, not seconds, so that tasks split and searches end the same way on every machine."""

    task: int = 20_000
    #: A tree that is not done after this many runs is worth a random search.
    small_tree: int = 1_000
    first_random: int = 2_500
    later_random: int = 150


_BUDGET = Budget()
# A lottery counts each of its branches, most of which are read from the tree and not run.
_LOTTERY_BUDGET = Budget(200_000, 2_000, 200_000, 30_000)
_VISITS_PER_RUN = 10


class Scope(NamedTuple):
    path: tuple[int, ...]
    agent: int


class SweepTask(NamedTuple):
    """A part to sweep or, with a `scope` that spans several sweeps, to pair leaves in."""

    part: Part = Part()
    scope: Scope | None = None
    seen: Seen = frozenset()

    def key(self) -> tuple[object, ...]:
        return (self.scope is not None, self.scope or (), self.part.start)


@dataclass
class Swept:
    lead: Lead | None = None
    rest: list[SweepTask] = field(default_factory=list)
    #: What was seen in the scopes that reach beyond this task.
    open: dict[Scope, Seen] = field(default_factory=dict)


@lru_cache(maxsize=20_000)
def is_suspect(seen: Seen) -> bool:
    """Whether some order in a scope might prefer another of the scope's shares to its own."""
    reachable = {share for _, share in seen}
    return any(tempting(order, share, reachable) for order, share in seen)


def perform(pairer: LeafPairs, task: SweepTask, random_search: RandomSearch) -> Swept:
    budget = _budget(pairer)
    if task.scope is not None:
        return _pair(pairer, task, budget.task)
    if task.part == Part():
        swept = first_look(pairer, random_search)
        if swept.lead or not swept.rest:
            return swept
    elif lead := random_search(pairer, str(task.part.start), budget.later_random):
        return Swept(lead)
    return _sweep(pairer, task, budget.task)


def first_look(pairer: LeafPairs, random_search: RandomSearch) -> Swept:
    """Sweep a small tree whole; in a larger one, try random lies."""
    budget = _budget(pairer)
    swept = _sweep(pairer, SweepTask(), budget.small_tree)
    if swept.rest:
        swept.lead = random_search(pairer, "first", budget.first_random)
    return swept


def _budget(pairer: LeafPairs) -> Budget:
    budget = _BUDGET if pairer.tree is pairer.runs else _LOTTERY_BUDGET
    if TUNING.task_size:
        runs = TUNING.task_size * budget.task // _BUDGET.task
        return budget._replace(task=runs, small_tree=0)
    return budget


def _sweep(pairer: LeafPairs, task: SweepTask, budget: int) -> Swept:
    with pairer.runs.confirming_in_batches():
        return _walk_scopes(pairer, task, budget)


def _walk_scopes(pairer: LeafPairs, task: SweepTask, budget: int) -> Swept:
    tree, shares = pairer.tree, pairer.shares
    walk, limit = Walk(tree, task.part), tree.work + budget
    seen: list[set[tuple[Order, PackedShare]]] = [set() for _ in range(pairer.market.n)]
    # Only pairing returns to a subtree, so none is kept until some scope has needed that.
    last, keep = None, False
    for node in walk:
        if isinstance(node, Leaf):
            last = node
            for pairs, order, share in zip(seen, node.orders, shares(node), strict=False):
                if not order.blank:
                    pairs.add((order, share))
            if tree.work > limit:
                break
            continue
        if node.opens:
            pairs = seen[node.agent]
            if node.agent in pairer.liars and is_suspect(whole := frozenset(pairs)):
                keep = True
                leaves = (n for n in Walk(tree, Part(path_of(node))) if isinstance(n, Leaf))
                if lead := _Pairing(pairer, node, whole, complete=True).first_lead(leaves):
                    return Swept(lead)
            pairs.clear()
        if not keep:
            tree.forget(node)
    assert last is not None
    # A scope is cleared as it closes, so what is left belongs to those around the last leaf.
    still_open = {
        _scope_of(last, a): frozenset(pairs)
        for a, pairs in enumerate(seen)
        if pairs and a in pairer.liars
    }
    # The first sweep is short, so what it leaves may be too small to be worth splitting.
    rest = walk.rest(split=task.part != Part())
    return Swept(None, [SweepTask(part) for part in rest], still_open)


def _scope_of(leaf: Leaf, agent: int) -> Scope:
    depth = next(depth for depth, step in enumerate(leaf.trail) if step[0] == agent)
    return Scope(path_of(leaf)[:depth], agent)


def _pair(pairer: LeafPairs, task: SweepTask, budget: int) -> Swept:
    assert task.scope is not None
    start = pairer.tree.at(task.scope.path)
    assert isinstance(start, Fork)
    pairing, walk = _Pairing(pairer, start, task.seen, complete=False), Walk(pairer.tree, task.part)
    for node in walk:
        if isinstance(node, Leaf):
            if lead := pairing.first_lead([node]):
                return Swept(lead)
            if pairer.tree.work + pairer.visits // _VISITS_PER_RUN > 3 * budget:
                break
    return Swept(None, [task._replace(part=part) for part in walk.rest()])


class _Pairing:
    """The search for lies in one scope. If it is `complete`, it was all walked in this task."""

    def __init__(self, pairer: LeafPairs, start: Fork, seen: Seen, complete: bool) -> None:
        self._pairer = pairer
        self._start = start
        self._liar = start.agent
        reachable = {share for _, share in seen}
        self._tempting = cache(lambda order, share: tempting(order, share, reachable))
        self._reach: dict[Node, frozenset[PackedShare]] = {}
        if complete:
            self._summarise()

    def _summarise(self) -> None:
        """Note the liar's shares below each node, so that a walk can skip what holds none."""
        pairer, reach = self._pairer, self._reach
        for node in Walk(pairer.tree, Part(path_of(self._start))):
            if isinstance(node, Leaf):
                reach[node] = frozenset([pairer.shares(node)[self._liar]])
                continue
            below = [reach.get(child) for child in node.children.values()]
            if len(below) == len(node.answers) and None not in below:
                reach[node] = frozenset().union(*below)  # type: ignore[arg-type]

    def first_lead(self, leaves: Iterable[Leaf]) -> Lead | None:
        pairer, liar, reach = self._pairer, self._liar, self._reach
        for truth in leaves:
            wanted = self._tempting(truth.orders[liar], pairer.shares(truth)[liar])
            if not wanted or pairer.is_impossible(truth.orders):
                continue

            def may_hold(node: Node, wanted: frozenset[PackedShare] = wanted) -> bool:
                return not wanted.isdisjoint(reach.get(node, wanted))

            if lead := pairer.lies(truth, liar, self._start, may_hold):
                return lead
        return None
