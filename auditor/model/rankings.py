"""A ranking as a mechanism sees it."""

from collections.abc import Iterable

NONE_RANKED = "top() was given nobody that this agent ranks"


class Ranking(list[int]):
    """One agent's options, best first: a list with two more methods."""

    __slots__ = ()

    def top(self, among: Iterable[int]) -> int:
        """The best option in `among`. Whatever the agent does not rank, itself too, is ignored."""
        wanted = among if type(among) is set else set(among)
        for option in self:
            if option in wanted:
                return option
        raise ValueError(NONE_RANKED)

    def prefers(self, a: int, b: int) -> bool:
        """Whether `a` comes before `b`."""
        return self.index(a) < self.index(b)


Profile = list[Ranking]
