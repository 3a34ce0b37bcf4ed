"""One group's search for its best lie, in turns that each go on where the last one stopped.

The others' reports are fixed. Few lies are tried one by one on real lists. Many are covered by the
leaves of a tree, which can be too large to finish, so likely lies are tried between its leaves.
What comes next depends on counts alone, so a search that finishes finds the same lie however it
was cut up.
"""

import contextlib
import math
import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from auditor.claims.lies.base import LieClaim, View
from auditor.instances.group_rule import Arguments, GroupRule
from auditor.instances.payoffs import NOTHING, payoff_of
from auditor.instances.searches import GroupSearch, Lie, LikelyLiesOf
from auditor.instances.situation import Situation
from auditor.model.calls import Call, Rankings
from auditor.model.errors import Fault, LeftOut, NeedsPlainLists
from auditor.model.weights import Lottery, surely
from auditor.runtime.draws.branching import Spans
from auditor.runtime.draws.lotteries import unstable
from auditor.search.lotteries import LotteryTree, as_lottery
from auditor.search.nodes import DRAW, Fork, Leaf
from auditor.search.profiles import decoded
from auditor.search.runs import InputMode, RunTree
from auditor.search.tree import Tree
from auditor.search.tuning import TUNING
from auditor.search.walk import Walk

_TRIES_PER_LIKELY_LIE = 4
# A question costs its answers times the options. A run that spends long on that looks like a hang.
_DEAREST_QUESTION = 2_500_000
_DEAREST_RUN = 600_000  # after its first question
_MOST_TO_LIST, _MOST_TO_LIST_UNASKED = 1_100_000, 720
_MOST_VIEWS = 64


class _TooDear(Exception):
    pass


