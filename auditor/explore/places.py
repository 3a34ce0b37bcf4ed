"""The result of `ranking.index(x)`, which is usually only compared with another like it."""

import operator
from collections.abc import Callable
from typing import Any

from auditor.explore.nodes import Run
from auditor.model.standins import forward


class LazyPlace:
    """The place of `option` when the agent ranks the set `among`."""

    __slots__ = ("_agent", "_among", "_option", "_run")

    def __init__(self, run: Run, agent: int, among: int, option: int) -> None:
        self._run = run
        self._agent = agent
        self._among = among
        self._option = option

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return int

    def _at_most(self, limit: float) -> int:
        """The place, or any number above `limit` if the place is."""
        rest, place = self._among, 0
        while place <= limit:
            best = self._run.ask(self._agent, rest)
            if best == self._option:
                break
            rest ^= 1 << best
            place += 1
        return place

    def _force(self) -> int:
        return self._at_most(self._among.bit_count())

    def _compare(self, test: Callable[[Any, Any], Any], other: Any) -> Any:
        if type(other) is LazyPlace:
            if (self._run, self._agent, self._among) != (other._run, other._agent, other._among):
                return test(self._force(), other._force())
            if self._option == other._option or test in (operator.eq, operator.ne):
                return test(self._option, other._option)
            best = self._run.ask(self._agent, 1 << self._option | 1 << other._option)
            return test(0, 1) if best == self._option else test(1, 0)
        if other is None or (type(other) in (int, float) and other >= self._among.bit_count()):
            return test(0, other)
        return test(self._at_most(other) if type(other) is int else self._force(), other)

    def __lt__(self, other: Any) -> Any:
        return self._compare(operator.lt, other)

    def __le__(self, other: Any) -> Any:
        return self._compare(operator.le, other)

    def __gt__(self, other: Any) -> Any:
        return self._compare(operator.gt, other)

    def __ge__(self, other: Any) -> Any:
        return self._compare(operator.ge, other)

    def __eq__(self, other: Any) -> Any:
        return self._compare(operator.eq, other)

    def __ne__(self, other: Any) -> Any:
        return self._compare(operator.ne, other)

    def __hash__(self) -> int:
        return hash(self._force())


forward(LazyPlace, int)
