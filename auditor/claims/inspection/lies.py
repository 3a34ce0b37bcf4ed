"""One agent's search for its best lie, in turns that each go on where the last one stopped.

The others' reports are fixed, so the leaves of the tree cover all that this agent can say. A tree
can be too large to finish, so likely lies are tried on plain lists between its leaves. What comes
next depends on counts alone, so a search that finishes finds the same lie however it was cut up.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from random import Random

from auditor.claims.inspection.scenes import Scene
from auditor.claims.inspection.stakes import Share, Stakes
from auditor.explore.lotteries import LotteryTree
from auditor.explore.nodes import DRAW, Fork, Leaf
from auditor.explore.runs import Reading, RunTree
from auditor.explore.tree import Tree
from auditor.explore.walk import Part, Walk
from auditor.model.calls import Call
from auditor.model.errors import NeedsPlainLists
from auditor.model.lottery import unstable
from auditor.model.weights import Lottery, surely

_LEAVES_PER_GUESS = 4
# A question costs its answers times the options. A run that spends long on that looks like a hang.
_DEAREST_QUESTION = 2_500_000
_DEAREST_RUN = 600_000  # after its first question


@dataclass(frozen=True)
class Lie:
    report: tuple[int, ...]
    advantage: Fraction
    #: The draws for which it pays, with no profile.
    draws: Call
    #: The results on plain lists, known by the end of the turn.
    truthful: Lottery | None = None
    lying: Lottery | None = None


@dataclass
class Search:
    agent: int
    #: How long the next turn may take.
    seconds: float = 0
    parts: tuple[Part, ...] = (Part(),)
    leaves: int = 0
    guesses: int = 0
    #: Whether a run has asked the agent more than one question.
    deep: bool = False
    #: Whether one run reads so much of the ranking that only guesses are affordable.
    hopeless: bool = False
    best: Lie | None = None
    finished: bool = False


class _TooDear(Exception):
    pass


class Turn:
    """`truth` is all that can come of the reports as they stand."""

    def __init__(self, scene: Scene, truth: Lottery, reading: Reading, search: Search) -> None:
        self._scene, self._reading, self._search = scene, reading, search
        rule, agent, report = scene.rule, search.agent, scene.call.profile[search.agent]
        self._stakes = Stakes(rule.market, scene.weights, agent, report)
        self._honest = scene.call.reporting(agent, self._stakes.ranking)
        self._truth = truth
        if self._stakes.ranking != report:
            self._truth = scene.everything(self._honest.profile)
        self._share = self._stakes.share(self._truth)
        self._walk: Walk | None = None

    def take(self) -> Search:
        search, stakes, scene = self._search, self._stakes, self._scene
        end = time.monotonic() + search.seconds
        shares = [self._share]
        if scene.draws == "every":
            shares = [stakes.share(surely(outcome)) for outcome in self._truth]
        ceiling = max(stakes.advantage(share, stakes.ideal) for share in shares)
        search.finished = True
        if ceiling <= 0:
            return search
        for _ in self._steps():
            if search.best is not None and search.best.advantage >= ceiling:
                break
            if time.monotonic() > end:
                rest = [part for part, _ in self._walk.rest()] if self._walk else []
                search.parts = (*rest, *search.parts)
                search.finished = not search.parts
                break
        if scene.is_fixed and scene.result(self._honest) != self._truth:
            raise unstable(scene.rule, self._honest)
        if search.best is not None and search.best.lying is None:
            search.best = self._on_plain_lists(search.best)
        return search

    @cached_property
    def _runs(self) -> RunTree:
        call, fixed = self._honest, dict(enumerate(self._honest.profile))
        del fixed[self._search.agent]
        return RunTree(self._scene.rule, self._reading, fixed, call.seed, call.draws)

    @cached_property
    def _tree(self) -> Tree:
        return LotteryTree(self._runs) if self._scene.draws == "average" else self._runs

    @cached_property
    def _truthful_runs(self) -> RunTree:
        return RunTree(self._scene.rule, self._reading, dict(enumerate(self._honest.profile)))

    def _steps(self) -> Iterator[None]:
        """Judge one leaf or one guess at a time, until no leaf is left."""
        search, leaves = self._search, self._leaves()
        if not (search.leaves or search.hopeless):
            search.hopeless = self._is_hopeless()
        while True:
            due = 2 * len(self._stakes.ranking) + search.leaves // _LEAVES_PER_GUESS
            if search.hopeless or (search.deep and search.guesses < due):
                self._guess(search.guesses)
                search.guesses += 1
            elif leaf := next(leaves, None):
                self._judge(leaf)
                search.leaves += 1
                search.deep = search.deep or sum(step[0] != DRAW for step in leaf.trail) > 1
            else:
                return
            yield

    def _leaves(self) -> Iterator[Leaf]:
        search = self._search
        while search.parts:
            self._walk, search.parts = Walk(self._tree, search.parts[0]), search.parts[1:]
            yield from (node for node in self._walk if isinstance(node, Leaf))

    def _is_hopeless(self) -> bool:
        """Make the first run, and abandon it if its questions cost too much to follow."""
        if len(self._stakes.ranking) * self._scene.rule.market.width > _DEAREST_QUESTION:
            return True
        costs: list[int] = []

        def is_too_dear() -> bool:
            return sum(costs[1:]) > _DEAREST_RUN

        def guide(fork: Fork) -> int:
            if fork.agent != DRAW:
                costs.append(len(fork.answers) * self._runs.market.width)
            if is_too_dear():
                raise _TooDear
            return next(iter(fork.answers))

        try:
            self._tree.root(guide)
        except (_TooDear, NeedsPlainLists):  # the tree takes the first for a failure of laziness
            if not is_too_dear():
                raise
        return is_too_dear()

    def _judge(self, leaf: Leaf) -> None:
        stakes, draws = self._stakes, self._scene.draws
        lying = stakes.share(leaf.outcome if draws == "average" else surely(leaf.outcome))
        for truthful, call in self._rivals(leaf):
            if (advantage := stakes.advantage(truthful, lying)) > self._to_beat:
                report = leaf.orders[self._search.agent].nearest(stakes.ranking)
                self._search.best = Lie(report, advantage, replace(call, profile=()))

    def _rivals(self, leaf: Leaf) -> Iterator[tuple[Share, Call]]:
        """What the truth gives the agent under the draws of `leaf`, with such draws."""
        if self._scene.draws != "every":
            yield self._share, self._honest
            return
        runs = self._truthful_runs
        for truth, orders, spans in runs.leaves(spans=leaf.spans()):
            call = runs.call_at(orders, spans, max(truth.draws, leaf.draws))
            yield self._stakes.share(surely(truth.outcome)), call

    @property
    def _to_beat(self) -> Fraction:
        return Fraction(0) if self._search.best is None else self._search.best.advantage

    def _guess(self, number: int) -> None:
        """Move each option to the top, then each to the bottom, then any one anywhere."""
        scene, stakes, best = self._scene, self._stakes, self._search.best
        report, size = list(stakes.ranking), len(stakes.ranking)
        if number < 2 * size:
            source, target = number % size, 0 if number < size else size
        else:
            stream, report = Random(number), list(best.report if best else report)
            source, target = (int(size * stream.random() ** 2) for _ in range(2))
        report.insert(target, report.pop(source))
        call, truthful = self._honest, self._share
        if scene.draws == "every":
            call = replace(call, seed=number)
            truthful = stakes.share(scene.result(call))
        lying = stakes.share(scene.result(call.reporting(self._search.agent, tuple(report))))
        if (advantage := stakes.advantage(truthful, lying)) > self._to_beat:
            self._search.best = Lie(tuple(report), advantage, replace(call, profile=()))

    def _on_plain_lists(self, lie: Lie) -> Lie:
        scene, stakes = self._scene, self._stakes
        honest = replace(lie.draws, profile=self._honest.profile)
        lied = honest.reporting(self._search.agent, lie.report)
        truthful, lying = scene.result(honest), scene.result(lied)
        if stakes.advantage(stakes.share(truthful), stakes.share(lying)) != lie.advantage:
            raise NeedsPlainLists("a lie that the search found does not pay on plain lists")
        if scene.draws in ("fixed", "every"):
            honest = scene.rule.spelled_out(honest, lied)
        return Lie(lie.report, lie.advantage, replace(honest, profile=()), truthful, lying)
