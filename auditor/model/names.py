"""The names of agents and items."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from string import ascii_lowercase
from typing import Any, Protocol

from auditor.model.calls import Outcome
from auditor.model.errors import UsageError
from auditor.model.problem import Problem


class _Sized(Protocol):
    n: int
    items: int
    problem: Problem
    returns: Any


def listing(words: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _letters(count: int) -> tuple[str, ...]:
    if count <= len(ascii_lowercase):
        return tuple(ascii_lowercase[:count])
    return tuple(f"a{number}" for number in range(count))


@dataclass(frozen=True)
class Names:
    agents: tuple[str, ...]
    items: tuple[str, ...] = ()

    @staticmethod
    def default(market: _Sized) -> "Names":
        return Names(_letters(market.n), tuple(name.upper() for name in _letters(market.items)))

    def resized(self, market: _Sized) -> "Names":
        """These names where the market has as many agents or items, and else the default ones."""
        usual = Names.default(market)
        agents = self.agents if len(self.agents) == market.n else usual.agents
        return Names(agents, self.items if len(self.items) == market.items else usual.items)

    def without(self, agent: int) -> "Names":
        return Names(self.agents[:agent] + self.agents[agent + 1 :], self.items)

    @property
    def options(self) -> tuple[str, ...]:
        return self.items or self.agents

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.agents + self.items

    @cached_property
    def _numbers(self) -> tuple[dict[str, int], dict[str, int]]:
        agents, options = ({n: i for i, n in enumerate(ns)} for ns in (self.agents, self.options))
        return agents, options

    def agent(self, name: object) -> int:
        return self._number(name, self._numbers[0], "agent")

    def option(self, name: object) -> int:
        return self._number(name, self._numbers[1], "item" if self.items else "agent")

    @staticmethod
    def _number(name: object, numbers: dict[str, int], what: str) -> int:
        if not isinstance(name, str) or name not in numbers:
            raise UsageError(f"{name!r:.40} is not one of the {what}s")
        return numbers[name]

    def named(self, market: _Sized, outcome: Outcome) -> Any:
        """What a call returned, as JSON."""
        return market.returns.named(outcome, market.problem, self)

    def returned_text(self, market: _Sized, outcome: Outcome) -> str:
        return str(market.returns.text(outcome, market.problem, self))

    def numbered(self, named: Any) -> Any:
        """A named outcome as a mechanism would return it."""
        if isinstance(named, dict):
            return {self.agent(key): self.numbered(value) for key, value in named.items()}
        if isinstance(named, list):
            return [self.numbered(part) for part in named]
        return None if named is None else self.option(named)
