"""A ranking as a mechanism sees it."""

from collections.abc import Iterable
from typing import Any, TypeVar, overload

T = TypeVar("T")

_NONE_RANKED = "top() was given nobody that this agent ranks"
#: What `top` takes for "no default".
RAISE: Any = object()


class Ranking(list[int]):
    """One agent's options, best first: a list with two more methods."""

    __slots__ = ()

    @overload
    def top(self, among: Iterable[int]) -> int: ...
    @overload
    def top(self, among: Iterable[int], default: T) -> int | T: ...
    def top(self, among: Iterable[int], default: Any = RAISE) -> Any:
        """The best option in `among`. Whatever the agent does not rank, itself too, is ignored.

        If that leaves none, it gives `default` or raises `ValueError`.
        """
        wanted = among if type(among) is set else set(among)
        for option in self:
            if option in wanted:
                return option
        if default is RAISE:
            raise ValueError(_NONE_RANKED)
        return default

    def prefers(self, a: int, b: int) -> bool:
        """Whether `a` comes before `b`."""
        return self.index(a) < self.index(b)


Profile = list[Ranking]
