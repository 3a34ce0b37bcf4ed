"""The extension point for problems: who ranks whom, what is a valid outcome, what it chooses."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

from auditor.model.contract import METHODS, guarded

MOST_AGENTS = 5000


@dataclass(frozen=True)
class Size:
    """The number of agents, the problem's `k` if it has one, and the other parameters."""

    n: int
    k: int | None = None
    params: Mapping[str, Any] = field(default_factory=dict, hash=False)


class Problem(ABC):
    """A kind of market. Subclass it, and pass an instance to `@mechanism`.

    Agents are `0..n-1`. They rank one another, or, if `items` is not 0, the items `0..items-1`.
    """

    name: str
    #: Ends the message for a size that `allows` refuses: "<name> needs ...".
    needs: str = "at least 2 agents"

    # Whether a function without `k` is held to the largest of `ks`.
    _k_is_a_cap = False
    # Parameters that decide which outcomes are valid, and so are stored even at their default.
    _reads: tuple[str, ...] = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__ != "auditor.model.problems":
            for name in METHODS:
                if isinstance(method := vars(cls).get(name), FunctionType):
                    setattr(cls, name, guarded(cls.__name__, name, method))

    def ks(self, n: int) -> Sequence[int | None]:
        """The values of `k` to audit when none is given; `[None]` for a problem without `k`."""
        return [None]

    def allows(self, size: Size) -> bool:
        """Whether the problem exists at this size."""
        return size.n >= 2 and size.k in self.ks(size.n)

    def items(self, size: Size) -> int:
        """How many items there are. Items report nothing."""
        return 0

    def options(self, agent: int, size: Size) -> Iterable[int]:
        """What `agent` ranks. If it ranks another agent, that agent must rank it too."""
        if items := self.items(size):
            return range(items)
        return [*range(agent), *range(agent + 1, size.n)]

    @abstractmethod
    def outcome(self, returned: Any, size: Size) -> Any:
        """What a mechanism returned, in one canonical form built of tuples, options and `None`.

        Raise `ValueError` with the reason if it is not valid. The canonical form must itself be
        accepted, also with lists in place of its tuples.
        """

    @abstractmethod
    def edges(self, outcome: Any, size: Size) -> Iterable[tuple[int, int]]:
        """The chosen edges, as (agent, one of its options)."""

    @abstractmethod
    def outcomes(self, size: Size) -> Iterable[Any]:
        """The outcomes that compete for the best welfare.

        One may be left out only if its edges are all among those of another.
        """

    def _why_not(self, size: Size) -> str:
        """Why `allows` refuses this size."""
        if size.k is not None and list(self.ks(size.n)) == [None]:
            return f"{self.name} has no k"
        if self.needs == Problem.needs and size.n >= 2:
            return f"{self.name} does not allow that size"
        return f"{self.name} needs {self.needs}"

    def _named(self, outcome: Any, agents: Sequence[str], options: Sequence[str]) -> Any:
        """The outcome as JSON, in names."""
        if isinstance(outcome, tuple):
            return [self._named(part, agents, options) for part in outcome]
        return None if outcome is None else options[outcome]

    def _told(self, named: Any) -> str:
        """A named outcome in a few words."""
        if isinstance(named, list):
            return "{" + ", ".join(self._told(part) for part in named) + "}"
        return "nothing" if named is None else str(named)
