"""Branch and bound. A region is a case, an optimum and some further answers.

Its bound is the least floor when the optimum weighs 1. No edge need weigh more than 1 there:
cutting the weights off at 1 keeps the metric, the rankings and the optimum, and adds no welfare.
"""

import heapq
import time
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from auditor.model.orders import Order, Orders, members
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.cases import Planner, ProofPlan
from auditor.ratios.ratio.floors import Asked, Floors, State
from auditor.ratios.ratio.gaps import Gaps
from auditor.ratios.symmetry import Classes, Stabiliser
from auditor.search.nodes import Step
from auditor.search.tuning import TUNING
from auditor.solvers.cones import Cone
from auditor.solvers.rows import Pair

_MOST_KEPT = 256
_TASK_SECONDS = 0.4
_DESCENT_SECONDS = 2.0
_MOST_LOOSE_CASES = 16
_MOST_LOOSE_SHAPES = 200


class Region(NamedTuple):
    """They sort by their bound, and then deepest first."""

    rough: float
    height: int
    case: int
    optimum: int
    steps: tuple[Step, ...] = ()
    #: No instance in it has a lower share. If it is `solved`, one has just this share.
    share: Fraction = Fraction(0)
    #: What to branch on. A region with neither this nor `weights` has not been looked at.
    question: Asked | None = None
    weights: tuple[int, ...] | None = None

    @property
    def solved(self) -> bool:
        return self.weights is not None


def roots(plan: ProofPlan) -> Iterator[Region]:
    for number, case in enumerate(plan.cases):
        for optimum in case.optima:
            yield Region(0.0, 0, number, optimum)


class Brancher:
    """One worker's programs. What it keeps between calls only saves time."""

    def __init__(self, edges: NumberedEdges, plan: ProofPlan) -> None:
        self.edges = edges
        self.plan = plan
        #: How many programs have been solved.
        self.work = 0
        self._cases: dict[int, tuple[Floors, Cone, State]] = {}
        self._gaps: dict[int, Gaps] = {}
        self._cones: dict[tuple[Asked, ...], Cone] = {}
        self._pairs: dict[tuple[int, Order], list[Pair]] = {}
        self._stabilisers: dict[tuple[Classes, int], Stabiliser] = {}

    def parts(self, number: int) -> tuple[Floors, Cone, State]:
        if number not in self._cases:
            if len(self._cases) == _MOST_KEPT:
                self._cases, self._gaps, self._cones = {}, {}, {}
            case = self.plan.cases[number]
            floors = Floors(self.edges, self.plan.diagram, case.arc)
            if (key := tuple(floors.best)) not in self._cones:
                self._cones[key] = Cone(floors.width, [*self.edges.rows, *floors.rows()])
            start = floors.start(self.edges.orders(case.steps))
            self._cases[number] = floors, self._cones[key], start
        return self._cases[number]

    def state(self, region: Region) -> State:
        floors, _, start = self.parts(region.case)
        if not region.steps:
            return start
        steps = self.plan.cases[region.case].steps + region.steps
        return floors.advanced(start, self.edges.orders(steps))

    def pairs(self, state: State) -> set[Pair]:
        found: set[Pair] = set()
        for key in enumerate(state.orders):
            if key not in self._pairs:
                self._pairs[key] = self.edges.agent_pairs(*key)
            found.update(self._pairs[key])
        return found

    def _repeats(self, region: Region, orders: Orders) -> bool:
        key = self.plan.cases[region.case].classes, region.optimum
        if key[0] and key not in self._stabilisers:
            self._stabilisers[key] = Stabiliser(self.edges.market, *key)
        return bool(key[0]) and self._stabilisers[key].repeats(region.steps, orders)

    def bounded(self, region: Region, goal: Fraction, state: State | None = None) -> Region | None:
        """The region with its own bound, or `None` if it has no instance below `goal`."""
        floors, cone, _ = self.parts(region.case)
        state = state or self.state(region)
        pairs = self.pairs(state)
        if not self.edges.model.ties and self.edges.levels(pairs) is None:
            return None
        self.work += 1
        cone.normalise(members(region.optimum))
        cone.order(pairs)
        cone.solve(state.floor.tolist(), floors.scale)
        share = max(cone.at_least(goal), region.share)
        if share >= goal:
            return None
        if not state.waiting:
            share, point = cone.least()
            weights = point[: self.edges.count]
            return region._replace(rough=float(share), share=share, question=None, weights=weights)
        if region.case not in self._gaps:
            self._gaps[region.case] = Gaps(self.edges, self.plan.diagram, floors)
        question = self._gaps[region.case].widest(state, cone.rough_point())
        return region._replace(rough=float(share), share=share, question=question)

    def children(self, region: Region, goal: Fraction) -> Iterator[Region]:
        """The parts of a region that may have an instance below `goal`, in order of answer."""
        if region.question is None:
            if own := self.bounded(region, goal):
                yield own
            return
        (agent, question), state = region.question, self.state(region)
        floors, orders = self.parts(region.case)[0], state.orders
        for answer, order in orders[agent].branches(question).items():
            after = (*orders[:agent], order, *orders[agent + 1 :])
            steps = (*region.steps, (agent, question, answer))
            part = region._replace(height=-len(steps), steps=steps)
            if self._repeats(part, after):
                continue
            if child := self.bounded(part, goal, floors.advanced(state, after)):
                yield child

    def narrow(self, regions: list[Region], goal: Fraction) -> tuple[list[Region], Region | None]:
        """Split the weakest regions for a while. Returns those left, and the worst one solved.

        It first goes from one region straight down, as that is where bad instances are found.
        """
        heapq.heapify(regions)
        worst: Region | None = None
        following: Region | None = None
        descending, started = True, None
        while following or regions:
            region, following = following or heapq.heappop(regions), None
            for child in sorted(self.children(region, goal)) if region.share < goal else ():
                if child.solved:
                    if child.share < goal:
                        worst, goal = child, child.share
                elif descending and region.question and following is None:
                    following = child
                else:
                    heapq.heappush(regions, child)
            descending = descending and (following is not None or region.question is None)
            started = started or time.process_time()  # the first step also builds the program
            seconds = _DESCENT_SECONDS if following else _TASK_SECONDS
            if TUNING.task_size or time.process_time() - started > seconds:
                break
        left = [*regions, following] if following else regions
        return [region for region in left if region.share < goal], worst


def loose_share(
    edges: NumberedEdges,
    plan: ProofPlan,
    open_roots: Iterable[tuple[int, int]],
    known: Fraction,
    goal: Fraction,
) -> Fraction:
    """A bound on the cases of these roots from single runs, if that beats the `known` one.

    When each run is good on its own, this settles what no amount of branching would.
    """
    cases = {case for case, _ in open_roots}
    if len(cases) > _MOST_LOOSE_CASES:
        return known
    chosen = [plan.cases[number] for number in sorted(cases)]
    loose = Planner(edges, plan.diagram).loose(chosen, _MOST_LOOSE_SHAPES)
    if loose is None:
        return known
    brancher = Brancher(edges, loose)
    for root in roots(loose):
        if (region := brancher.bounded(root, goal)) and (goal := region.share) <= known:
            return known
    return goal
