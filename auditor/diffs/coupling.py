"""Whether two rules give the same outcome for the same draws. If so, their lotteries agree."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from auditor.model.calls import Call, Rankings
from auditor.model.market import Market
from auditor.runtime.rule import Rule
from auditor.search.nodes import Leaf
from auditor.search.runs import InputMode, RunTree
from auditor.search.tuning import TUNING
from auditor.search.walk import Part, Walk

_FIRST_RUNS, _LATER_RUNS = 1_000, 10_000
_FIRST_DIVES, _LATER_DIVES = 500, 50


class CompareTask(NamedTuple):
    part: Part = Part()
    share: float = 1.0


class Compared(NamedTuple):
    rest: list[CompareTask]
    #: An input on which the outcomes differ.
    mismatch: Call | None = None


def leaves_of(tree: RunTree, task: CompareTask) -> tuple[list[Leaf], list[CompareTask]]:
    """As many of a task's leaves as one worker should take on, and the tasks for the rest."""
    walk, leaves = Walk(tree, task.part), []
    for node in walk:
        if isinstance(node, Leaf):
            leaves.append(node)
            if len(leaves) == TUNING.steps(_FIRST_RUNS if task.part == Part() else _LATER_RUNS):
                break
    return leaves, [CompareTask(*rest) for rest in walk.rest()]


def random_profiles(market: Market, seed: str) -> Iterator[Rankings]:
    stream = Random(seed)
    while True:
        yield market.random_profile(stream)


def compare(old: Rule, new: Rule, mode: InputMode, task: CompareTask) -> Compared:
    """Hold each old run against the new runs that share a profile and draws with it.

    Each rule makes all its runs in one go, as changing between two users' modules is slow.
    """
    before, after = RunTree(old, mode), RunTree(new, mode)
    leaves, rest = leaves_of(before, task)
    # A walk stays in one corner of a large tree, so random inputs look at the others.
    if mismatch := dive(old, new, mode, task):
        return Compared([], mismatch)
    for leaf in leaves:
        for other, orders, spans in after.leaves(None, leaf.orders, leaf.spans()):
            if other.outcome != leaf.outcome:
                return Compared([], after.call_at(orders, spans, max(leaf.draws, other.draws)))
    return Compared(rest)


def dive(old: Rule, new: Rule, mode: InputMode, task: CompareTask) -> Call | None:
    if not TUNING.tries_random_inputs:
        return None
    count = _FIRST_DIVES if task.part == Part() else _LATER_DIVES if task.share > 1e-3 else 5
    profiles = random_profiles(old.market, str(task.part.start))
    seeds = mode.seeds if mode.sampled else count
    calls = [Call(next(profiles), (), number % seeds) for number in range(count)]
    outcomes = [old.call(call) for call in calls]
    return next((c for c, was in zip(calls, outcomes, strict=True) if new.call(c) != was), None)
