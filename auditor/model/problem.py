"""The extension point for problems: who ranks whom, what is a valid outcome, what it chooses."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any, TypeVar

from auditor.model.contract import METHODS, guarded
from auditor.model.errors import UsageError, one_of

#: The most agents that `-n` takes or that rank one another, and the most items.
MOST_AGENTS = 5000
#: The most agents in data, where they rank items. Such a profile grows only in step with them.
MOST_VOTERS = 2_000_000


@dataclass(frozen=True)
class Size:
    """The number of agents, the problem's `k` if it has one, and the other parameters."""

    n: int
    k: int | None = None
    params: Mapping[str, Any] = field(default_factory=dict, hash=False)

    @property
    def stated(self) -> dict[str, Any]:
        """The parameters as results and files state them, `k` first."""
        return ({} if self.k is None else {"k": self.k}) | dict(sorted(self.params.items()))


def size_text(n: int | None, params: Mapping[str, object]) -> str:
    return ", ".join([f"{n} agents", *(f"{name}={value}" for name, value in params.items())])


class Problem(ABC):
    """A kind of market. Subclass it, and pass an instance to `@mechanism`.

    Agents are `0..n-1`. They rank one another, or, if `items` is not 0, the items `0..items-1`.
    """

    name: str
    #: Ends the message for a size that `allows` refuses: "<name> needs ...".
    needs: str = "at least 2 agents"

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if not cls.__module__.startswith("auditor.model.problems."):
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

    def priority_inputs(self, size: Size) -> Mapping[str, Sequence[Iterable[int]]]:
        """Inputs that are lists of orders, by name. Each entry holds the agents of one order."""
        return {}

    def number_inputs(self, size: Size) -> Mapping[str, Sequence[Iterable[int]]]:
        """Inputs that are lists of whole numbers, by name. Each entry holds one number's values.

        `outcome` and `outcomes` find the numbers of the run under that name in `size.params`.
        """
        return {}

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


ABILITIES = ("election", "pairing", "division")
# No attribute of a user's class has such a name by accident.
_STATED = "__auditor_abilities__"

ProblemClass = TypeVar("ProblemClass", bound=type[Problem])


def abilities(*names: str) -> Callable[[ProblemClass], ProblemClass]:
    """Decorate a subclass of `Problem`, so that more properties can be asked of it.

    `"election"` allows `condorcet` and `participation`, `"pairing"` allows `stable`, and
    `"division"` allows `envy-free` and `ef1`. Each is checked against the outcomes when its
    property is asked.
    """
    for name in names:
        one_of("ability", name, ABILITIES)

    def state(cls: ProblemClass) -> ProblemClass:
        if not (isinstance(cls, type) and issubclass(cls, Problem)):
            raise UsageError(f"@abilities goes on a subclass of Problem, not on {cls!r:.40}")
        setattr(cls, _STATED, names)
        return cls

    return state


def has_ability(problem: Problem, name: str) -> bool:
    return name in getattr(type(problem), _STATED, ())
