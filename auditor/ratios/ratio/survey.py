"""The first stage of the search: make every run, with local searches between the parts.

Results are taken in strictly in the order in which their tasks were listed, and the list does not
depend on the number of workers. So neither does anything that is found.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from auditor.model.exact import frozen
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.diagram import Diagram, DiagramNode
from auditor.ratios.ratio.growth import RUNS_PER_TASK, Grown, Piece, grow
from auditor.ratios.ratio.instances import BadInstance, Start
from auditor.ratios.ratio.standing import RatioStanding
from auditor.runtime.workers.pool import pool_for
from auditor.search.runs import InputMode, RunTree
from auditor.search.walk import WHOLE_TREE, Part, percent_text

_MOST_LISTED = 64
_MOST_NODES = 4_000_000

_Found = tuple[BadInstance, int]  # with the work that it took
#: Finds a bad instance, given a seed, the claim and perhaps a start. No upper bound rests on it.
LocalSearch = Callable[[RunTree, NumberedEdges, int, Fraction | None, Start | None], _Found]


class SurveyTask(NamedTuple):
    """A part of the tree or, without one, a local search's number and start."""

    part: Part | None
    number: int = 0
    start: Start | None = None


@dataclass
class Survey:
    diagram: Diagram = field(default_factory=Diagram)
    pieces: list[Piece] = field(default_factory=list)
    #: The tasks that come next, in order, and the parts that are not yet among them.
    listed: deque[SurveyTask] = field(default_factory=lambda: deque([SurveyTask(None, 0)]))
    parts: list[Part] = field(default_factory=lambda: [Part()])
    #: The first of the worst instances that the local searches have found.
    worst: BadInstance | None = None
    #: How many tasks and local searches were taken in, their work, and that of the parts.
    taken: int = 0
    searches: int = 0
    searched: int = 0
    grown: int = 0
    covered: int = 0
    #: How many tasks were taken in after the last part.
    since: int = 0

    @property
    def complete(self) -> bool:
        """Whether every run has been made. The local searches can still go on."""
        return not self.parts and all(task.part is None for task in self.listed)

    def go_on(
        self,
        standing: RatioStanding,
        mode: InputMode,
        local_search: LocalSearch,
        enough: Callable[[], bool],
        after_each: Callable[[], None],
    ) -> None:
        rule, edges, claim = standing.rule, standing.edges, standing.claim

        def job(given: tuple[int, SurveyTask]) -> Grown | _Found:
            task, tree = given[1], RunTree(rule, mode)
            if task.part is not None:
                return grow(tree, edges, task.part)
            return local_search(tree, edges, task.number, claim, task.start)

        results: dict[int, Grown | _Found | Exception] = {}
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

    def _take(self, result: Grown | _Found) -> None:
        self.since += self.complete
        self.taken += 1
        task = self.listed.popleft()
        if isinstance(result, tuple):
            instance, work = result
            if self.worst is None or instance.share < self.worst.share:
                self.worst = instance
            self.searches += 1
            self.searched += work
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
        waiting = sum(task.part is None for task in self.listed)
        searching = self.searched + waiting * self.searched // self.searches
        growing = self.grown + (len(self.listed) - waiting) * RUNS_PER_TASK
        # The larger the tree seems to be, the more of the time goes to local searches.
        expected = self.grown * WHOLE_TREE // max(self.covered, 1)
        due = searching < growing // 8 + min(4 * growing, expected // 40)
        if due or self.complete or len(self.diagram.nodes) > _MOST_NODES:
            number = self.searches + waiting
            return SurveyTask(None, number, self.worst.start if number % 3 == 2 else None)
        return SurveyTask(self.parts.pop()) if self.parts else None

    def _text(self) -> str:
        if self.worst is None:
            return "no exact lottery finished yet"
        if self.complete:
            return "every run made"
        return f"{percent_text(self.covered)} of the runs made"

    def to_json(self) -> Any:
        counts = [self.taken, self.searches, self.searched, self.grown, self.covered, self.since]
        worst = self.worst and self.worst.to_json()
        return [self.diagram.nodes, self.pieces, list(self.listed), self.parts, worst, counts]

    @staticmethod
    def from_json(saved: Any) -> "Survey":
        nodes, pieces, listed, parts, worst, counts = frozen(saved)
        return Survey(
            Diagram([DiagramNode(*node) for node in nodes]),
            list(pieces),
            deque(_task(*task) for task in listed),
            [Part(*part) for part in parts],
            worst and BadInstance.from_json(worst),
            *counts,
        )


def _task(part: Any, number: int, start: Any) -> SurveyTask:
    return SurveyTask(part and Part(*part), number, start and Start(*start))
