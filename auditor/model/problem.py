"""The extension point for problems: who ranks whom, what is a valid outcome, what it chooses."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import FunctionType, MappingProxyType
from typing import Any

from auditor.model.contract import METHODS, guarded
from auditor.model.params import as_argument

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

    # Whether a function without `k` is held to the largest of `ks`.
    _k_is_a_cap = False
    # Parameters that decide which outcomes are valid, and so are stored even at their default.
    _reads: tuple[str, ...] = ()
    # Parameters that belong to the problem, with their defaults. A function need not name them.
    _defaults: Mapping[str, int] = MappingProxyType({})
    # The kind of report, unless the mechanism or the question names another.
    _reports = "strict"
    # The oldest version of the counterexample format in which `name` means this problem.
    _version = 1
    # Whether one outcome gives the same to every agent, as an election does.
    _is_public = False
    # What messages call an agent and an option.
    _words = "agent", "option"
    #: What a reader of its ratios should be told, as another measure is better known.
    _about_ratios = ""
    # What each of `number_inputs` counts, for those who read a counterexample.
    _units: Mapping[str, str] = MappingProxyType({})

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

    def _every_outcome(self, size: Size) -> Iterable[Any] | None:
        """All the valid outcomes, if the problem can list those that `outcomes` leaves out."""
        return None

    def _ks_given(self, n: int, params: Mapping[str, Any]) -> Sequence[int | None]:
        """`ks`, for a problem in which a parameter may fix `k`."""
        return self.ks(n)

    def _implied_k(self, size: Size) -> int | None:
        """The `k` for a function that needs one, where the size has none."""
        return None

    def _sides(self, size: Size) -> tuple[range, range] | None:
        return None

    def _limits(self, size: Size) -> tuple[int | None, Sequence[int] | None]:
        """How many options one agent can get, and how many agents can get each option."""
        return None, None

    def _size_text(self, size: Size) -> str:
        if self._version == 1:
            return size_text(size.n, size.stated)
        agent, option = self._words
        given = (
            f"{k}={as_argument(v)}"
            for k, v in size.stated.items()
            if k != "k" and self._defaults.get(k) != v
        )
        return ", ".join([f"{size.n} {agent}s", f"{size.k} {option}{'s' * (size.k != 1)}", *given])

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

    def _text(self, named: Any) -> str:
        """A named outcome in a few words."""
        if isinstance(named, list):
            return "[" + ", ".join(self._text(part) for part in named) + "]"
        return "nothing" if named is None else str(named)