class Turn:
    """`truth` is all that can come of the reports as they stand. Its calls hold only the group."""

    def __init__(
        self,
        situation: Situation[LieClaim],
        truth: Lottery,
        others: Arguments,
        mode: InputMode,
        search: GroupSearch,
        likely_lies: LikelyLiesOf,
    ) -> None:
        self._situation, self._mode, self._search = situation, mode, replace(search)
        self._rule = GroupRule(situation.rule, others, search.group, situation.dataset)
        self._spaces = self._rule.market.spaces
        self._payoff = payoff_of(situation, search.group)
        self._honest = replace(situation.call, profile=self._payoff.reports)
        self._truth = truth
        if self._honest.profile != tuple(situation.call.profile[a] for a in search.group):
            self._truth = situation.truth(self._rule.whole(self._honest)).lottery
        self._likely = likely_lies(self._spaces, self._honest.profile)
        self._views: dict[object, View] = {}
        self._walk: Walk | None = None

    def take(self) -> GroupSearch:
        try:
            self._go_on()
        except Fault as fault:
            fault.call = self._rule.whole(fault.call)
            raise
        return self._search

    def _go_on(self) -> None:
        search, situation, started = self._search, self._situation, time.monotonic()
        truths = map(surely, self._truth) if situation.draws == "every" else [self._truth]
        ceiling = max(self._payoff.ceiling(self._view(truth)) for truth in truths)
        if not ceiling:
            search.is_finished = search.is_content = True
            return
        for _ in self._steps():
            if self._to_beat >= ceiling:
                search.is_finished = True
                break
            if time.monotonic() - started > search.allowed:
                rest = self._walk.rest() if self._walk else []
                search.parts = (*rest, *search.parts)
                break
        else:
            search.is_finished, search.is_lazy = True, not search.is_listed
            if search.is_lazy and TUNING.tries_random_inputs:
                self._runs.confirm_at_random(search.random_lies)
        search.sample = self._rule.latest
        if situation.is_fixed and situation.result(self._rule, self._honest) != self._truth:
            raise unstable(situation.rule, self._honest)
        if search.best is not None and search.best.finding is None:
            search.best = self._on_real_lists(search.best)

    def _steps(self) -> Iterator[None]:
        """Try one lie or leaf at a time, until all are covered."""
        search = self._search
        if not (search.tried or search.is_hopeless):
            search.is_hopeless = self._is_hopeless()
            if not (search.is_hopeless or search.is_listed) and self._is_read_whole():
                search.is_listed = search.is_deep = True
        tries = self._listed() if search.is_listed else self._leaves()
        while True:
            later = 0 if search.has_few else search.tried // _TRIES_PER_LIKELY_LIE
            if search.is_hopeless or (
                search.is_deep and search.likely_tried < self._likely.first + later
            ):
                with contextlib.suppress(LeftOut):
                    self._try_likely(search.likely_tried)
                search.likely_tried += 1
            elif next(tries, False):
                search.tried += 1
            else:
                return
            yield

    def _listed(self) -> Iterator[bool]:
        lists = [space.listed for space in self._spaces]
        for number in range(self._search.tried, math.prod(map(len, lists))):
            with contextlib.suppress(LeftOut):
                self._try(replace(self._honest, profile=decoded(number, lists)))
            yield True

    def _try(self, call: Call) -> None:
        situation = self._situation
        if situation.draws != "every":
            self._offer(call, self._advantage(self._truth, situation.result(self._rule, call)))
            return
        for branch in situation.branches(self._rule, call):
            lying = surely(branch.outcome)
            for truth, honest in self._truths(dict(branch.spans), branch.draws):
                self._offer(replace(honest, profile=call.profile), self._advantage(truth, lying))

    @cached_property
    def _runs(self) -> RunTree:
        return RunTree(self._rule, self._mode, None, self._honest.seed, self._honest.draws)

    @cached_property
    def _tree(self) -> Tree:
        return LotteryTree(self._runs) if self._situation.draws == "average" else self._runs

    def _leaves(self) -> Iterator[bool]:
        search = self._search
        while search.parts:
            self._walk, search.parts = Walk(self._tree, search.parts[0]), search.parts[1:]
            for leaf in (node for node in self._walk if isinstance(node, Leaf)):
                for truth, honest in self._truths(leaf.spans(), leaf.draws):
                    if (advantage := self._advantage(truth, as_lottery(leaf))) > self._to_beat:
                        self._offer(replace(honest, profile=self._nearest(leaf)), advantage)
                search.is_deep = search.is_deep or sum(step[0] != DRAW for step in leaf.trail) > 1
                yield True

    def _nearest(self, leaf: Leaf) -> Rankings:
        """The lies of this leaf that are most like the truth."""
        members = zip(self._spaces, leaf.orders, self._honest.profile, strict=True)
        return tuple(
            s.from_symbols(order.nearest(s.to_symbols(truth))) for s, order, truth in members
        )

    def _is_hopeless(self) -> bool:
        """Make the first run, and abandon it if its questions cost too much to follow."""
        if self._search.is_listed:
            return any(space.count > _MOST_TO_LIST for space in self._spaces)
        if any(len(space.options) * space.width > _DEAREST_QUESTION for space in self._spaces):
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

    def _is_read_whole(self) -> bool:
        """Whether the first run suggests a leaf for each lie. Listing them is then quicker."""
        if math.prod(space.count for space in self._spaces) > _MOST_TO_LIST_UNASKED:
            return False
        _, orders, _ = next(self._tree.leaves())
        pairs = zip(orders, self._spaces, strict=True)
        return all(order.ranks_all(space.symbols) for order, space in pairs)

    @cached_property
    def _truthful_runs(self) -> RunTree:
        mode = replace(self._mode, plain="all its reports are fixed")
        return RunTree(self._rule, mode, dict(enumerate(self._honest.profile)))

    def _truths(self, spans: Spans, draws: int) -> Iterator[tuple[Lottery, Call]]:
        """What the truth gives under the draws of a lying run, with such draws."""
        if self._situation.draws != "every":
            yield self._truth, self._honest
            return
        runs = self._truthful_runs
        for truth, orders, common in runs.leaves(spans=spans):
            yield surely(truth.outcome), runs.call_at(orders, common, max(truth.draws, draws))

    def _try_likely(self, number: int) -> None:
        if not TUNING.tries_random_inputs:
            return
        situation, best = self._situation, self._search.best
        call, truth = self._honest, self._truth
        if situation.draws == "every":
            call = replace(call, seed=number)
            truth = situation.result(self._rule, call)
        call = replace(call, profile=self._likely.at(number, best.call.profile if best else None))
        self._offer(call, self._advantage(truth, situation.result(self._rule, call)))

    def _view(self, result: Lottery) -> View:
        if (view := self._views.get(key := tuple(result.items()))) is None:
            view = self._payoff.view(result)
            if len(self._views) < _MOST_VIEWS:
                self._views[key] = view
        return view

    def _advantage(self, truth: Lottery, lying: Lottery) -> Fraction:
        return self._payoff.advantage(self._view(truth), self._view(lying))

    @property
    def _to_beat(self) -> Fraction:
        return NOTHING if self._search.best is None else self._search.best.advantage

    def _offer(self, call: Call, advantage: Fraction) -> None:
        if advantage > self._to_beat:
            self._search.best = Lie(call, advantage)

    def _on_real_lists(self, lie: Lie) -> Lie:
        situation, lied = self._situation, lie.call
        honest = replace(lied, profile=self._honest.profile)
        results = tuple(situation.result(self._rule, call) for call in (honest, lied))
        if self._advantage(*results) != lie.advantage:
            raise NeedsPlainLists("a lie that the search found does not pay on plain lists")
        if situation.draws in ("fixed", "every"):
            lied = self._rule.spelled_out(lied, honest)
        gains = self._payoff.gains(*map(self._view, results))
        finding = self._payoff.finding(lied.profile, results)
        return Lie(lied, lie.advantage, honest.profile, results, gains, finding)
