"""Whether two rules give the same outcome for the same draws. If so, their lotteries agree."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from auditor.explore.nodes import Leaf
from auditor.explore.runs import Reading, RunTree
from auditor.explore.walk import Part, Walk
from auditor.model.calls import Call, Rankings
from auditor.model.market import Market
from auditor.model.rule import Rule

_FIRST_RUNS, _LATER_RUNS = 1_000, 10_000
_FIRST_DIVES, _LATER_DIVES = 500, 50


class Task(NamedTuple):
    part: Part = Part()
    share: float = 1.0


class Compared(NamedTuple):
    rest: list[Task]
    #: An input on which the outcomes differ.
    mismatch: Call | None = None


def leaves_of(tree: RunTree, task: Task) -> tuple[list[Leaf], list[Task]]:
    """As many of a task's leaves as one worker should take on, and the tasks for the rest."""
    walk, leaves = Walk(tree, task.part), []
    for node in walk:
        if isinstance(node, Leaf):
            leaves.append(node)
            if len(leaves) == (_FIRST_RUNS if task.part == Part() else _LATER_RUNS):
                break
    return leaves, [Task(*rest) for rest in walk.rest()]


def random_profiles(market: Market, seed: str) -> Iterator[Rankings]:
    stream = Random(seed)
    while True:
        yield tuple(tuple(sorted(row, key=lambda _: stream.random())) for row in market.options)


def compare(old: Rule, new: Rule, reading: Reading, task: Task) -> Compared:
    """Hold each old run against the new runs that share a profile and draws with it.

    Each rule makes all its runs in one go, as changing between two users' modules is slow.
    """
    before, after = RunTree(old, reading), RunTree(new, reading)
    leaves, rest = leaves_of(before, task)
    # A walk stays in one corner of a large tree, so random inputs look at the others.
    if mismatch := _dive(old, new, reading, task):
        return Compared([], mismatch)
    for leaf in leaves:
        for other, orders, spans in after.leaves(None, leaf.orders, leaf.spans()):
            if other.outcome != leaf.outcome:
                return Compared([], after.call_at(orders, spans, max(leaf.draws, other.draws)))
    return Compared(rest)


def _dive(old: Rule, new: Rule, reading: Reading, task: Task) -> Call | None:
    count = _FIRST_DIVES if task.part == Part() else _LATER_DIVES if task.share > 1e-3 else 5
    profiles = random_profiles(old.market, str(task.part.start))
    seeds = reading.seeds if reading.sampled else count
    calls = [Call(next(profiles), (), number % seeds) for number in range(count)]
    outcomes = [old.call(call) for call in calls]
    return next((c for c, was in zip(calls, outcomes, strict=True) if new.call(c) != was), None)
