"""Sharing the time among the groups: each takes a turn, then goes to the back of the queue."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from auditor.claims.lies.base import LieClaim
from auditor.evidence.rerun import rerun
from auditor.instances.examples import LieExample, example_of, gain_of, samples_of
from auditor.instances.group_rule import Arguments, with_reports
from auditor.instances.lies import Turn
from auditor.instances.payoffs import NOTHING, uses_values
from auditor.instances.results import Gain
from auditor.instances.searches import GroupSearch, Liars, LikelyLiesOf
from auditor.instances.situation import Situation, Truth
from auditor.model.calls import Group
from auditor.model.errors import NeedsPlainLists, Stopped
from auditor.model.problem import MOST_AGENTS
from auditor.runtime.determinism.repeats import check_deterministic
from auditor.runtime.watch import Sample
from auditor.runtime.workers.pool import Pool
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.search.runs import InputMode
from auditor.verdicts.results import Verdict
from auditor.verdicts.settle import check_rounding

_FIRST_TURN = 0.05  # seconds; each round doubles it
_LONGEST_TURN = 1.0
# A tree of one question is soon finished, and setting it up again would cost as much as a turn.
_LONGER_IF_SHALLOW = 40
_SECONDS_TO_STORE_A_CELL = 8e-6
# Workers keep no calls on large profiles, so this many failed lies and found ones are kept here.
_CALLS_TO_REPEAT = 8
_SECONDS_TO_REPEAT_A_CELL = 4e-6


class Rounds:
    def __init__(
        self,
        situation: Situation[LieClaim],
        truth: Truth,
        supervisor: Supervisor,
        likely_lies: LikelyLiesOf,
    ) -> None:
        self._situation, self._truth, self._supervisor = situation, truth, supervisor
        self._liars, self._likely_lies = Liars(situation), likely_lies
        self._cells = sum(map(len, situation.call.profile))
        #: The searches that have begun and are not finished.
        self._open: dict[Group, GroupSearch] = {}
        self._all_have_begun = False
        #: Why an agent is left undecided, if one is.
        self.stop = supervisor.timed_out()
        self._samples: list[Sample] = []
        #: The agents whose own search is finished, who can gain nothing, and who were in a tree.
        self._done, self._content, self._lazy = set[int](), set[int](), set[int]()
        #: For each agent, the first group in which it gains.
        self._found: dict[int, tuple[GroupSearch, LieExample]] = {}

    def gains(self, mode: InputMode) -> tuple[Gain, ...]:
        """Search until every agent is decided, or time is nearly up."""
        try:
            self._search(mode)
        except Stopped as stop:
            self.stop = stop
        for _, example in list(self._found.values())[:_CALLS_TO_REPEAT]:
            self._supervisor.samples += samples_of(example)
        self._supervisor.samples += self._samples
        waiting = {agent for group in self._open for agent in group}
        return tuple(self._gain(agent, agent in waiting) for agent in self._liars.counts)

    def _search(self, mode: InputMode) -> None:
        situation, supervisor, busy = self._situation, self._supervisor, 0
        truth, others = self._truth.lottery, Arguments(situation.rule, situation.call.profile)
        paused: deque[GroupSearch] = deque()
        turns = self._turns(mode, paused)

        def job(search: GroupSearch) -> GroupSearch:
            given = situation, truth, others, mode, search, self._likely_lies
            return others.unchanged(lambda: Turn(*given).take())

        with Pool[GroupSearch, GroupSearch](job, supervisor) as pool:
            while True:
                while pool.has_room and (left := self._time_left()) > 0 and (search := next(turns)):
                    fair = left * supervisor.jobs / max(self._undecided, len(self._open)) / 2
                    seconds = min(2 * search.seconds[0] or _FIRST_TURN, _LONGEST_TURN, fair)
                    longer = min(_LONGER_IF_SHALLOW * seconds, left / 4)
                    pool.submit(replace(search, seconds=(seconds, longer)))
                    busy += 1
                if not busy:
                    return
                supervisor.progress = (
                    f"{len(self._done):,} of {len(self._liars.counts):,} agents tried"
                )
                _, taken = pool.next()
                busy -= 1
                if isinstance(taken, Exception):
                    raise taken
                self._absorb(taken)
                if not taken.is_finished:
                    paused.append(taken)

    @property
    def _undecided(self) -> int:
        return len(self._liars.counts) - len(self._done)

    def _turns(self, mode: InputMode, paused: deque[GroupSearch]) -> Iterator[GroupSearch | None]:
        """Each agent has a turn before any has two. New groups then alternate with the paused."""
        for search in self._liars.searches(
            mode, self._truth.ways, lambda a: a not in self._content
        ):
            self._supervisor.check_time()
            if self._is_needed(search.group):
                self._open[search.group] = search
                yield search
                if len(search.group) > 1 and paused:
                    yield paused.popleft()
        self._all_have_begun = True
        while True:
            while paused and not self._is_needed(paused[0].group):
                del self._open[paused.popleft().group]
            yield paused.popleft() if paused else None

    def _is_needed(self, group: Group) -> bool:
        asked = (agent for agent in group if agent in self._liars.counts)
        return self._content.isdisjoint(group) and any(self._would_tell(a, group) for a in asked)

    def _would_tell(self, agent: int, group: Group) -> bool:
        """Whether a lie by this group would be the one that the agent's verdict gives."""
        known = self._found[agent][0].group if agent in self._found else group
        return (len(group), group) <= (len(known), known)

    def _time_left(self) -> float:
        """Some is kept back to check for hidden state, and to store what has been found."""
        supervisor = self._supervisor
        files = min(
            len(self._found), 1 if self._situation.rule.market.n > MOST_AGENTS else math.inf
        )
        needed = self._cells * (files * _SECONDS_TO_STORE_A_CELL + _SECONDS_TO_REPEAT_A_CELL)
        return supervisor.remaining - min(needed, supervisor.timeout / 3) - supervisor.timeout / 50

    def _absorb(self, search: GroupSearch) -> None:
        group, known = search.group, self._open[search.group].best
        if search.best is not None and (known is None or search.best.advantage > known.advantage):
            example = self._replayed(example_of(self._situation, group, search.best))
            tellers = [a for a in group if a in self._liars.counts and self._would_tell(a, group)]
            self._found |= dict.fromkeys(tellers, (search, example))
        if search.sample and len(self._samples) < _CALLS_TO_REPEAT:
            call = with_reports(search.sample[0], self._situation.call.profile, group)
            self._samples.append((self._situation.rule.reference, call, search.sample[1]))
        self._open[group] = search
        if search.is_finished:
            del self._open[group]
            if search.is_lazy:
                self._lazy.update(group)
            if len(group) == 1:
                self._done.update(group)
                if search.is_content:
                    self._content.update(group)

    def _replayed(self, example: LieExample) -> LieExample:
        rule, supervisor = self._situation.rule, self._supervisor
        check_rounding(example, [rule], supervisor)
        again = rerun(example, rule, supervisor, grace=GRACE / 2)
        if again.fault:
            raise again.fault
        if not again.reproduces:
            raise NeedsPlainLists(f"a counterexample did not replay: {again.detail}")
        if not self._found:
            # The lies stand if time later runs out, so the first is held to the whole check.
            earlier = supervisor.samples
            supervisor.samples = samples_of(example) or earlier
            check_deterministic([rule], supervisor)
            supervisor.samples = earlier
        return example

    def _gain(self, agent: int, is_waiting: bool) -> Gain:
        situation, claim, stopped = self._situation, self._situation.claim, str(self.stop)
        blank = Gain(
            situation.dataset.names.agents[agent],
            Verdict.UNDECIDED,
            basis="lazy" if agent in self._lazy else "plain",
            stands_for=self._liars.counts[agent],
        )
        if agent in self._found:
            search, example = self._found[agent]
            assert search.best is not None
            gain = gain_of(blank, situation, agent, search.group, search.best, example)
            return replace(gain, reason=stopped if search.group in self._open else None)
        has_groups = len(claim.sizes) > 1 and agent not in self._content
        if agent not in self._done or (has_groups and (is_waiting or not self._all_have_begun)):
            if (agent,) in self._open and self._open[agent,].is_hopeless:
                stopped += ", and its lies are too many to cover"
            return replace(blank, reason=stopped)
        has_values = claim.known is not None or claim.market.kind.states_values
        gain_if_known = NOTHING if has_values and uses_values(claim) else None
        return replace(blank, gain=gain_if_known, _is_covered=True)
