"""Real draws that take a run's way through the tree again."""

from bisect import bisect_right

from auditor.runtime.draws.rng import Draws
from auditor.search.nodes import DRAW, Trail


class Middles(Draws):
    """Each draw's number is the middle of its span on the trail."""

    def __init__(self, trail: Trail) -> None:
        self.gauss_next = None
        # A later branching on the same number always lies inside the earlier one.
        self._steps = {step[1].number: step for step in trail if step[0] == DRAW}
        self._used = 0

    def _pick(self, count: int) -> int:
        step = self._steps.get(self._used)
        self._used += 1
        if step is None:
            return count // 2
        _, draw, option = step
        return (draw.cuts[option] + draw.cuts[option + 1]) * count // (2 * draw.scale)  # type: ignore[no-any-return]

    def _pick_between(self, cuts: tuple[int, ...]) -> int:
        return bisect_right(cuts, self._pick(cuts[-1])) - 1

    def random(self) -> float:
        return self._pick(2**53) / 2**53
