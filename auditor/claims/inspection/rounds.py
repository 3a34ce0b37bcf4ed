"""Sharing the time among the agents: each takes a turn, then goes to the back of the queue."""

from collections import deque
from dataclasses import replace
from fractions import Fraction

from auditor.claims.inspection.lies import Lie, Search, Turn
from auditor.claims.inspection.results import Gain
from auditor.claims.inspection.scenes import Scene
from auditor.claims.inspection.stakes import Stakes
from auditor.claims.results import Verdict
from auditor.evidence.kinds import Manipulation
from auditor.evidence.names import Names
from auditor.evidence.rerun import rerun
from auditor.explore.runs import Reading
from auditor.model.errors import NeedsPlainLists, Stopped
from auditor.model.weights import Lottery, Model
from auditor.workers.pool import Pool
from auditor.workers.supervisor import GRACE, Supervisor

_FIRST_TURN = 0.05  # seconds; each round doubles it
_LONGEST_TURN = 1.0
_SECONDS_TO_STORE_A_CELL = 8e-6


class Rounds:
    def __init__(
        self, scene: Scene, truth: Lottery, names: Names, notion: str, supervisor: Supervisor
    ) -> None:
        self._scene = scene
        self._truth = truth
        self._names = names
        self._notion = notion
        self._supervisor = supervisor
        self._searches = [Search(agent) for agent in range(scene.rule.market.n)]
        self._found: dict[int, Manipulation] = {}
        self._open = len(self._searches)

    def gains(self, reading: Reading) -> tuple[Gain, ...]:
        """Search until every agent is decided, or time is nearly up."""
        reason = f"time ran out after {self._supervisor.timeout:g} s"
        try:
            self._search(reading)
        except Stopped as stop:
            reason = str(stop)
        return tuple(self._gain(search, reason) for search in self._searches)

    def _search(self, reading: Reading) -> None:
        supervisor, queue, busy = self._supervisor, deque(self._searches), 0

        def job(search: Search) -> Search:
            return Turn(self._scene, self._truth, reading, search).take()

        with Pool[Search, Search](job, supervisor) as pool:
            while True:
                while queue and pool.has_room and (left := self._time_left()) > 0:
                    search = queue.popleft()
                    fair = left * supervisor.jobs / self._open / 2
                    seconds = min(2 * search.seconds or _FIRST_TURN, _LONGEST_TURN, fair)
                    pool.submit(replace(search, seconds=seconds))
                    busy += 1
                if not busy:
                    return
                supervisor.progress = f"{self._open:,} of {len(self._searches):,} agents undecided"
                _, search_or_error = pool.next()
                busy -= 1
                if isinstance(search_or_error, Exception):
                    raise search_or_error
                self._absorb(search_or_error)
                if not search_or_error.finished:
                    queue.append(search_or_error)

    def _time_left(self) -> float:
        """Some is kept back to check for hidden state, and to store what has been found."""
        market, supervisor = self._scene.rule.market, self._supervisor
        storing = len(self._found) * market.n * market.width * _SECONDS_TO_STORE_A_CELL
        return supervisor.remaining - min(storing, supervisor.timeout / 3) - supervisor.timeout / 50

    def _absorb(self, search: Search) -> None:
        agent, known = search.agent, self._searches[search.agent].best
        if search.best is not None and (known is None or search.best.advantage > known.advantage):
            example = self._manipulation(agent, search.best)
            again = rerun(example, self._scene.rule, self._supervisor, grace=GRACE / 2)
            if again.fault:
                raise again.fault
            if not again.reproduces or example.gain <= 0:
                raise NeedsPlainLists(f"a counterexample did not replay: {again.detail}")
            self._found[agent] = example
        self._searches[agent] = search
        self._open -= search.finished

    def _manipulation(self, agent: int, lie: Lie) -> Manipulation:
        """It has the widest model. Narrowing that reads every weight, so it waits for the file."""
        scene, market = self._scene, self._scene.rule.market
        assert lie.truthful is not None and lie.lying is not None
        stakes = Stakes(market, scene.weights, agent, scene.call.profile[agent])
        call = replace(lie.draws, profile=scene.call.reporting(agent, stakes.ranking).profile)
        return Manipulation(
            scene.rule.reference,
            market,
            self._names,
            call,
            Model(self._notion, metric=False),
            stakes.weights(stakes.share(lie.truthful), stakes.share(lie.lying)),
            agent,
            lie.report,
            lie.truthful,
            lie.lying,
        )

    def _gain(self, search: Search, stopped: str) -> Gain:
        name, weighed = self._names.agents[search.agent], self._scene.weights is not None
        reason = None if search.finished else stopped
        if (example := self._found.get(search.agent)) is not None:
            lie = tuple(self._names.options[option] for option in example.lie)
            gain = example.gain if weighed else None
            return Gain(name, Verdict.REFUTED, lie, gain, reason, _evidence=example)
        if reason:
            return Gain(name, Verdict.UNDECIDED, reason=reason)
        return Gain(name, Verdict.PROVED, gain=Fraction(0) if weighed else None)
