"""The first stage of the search: make every run, and hunt for bad instances meanwhile.

Results are taken in strictly in the order in which their tasks were listed, and the list does not
depend on the number of workers. So neither does anything that is found.
"""

from collections import deque
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from auditor.claims.checkpoints import frozen
from auditor.claims.ratio.diagram import Diagram, Node
from auditor.claims.ratio.edges import Edges
from auditor.claims.ratio.growth import RUNS_PER_TASK, Grown, Piece, grow
from auditor.claims.ratio.hunt import Hunt, Hunted
from auditor.claims.ratio.standing import Standing
from auditor.explore.runs import Reading, RunTree
from auditor.explore.walk import Part
from auditor.model.errors import NeedsPlainLists
from auditor.model.lottery import lottery
from auditor.model.rule import Rule

_WHOLE = 10**15  # shares of the tree are whole parts of this
_MOST_LISTED = 64
_MOST_NODES = 4_000_000
# A tree that seems to have more runs than this will hardly be finished, so hunts get most time.
_HOPELESS = 30_000_000


class Task(NamedTuple):
    """A part of the tree with its share of the whole or, without a part, a hunt's number."""

    part: Part | None
    number: int


def perform(
    rule: Rule, edges: Edges, reading: Reading, claim: Fraction | None, task: Task
) -> Grown | Hunted:
    tree = RunTree(rule, reading)
    if task.part is not None:
        return grow(tree, edges, task.part)
    enough = 1 / claim if claim else Fraction(0)
    return Hunt(tree, edges, task.number).run(enough)


def confirm(rule: Rule, hunted: Hunted) -> None:
    found = hunted.instance
    if found is not None and lottery(rule, found.profile) != found.lottery:
        raise NeedsPlainLists("it gives another lottery on lazy ones")


@dataclass
class Survey:
    diagram: Diagram = field(default_factory=Diagram)
    pieces: list[Piece] = field(default_factory=list)
    #: The tasks that come next, in order, and the parts that are not yet among them.
    listed: deque[Task] = field(default_factory=lambda: deque([Task(None, 0)]))
    parts: list[Task] = field(default_factory=lambda: [Task(Part(), _WHOLE)])
    #: How many tasks and how many hunts were taken in, and the work of the hunts and the parts.
    taken: int = 0
    hunts: int = 0
    hunted: int = 0
    grown: int = 0
    covered: int = 0

    @property
    def finished(self) -> bool:
        return not self.parts and all(task.part is None for task in self.listed)

    def take(self, result: Grown | Hunted, standing: Standing) -> None:
        """Take in the result of the first task listed, and list more."""
        task = self.listed.popleft()
        self.taken += 1
        if isinstance(result, Hunted):
            standing.offer(result.instance)
            self.hunts += 1
            self.hunted += result.work
        else:
            numbers = self.diagram.absorb(result.diagram)
            self.pieces += [(steps, (mask, numbers[to])) for steps, (mask, to) in result.pieces]
            rest = [Task(part, round(share * _WHOLE)) for part, share in reversed(result.rest)]
            self.parts += rest
            self.covered += task.number - sum(task.number for task in rest)
            self.grown += result.work
        self._list_more()

    def _list_more(self) -> None:
        hopeless = self.grown * _WHOLE > _HOPELESS * max(self.covered, 1)
        full = len(self.diagram.nodes) > _MOST_NODES
        while self.parts and len(self.listed) < min(1 + self.taken, _MOST_LISTED):
            hunts = sum(task.part is None for task in self.listed)
            hunting = self.hunted + hunts * self.hunted // self.hunts
            growing = self.grown + (len(self.listed) - hunts) * RUNS_PER_TASK
            if full or hunting < (4 * growing if hopeless else growing // 8):
                self.listed.append(Task(None, self.hunts + hunts))
            else:
                self.listed.append(self.parts.pop())

    def told(self) -> str:
        if self.covered * 1000 < _WHOLE:
            return "under 0.1% of the runs made"
        return f"about {min(self.covered / _WHOLE, 0.999):.1%} of the runs made"

    def to_json(self) -> Any:
        counts = [self.taken, self.hunts, self.hunted, self.grown, self.covered]
        return [self.diagram.nodes, self.pieces, list(self.listed), self.parts, counts]

    @staticmethod
    def from_json(saved: Any) -> "Survey":
        nodes, pieces, *tasks, counts = frozen(saved)
        listed, parts = ([Task(p and Part(*p), number) for p, number in each] for each in tasks)
        diagram = Diagram([Node(*node) for node in nodes])
        return Survey(diagram, list(pieces), deque(listed), parts, *counts)
