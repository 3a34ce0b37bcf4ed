"""The first stage of the search: make every run, and hunt for bad instances meanwhile.

Results are taken in strictly in the order in which their tasks were listed, and the list does not
depend on the number of workers. So neither does anything that is found.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from auditor.claims.checkpoints import frozen
from auditor.claims.ratio.diagram import Diagram, Node
from auditor.claims.ratio.growth import RUNS_PER_TASK, Grown, Piece, grow
from auditor.claims.ratio.guesses import Guess
from auditor.claims.ratio.hunt import Hunt, Hunted
from auditor.claims.ratio.instances import Instance
from auditor.claims.ratio.standing import Standing
from auditor.explore.runs import Reading, RunTree
from auditor.explore.walk import Part
from auditor.model.errors import NeedsPlainLists
from auditor.model.lottery import lottery
from auditor.workers.pool import pool_for

_WHOLE = 10**15  # shares of the tree are whole parts of this
_MOST_LISTED = 64
_MOST_NODES = 4_000_000


class Task(NamedTuple):
    """A part of the tree with its share of the whole or, without a part, a hunt's number."""

    part: Part | None
    number: int
    start: Guess | None = None


@dataclass
class Survey:
    diagram: Diagram = field(default_factory=Diagram)
    pieces: list[Piece] = field(default_factory=list)
    #: The tasks that come next, in order, and the parts that are not yet among them.
    listed: deque[Task] = field(default_factory=lambda: deque([Task(None, 0)]))
    parts: list[Task] = field(default_factory=lambda: [Task(Part(), _WHOLE)])
    #: The first of the worst instances that the hunts have found.
    worst: Instance | None = None
    #: How many tasks and hunts were taken in, the work of the hunts, and that of the parts.
    taken: int = 0
    hunts: int = 0
    hunted: int = 0
    grown: int = 0
    covered: int = 0
    #: How many tasks were taken in after the last part.
    since: int = 0

    @property
    def complete(self) -> bool:
        """Whether every run has been made. The hunts can still go on."""
        return not self.parts and all(task.part is None for task in self.listed)

    def go_on(
        self,
        standing: Standing,
        reading: Reading,
        enough: Callable[[], bool],
        after_each: Callable[[], None],
    ) -> None:
        rule, edges, claim = standing.rule, standing.edges, standing.claim

        def job(given: tuple[int, Task, Fraction | None]) -> Grown | Hunted:
            (_, task, known), tree = given, RunTree(rule, reading)
            if task.part is not None:
                return grow(tree, edges, task.part)
            hunted = Hunt(tree, edges, task.number).run(claim, task.start)
            found = hunted.instance
            # When time runs out there may be none left for a replay, so a new worst instance gets
            # one now. One that breaks the claim ends the search, and is replayed then.
            kept = (known is None or found.share < known) and not found.breaks(claim)
            if kept and lottery(rule, found.profile) != found.lottery:
                raise NeedsPlainLists("it gives another lottery on lazy ones")
            return hunted

        results: dict[int, Grown | Hunted | Exception] = {}
        sent = self.taken
        with pool_for(job, standing.supervisor) as pool:
            while not enough():
                standing.show(self._told())
                if (result := results.pop(self.taken, None)) is None:
                    while pool.has_room and sent < self.taken + len(self.listed):
                        known = self.worst.share if self.worst else None
                        pool.submit((sent, self.listed[sent - self.taken], known))
                        sent += 1
                    (number, _, _), results[number] = pool.next()
                elif isinstance(result, Exception):
                    raise result
                else:
                    self._take(result)
                    standing.offer(self.worst)
                    after_each()

    def _take(self, result: Grown | Hunted) -> None:
        self.since += self.complete
        self.taken += 1
        task = self.listed.popleft()
        if isinstance(result, Hunted):
            if self.worst is None or result.instance.share < self.worst.share:
                self.worst = result.instance
            self.hunts += 1
            self.hunted += result.work
        else:
            numbers = self.diagram.absorb(result.diagram)
            self.pieces += [(steps, (mask, numbers[to])) for steps, (mask, to) in result.pieces]
            rest = [Task(part, round(share * _WHOLE)) for part, share in reversed(result.rest)]
            self.parts += rest
            self.covered += task.number - sum(task.number for task in rest)
            self.grown += result.work
        while len(self.listed) < min(self.taken, _MOST_LISTED) and (new := self._next()):
            self.listed.append(new)

    def _next(self) -> Task | None:
        assert self.worst is not None
        hunts = sum(task.part is None for task in self.listed)
        hunting = self.hunted + hunts * self.hunted // self.hunts
        growing = self.grown + (len(self.listed) - hunts) * RUNS_PER_TASK
        # The larger the tree seems to be, the more of the time goes to the hunts.
        expected = self.grown * _WHOLE // max(self.covered, 1)
        due = hunting < growing // 8 + min(4 * growing, expected // 40)
        if due or self.complete or len(self.diagram.nodes) > _MOST_NODES:
            number = self.hunts + hunts
            start = Guess(self.worst.weights, self.worst.better, self.worst.profile)
            return Task(None, number, start if number % 3 == 2 else None)
        return self.parts.pop() if self.parts else None

    def _told(self) -> str:
        if self.worst is None:
            return "no exact lottery finished yet"
        if self.complete:
            return "every run made"
        if self.covered * 1000 < _WHOLE:
            return "under 0.1% of the runs made"
        return f"about {min(self.covered / _WHOLE, 0.999):.1%} of the runs made"

    def to_json(self) -> Any:
        counts = [self.taken, self.hunts, self.hunted, self.grown, self.covered, self.since]
        worst = self.worst and self.worst.to_json()
        return [self.diagram.nodes, self.pieces, list(self.listed), self.parts, worst, counts]

    @staticmethod
    def from_json(saved: Any) -> "Survey":
        nodes, pieces, listed, parts, worst, counts = frozen(saved)
        return Survey(
            Diagram([Node(*node) for node in nodes]),
            list(pieces),
            deque(_task(*task) for task in listed),
            [_task(*task) for task in parts],
            worst and Instance.from_json(worst),
            *counts,
        )


def _task(part: Any, number: int, start: Any) -> Task:
    return Task(part and Part(*part), number, start and Guess(*start))
