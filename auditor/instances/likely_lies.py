"""Likely lies, which are tried before and between all the others. Each has a number."""

import math
from collections.abc import Sequence
from functools import cached_property
from random import Random

from auditor.model.calls import Rankings
from auditor.model.reports.space import Reported, ReportSpace, below
from auditor.search.profiles import decoded

_MOST_FIRST_FOR_A_GROUP = 2_000


class NearbyLies:
    def __init__(self, spaces: Sequence[ReportSpace], truths: Rankings) -> None:
        self._spaces, self._truths = spaces, truths

    @cached_property
    def _near(self) -> list[list[Reported]]:
        pairs = zip(self._spaces, self._truths, strict=True)
        return [[truth, *space.near(truth)] for space, truth in pairs]

    @cached_property
    def first(self) -> int:
        """The lies below this number make at most one small change in each report."""
        counts = list(map(len, self._near))
        return min(math.prod(counts), max(*counts, _MOST_FIRST_FOR_A_GROUP)) - 1

    def at(self, number: int, best: Rankings | None) -> Rankings:
        """The later ones go a step further, from a first one or the best so far, or are random."""
        if number < self.first:
            return decoded(number + 1, self._near)
        stream, lies = Random(number), []
        for member, (space, near) in enumerate(zip(self._spaces, self._near, strict=True)):
            start = (
                best[member] if best and stream.random() < 0.5 else near[below(stream, len(near))]
            )
            steps = zip(range(below(stream, len(near))), space.near(start), strict=False)
            *_, step = start, *(report for _, report in steps)
            lies.append(step if stream.random() < 0.8 else space.random(stream))
        return tuple(lies)
