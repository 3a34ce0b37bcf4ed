"""The first stage of the search: make every run, and hunt for bad instances meanwhile.

Results are taken in strictly in the order in which their tasks were listed, and the list does not
depend on the number of workers. So neither does anything that is found.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from auditor.model.exact import frozen
from auditor.ratios.ratio.diagram import Diagram, Node
from auditor.ratios.ratio.growth import RUNS_PER_TASK, Grown, Piece, grow
from auditor.ratios.ratio.instances import Example
from auditor.ratios.ratio.local_search import Climb, Climbed
from auditor.ratios.ratio.standing import Standing
from auditor.ratios.ratio.starting_points import Guess
from auditor.runtime.workers.pool import pool_for
from auditor.search.runs import InputMode, RunTree
from auditor.search.walk import WHOLE_TREE, Part, percent_text

_MOST_LISTED = 64
_MOST_NODES = 4_000_000


class SurveyTask(NamedTuple):
    """A part of the tree or, without one, a local search's number and start."""

    part: Part | None
    number: int = 0
    start: Guess | None = None


@dataclass
class Survey:
    diagram: Diagram = field(default_factory=Diagram)
    pieces: list[Piece] = field(default_factory=list)
    #: The tasks that come next, in order, and the parts that are not yet among them.
    listed: deque[SurveyTask] = field(default_factory=lambda: deque([SurveyTask(None, 0)]))
    parts: list[Part] = field(default_factory=lambda: [Part()])
    #: The first of the worst instances that the hunts have found.
    worst: Example | None = None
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
        mode: InputMode,
        enough: Callable[[], bool],
        after_each: Callable[[], None],
    ) -> None:
        rule, edges, claim = standing.rule, standing.edges, standing.claim

        def job(given: tuple[int, SurveyTask]) -> Grown | Climbed:
            task, tree = given[1], RunTree(rule, mode)
            if task.part is not None:
                return grow(tree, edges, task.part)
            return Climb(tree, edges, task.number).run(claim, task.start)

        results: dict[int, Grown | Climbed | Exception] = {}
        sent = self.taken
        with pool_for(job, standing.supervisor) as pool:
            while not enough():
                standing.show(self._text())
                if (result := results.pop(self.taken, None)) is None:
                    while pool.has_room and sent < self.taken + len(self.listed):
                        pool.submit((sent, self.listed[sent - self.taken]))
                        sent += 1
                    (number, _), results[number] = pool.next()
                elif isinstance(result, Exception):
                    raise result
                else:
                    self._take(result)
                    standing.offer(self.worst)
                    after_each()

    def _take(self, result: Grown | Climbed) -> None:
        self.since += self.complete
        self.taken += 1
        task = self.listed.popleft()
        if isinstance(result, Climbed):
            if self.worst is None or result.instance.share < self.worst.share:
                self.worst = result.instance
            self.hunts += 1
            self.hunted += result.work
        else:
            numbers = self.diagram.absorb(result.diagram)
            self.pieces += [(steps, (mask, numbers[to])) for steps, (mask, to) in result.pieces]
            self.parts += reversed(result.rest)
            assert task.part is not None
            self.covered += task.part.share - sum(part.share for part in result.rest)
            self.grown += result.work
        while len(self.listed) < min(self.taken, _MOST_LISTED) and (new := self._next()):
            self.listed.append(new)

    def _next(self) -> SurveyTask | None:
        assert self.worst is not None
        hunts = sum(task.part is None for task in self.listed)
        hunting = self.hunted + hunts * self.hunted // self.hunts
        growing = self.grown + (len(self.listed) - hunts) * RUNS_PER_TASK
        # The larger the tree seems to be, the more of the time goes to the hunts.
        expected = self.grown * WHOLE_TREE // max(self.covered, 1)
        due = hunting < growing // 8 + min(4 * growing, expected // 40)
        if due or self.complete or len(self.diagram.nodes) > _MOST_NODES:
            number = self.hunts + hunts
            start = Guess(self.worst.weights, self.worst.better, self.worst.profile)
            return SurveyTask(None, number, start if number % 3 == 2 else None)
        return SurveyTask(self.parts.pop()) if self.parts else None

    def _text(self) -> str:
        if self.worst is None:
            return "no exact lottery finished yet"
        if self.complete:
            return "every run made"
        return f"{percent_text(self.covered)} of the runs made"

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
            [Part(*part) for part in parts],
            worst and Example.from_json(worst),
            *counts,
        )


def _task(part: Any, number: int, start: Any) -> SurveyTask:
    return SurveyTask(part and Part(*part), number, start and Guess(*start))
