"""Drawing many small numbers, in a way that Hypothesis can still shrink."""

from collections.abc import Sequence
from random import Random

from hypothesis import strategies as st

from auditor.model.reports.space import Reported, ReportSpace

# Hypothesis mixes integers of 100 or more from the source of loaded modules into its draws. Below
# that, a seed gives the same examples whatever else has been imported.
LARGEST = 99
# Its shrinker slows down quadratically with the number of choices.
_MOST_CHOICES = 28
_SIXTEENTHS = (0, 1, 2, 4, 8, 12, *[16] * 14)


def numbers(draw: st.DrawFn, tops: Sequence[int]) -> list[int]:
    """A number from 0 to each of `tops`. Too many for Hypothesis come from a seed."""
    if len(tops) <= _MOST_CHOICES:
        return [draw(st.integers(0, top)) for top in tops]
    # A seed cannot be made simpler, so the list shrinks by turning more of its numbers to 0.
    share = draw(st.sampled_from(_SIXTEENTHS)) / 16
    stream = _seeded(draw)
    drawn = [(stream.random(), int(stream.random() * (top + 1))) for top in tops]
    return [number if lot < share else 0 for lot, number in drawn]


def shuffled(draw: st.DrawFn, lists: Sequence[Sequence[int]]) -> list[list[int]]:
    picks = iter(numbers(draw, [top for row in lists for top in range(len(row) - 1, 0, -1)]))
    return [
        [left.pop(next(picks) if len(left) > 1 else 0) for _ in range(len(left))]
        for left in map(list, lists)
    ]


def _seeded(draw: st.DrawFn) -> Random:
    return Random(str([draw(st.integers(0, LARGEST)) for _ in range(3)]))


class _Drawn(Random):
    """Hypothesis picks each number, so a report shrinks towards the one that zeros give."""

    def __init__(self, draw: st.DrawFn) -> None:
        super().__init__(0)
        self._draw = draw

    def random(self) -> float:
        return self._draw(st.integers(0, LARGEST)) / (LARGEST + 1e-9)


def reports(draw: st.DrawFn, spaces: Sequence[ReportSpace]) -> list[Reported]:
    """One of each space, of whatever kind."""
    is_small = sum(len(space.options) + 1 for space in spaces) <= 2 * _MOST_CHOICES
    stream = _Drawn(draw) if is_small else _seeded(draw)
    return [space.random(stream) for space in spaces]
