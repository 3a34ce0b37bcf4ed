"""The result of `ranking.index(x)`, which is usually only compared with another like it."""

import operator
from collections.abc import Callable
from types import FrameType
from typing import Any

from auditor.explore.consumers import only_compares
from auditor.explore.nodes import Run
from auditor.explore.orders import mask_of
from auditor.model.source import Source, nested
from auditor.model.standins import forward

_HERE = (lambda: None).__code__.co_filename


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

    def _is_in(self, run: Run, agent: int, among: int) -> bool:
        return self._among == among and self._agent == agent and self._run is run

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

    def _given_to(self, caller: FrameType) -> Any:
        """The integer, for a rule that could tell the difference, unless it only compares it."""
        return self if only_compares(caller, trusted=_HERE) else self._force()

    def _compare(self, test: Callable[[Any, Any], Any], other: Any) -> Any:
        if type(other) is LazyPlace:
            if not other._is_in(self._run, self._agent, self._among):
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


def _extreme(builtin: Callable[..., Any], best: bool) -> Callable[..., Any]:
    """`min` or `max`, asking one question when all the keys are places in one ranking."""

    def extreme(*args: Any, key: Any = None, **default: Any) -> Any:
        if len(args) != 1 or default.keys() - {"default"}:
            return builtin(*args, key=key, **default)
        pairs = ((item if key is None else key(item), item) for item in args[0])
        items: dict[int, tuple[LazyPlace, Any]] = {}
        first, odd = None, []
        for pair in pairs:
            place = pair[0]
            if type(place) is not LazyPlace or not (
                first is None or place._is_in(first._run, first._agent, first._among)
            ):
                odd = [pair]
                break
            first = place
            items.setdefault(place._option, pair)  # of equal keys, the builtins keep the first
        leader = []
        if first is not None:
            among = mask_of(items)
            leader = [items[first._run.ask(first._agent, among if best else ~among)]]
        if not odd:
            return leader[0][1] if leader else builtin((), **default)
        rest = (pair for part in (leader, odd, pairs) for pair in part)
        return builtin(rest, key=operator.itemgetter(0))[1]

    return extreme


_EXTREMES = {"min": _extreme(min, True), "max": _extreme(max, False)}


def shorten_extremes(source: Source) -> None:
    """Give the user's code a `min` and `max` that mean the same, but ask less.

    The builtins compare pair by pair, so `min(free, key=prefs[i].index)` would have 2^(m-1)
    outcomes where there are m. This changes the user's module, so it is for workers only.
    """
    if "index" not in source.names:
        return
    # The low bit marks a global that is loaded to be called. Other uses could tell ours apart.
    loads = (step for step in source.steps if step.opname == "LOAD_GLOBAL")
    only_called = _EXTREMES.keys() - {step.argval for step in loads if not (step.arg or 0) & 1}
    for function in source.functions:
        names = {name for code in nested(function.__code__) for name in code.co_names}
        for name in only_called & names:
            function.__globals__.setdefault(name, _EXTREMES[name])
