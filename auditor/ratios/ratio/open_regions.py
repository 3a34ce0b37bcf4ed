"""The second stage of the search: the regions that are still open, weakest bound first."""

import heapq
from fractions import Fraction
from typing import Any

from auditor.model.exact import frozen
from auditor.ratios.ratio.cases import ProofPlan
from auditor.ratios.ratio.regions import Region, roots

_OPENED_PER_TASK = 400
_SPLIT_PER_TASK = 120


class Regions:
    """Every instance below the goal is in a region that is unopened, waiting or out on a task."""

    def __init__(self, plan: ProofPlan, saved: Any = None) -> None:
        opened, listed = frozen(saved) if saved else (0, ())
        self._opened: int = opened
        self._roots = roots(plan)
        self._count = sum(len(case.optima) for case in plan.cases)
        for _ in range(self._opened):
            next(self._roots)
        self._waiting = sorted(_region(*entry) for entry in listed)
        self._out: dict[int, list[Region]] = {}
        self._tasks = 0

    def __len__(self) -> int:
        unopened = self._count - self._opened
        return unopened + len(self._waiting) + sum(map(len, self._out.values()))

    def _weakest(self) -> list[Region]:
        return self._waiting[:1] + [min(regions) for regions in self._out.values()]

    @property
    def unopened(self) -> bool:
        return self._opened < self._count

    def all(self) -> list[Region]:
        return self._waiting + [region for out in self._out.values() for region in out]

    def share(self, goal: Fraction) -> Fraction:
        """A proved bound. The heap is in order of floats, so some rounding is allowed for."""
        if self.unopened:
            return Fraction(0)
        return min([goal, *(r.share * (1 - Fraction(1, 2**50)) for r in self._weakest())])

    def lend(self, goal: Fraction, jobs: int) -> tuple[int, list[Region]] | None:
        """The next task's number and regions, if there are any."""
        if self.unopened:
            count = min(self._count - self._opened, _OPENED_PER_TASK)
            self._opened += count
            regions = [next(self._roots) for _ in range(count)]
        else:
            count, regions = min(-(-len(self._waiting) // jobs), _SPLIT_PER_TASK), []
            while self._waiting and len(regions) < count:
                if (region := heapq.heappop(self._waiting)).share < goal:
                    regions.append(region)
        if not regions:
            return None
        self._tasks += 1
        self._out[self._tasks] = regions
        return self._tasks, regions

    def take(self, task: int, left: list[Region]) -> None:
        del self._out[task]
        for region in left:
            heapq.heappush(self._waiting, region)

    def to_json(self) -> Any:
        listed = [[r.case, r.optimum, r.steps, str(r.share), r.question] for r in self.all()]
        return [self._opened, listed]


def _region(case: int, optimum: int, steps: Any, share: str, question: Any) -> Region:
    bound = Fraction(share)
    return Region(float(bound), -len(steps), case, optimum, steps, bound, question)
