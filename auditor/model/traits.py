"""What auditor knows of a problem beyond its public methods: wording, limits and quicker ways.

It is kept apart from the problem, so no attribute of a user's class can be taken for part of it.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property, partial, singledispatch
from types import MappingProxyType
from typing import Any, Literal

from auditor.model.params import as_argument
from auditor.model.problem import Problem, Size, size_text

#: How many options one agent can get, and how many agents can get each option.
Limits = tuple[int | None, Sequence[int] | None]
#: The ways to the best welfare that need no list of the outcomes.
Optimiser = Literal["pairs", "team", "clusters", "cycle"]


class Traits:
    """These defaults are true of any problem. Proofs rest on what a subclass says, unchecked."""

    #: Whether a function without `k` is held to the largest of `ks`.
    k_is_a_cap = False
    #: Parameters that decide which outcomes are valid, and so are stored even at their default.
    reads: tuple[str, ...] = ()
    #: Parameters that belong to the problem, with their defaults. A function need not name them.
    defaults: Mapping[str, int] = MappingProxyType({})
    #: The kind of report, unless the mechanism or the question names another.
    reports = "strict"
    #: The oldest version of the counterexample format in which `name` means this problem.
    version = 1
    #: Whether one outcome gives the same to every agent, as an election does.
    is_public = False
    #: Whether every matrix of chances within `limits` is a lottery over valid outcomes.
    limits_suffice = False
    #: Whether data must part the agents into `sides`, and whether it must describe schools.
    has_sides = has_schools = False
    #: What messages call an agent and an option.
    words = "agent", "option"
    #: What a reader of its ratios of welfare should be told, as another measure is better known.
    about_ratios = ""
    #: What each of `number_inputs` counts, for those who read a counterexample.
    units: Mapping[str, str] = MappingProxyType({})

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        # A subclass with outcomes of its own keeps the wording, and nothing that a proof rests on.
        if redefined := _redefined(type(problem)):
            self.is_public = self.is_public and "edges" not in redefined
            self.limits_suffice = False
            for name in ("limits", "every_outcome"):
                setattr(self, name, partial(getattr(Traits, name), self))

    @cached_property
    def is_exact(self) -> bool:
        """Whether these were written for this very class. A subclass may have other outcomes."""
        return type(self.problem) in traits_of.registry

    @property
    def may_have_items(self) -> bool:
        return type(self.problem).items is not Problem.items

    @property
    def ranks_everything(self) -> bool:
        """Whether at every size each agent ranks all the items, or else all the other agents."""
        return type(self.problem).options is Problem.options

    def ks_given(self, n: int, params: Mapping[str, Any]) -> Sequence[int | None]:
        """`ks`, for a problem in which a parameter may fix `k`."""
        return self.problem.ks(n)

    def implied_k(self, size: Size) -> int | None:
        """The `k` for a function that needs one, where the size has none."""
        return None

    def sides(self, size: Size) -> tuple[range, range] | None:
        return None

    def limits(self, size: Size) -> Limits:
        return None, None

    def most_served(self, size: Size) -> int:
        """How many agents have an edge in one of the problem's `outcomes`, at most."""
        return size.n

    def every_outcome(self, size: Size) -> Iterable[Any] | None:
        """All the valid outcomes, if the problem can list those that `outcomes` leaves out."""
        return None

    def optimiser(self, size: Size) -> Optimiser | None:
        return None

    def size_text(self, size: Size) -> str:
        if self.version == 1 or not self.may_have_items or size.k is None:
            return size_text(size.n, size.stated)
        agent, option = self.words
        given = (
            f"{k}={as_argument(v)}"
            for k, v in size.stated.items()
            if k != "k" and self.defaults.get(k) != v
        )
        options = option if size.k == 1 else f"{option}s"
        return ", ".join([f"{size.n} {agent}s", f"{size.k} {options}", *given])

    def why_not(self, size: Size) -> str:
        """Why `allows` refuses this size."""
        problem = self.problem
        if size.k is not None and not self.has_sides and list(problem.ks(size.n)) == [None]:
            return f"{problem.name} has no k"
        if problem.needs == Problem.needs and size.n >= 2:
            return f"{problem.name} does not allow that size"
        return f"{problem.name} needs {problem.needs}"

    def named(self, outcome: Any, agents: Sequence[str], options: Sequence[str]) -> Any:
        """The outcome as JSON, in names."""
        if isinstance(outcome, tuple):
            return [self.named(part, agents, options) for part in outcome]
        return None if outcome is None else options[outcome]

    def text(self, named: Any) -> str:
        """A named outcome in a few words."""
        if isinstance(named, list):
            return "[" + ", ".join(self.text(part) for part in named) + "]"
        return "nothing" if named is None else str(named)

    def table(self, named: Any) -> list[list[str]] | None:
        """A named outcome as a header and rows, unless a row for each agent says it best."""
        return None


@singledispatch
def traits_of(problem: Problem) -> Traits:
    """A built-in problem registers a subclass of `Traits` here."""
    return Traits(problem)


@cache
def _redefined(kind: type) -> list[str]:
    """The methods about outcomes that differ from those of the class which has the traits."""
    owner = next(each for each in kind.__mro__ if each in traits_of.registry)
    methods = ("outcome", "outcomes", "edges")
    return [name for name in methods if getattr(kind, name) is not getattr(owner, name, None)]
