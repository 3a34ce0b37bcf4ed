"""The interface of a kind of report."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from random import Random
from typing import Any, ClassVar, Protocol

from auditor.model.errors import UsageError
from auditor.model.problems.outcomes import number, parts
from auditor.model.shares import Number, Share, Values

#: Every kind keeps its reports as tuples of integers, so that they can be hashed and stored.
Reported = tuple[int, ...]


class FileRow(Protocol):
    """What a user's file says of one agent, in whichever form a kind of report asks for.

    If the row does not have that form, the user is told why, and the result is not used.
    """

    @property
    def has_mistakes(self) -> bool:
        """Whether the file is already known to have any."""

    def ranking(self, complete: bool = True) -> Reported:
        """Options without ties, best first."""

    def tiers(self) -> Sequence[Sequence[int]]:
        """All the options in tiers, best first."""

    def approved(self) -> Reported:
        """A set of options, in rising order."""

    def scores(self, top: int) -> list[int]:
        """A whole number for each option. `top` is the default for the parameter of that name."""

    def checked(self, argument: Any, advice: str = "") -> Reported:
        """What the kind's `read` makes of it. In `advice`, `{options}` stands for their names."""


class Preferences(ABC):
    """What one agent's report tells of its values.

    The values that fit a report are the non-negative sums of its `steps`. So a change of share
    can pay exactly if it pays under one step, and one test serves every kind.
    """

    options: tuple[int, ...]

    @abstractmethod
    def read(self, argument: Any) -> Reported:
        """The reverse of `argument`. Raises `ValueError` with the reason."""

    @abstractmethod
    def steps(self, report: Reported) -> list[Values]:
        """Of two steps that hold the same option, the later holds all that the earlier does."""

    @abstractmethod
    def compare(self, argument: Any, a: int | None, b: int | None) -> int:
        """1 if `a` is preferred, -1 if `b` is, and 0 if all values that fit make them equal.

        `None` is getting nothing. Proofs rest on one of the three always holding.
        """

    def lists(self, argument: Any, option: int) -> bool:
        """Whether the report accepts this option."""
        return True

    def signs(self, report: Reported, change: Share) -> tuple[bool, bool]:
        """Whether some values that fit make `change` a gain, and whether some make it a loss."""
        return change.signs(self.steps(report))

    def compare_shares(self, argument: Any, new: Share, old: Share) -> tuple[bool, bool]:
        """`signs` of a move from `old` to `new`, which reads a lazy report as little as it can."""
        change = new.less(old)
        gained = [option for option, term in change.terms if term == 1]
        lost = [option for option, term in change.terms if term == -1]
        if len(gained) > 1 or len(lost) > 1 or len(gained) + len(lost) < len(change.terms):
            return self.signs(self.read(argument), change)
        order = self.compare(argument, *(side[0] if side else None for side in (gained, lost)))
        return order > 0, order < 0

    def typical(self, report: Reported) -> Values:
        """Values under which a change that no step makes a loss is a gain, if it ever is one."""
        steps = self.steps(report)
        return {option: sum(step.get(option, 0) for step in steps) for option in self.options}


class ReportSpace(Preferences):
    """All the reports of one kind that an agent with these options can make."""

    name: ClassVar[str]
    #: The reports, as a proof names what it covers.
    plural: ClassVar[str]
    #: Comes between an agent and its report: "a ranks b > c".
    verb: ClassVar[str] = "ranks"
    #: The parameters that belong to this kind, with their defaults.
    defaults: ClassVar[Mapping[str, int]] = {}
    #: Whether a report is a list that the search can reveal bit by bit.
    lazy: ClassVar[bool] = False
    #: Whether the agents' values are weights on edges, which both ends share.
    shares_weights: ClassVar[bool] = False
    #: Whether a report states the values outright, so that only its one step fits it.
    states_values: ClassVar[bool] = False
    #: Whether a report can put two options level.
    has_ties: ClassVar[bool] = True
    #: Whether a report can leave options out. A file's rows may then differ in length.
    omits_options: ClassVar[bool] = False
    #: Whether a file that does not say what it holds is taken to hold sets, or to hold scores.
    is_set: ClassVar[bool] = False
    is_scores: ClassVar[bool] = False
    #: Whether the options must be items, which lie in the same order for all agents.
    needs_items: ClassVar[bool] = False
    #: If an option can be worse than getting nothing, the number that stands for nothing.
    nothing: int | None = None

    def __init__(self, options: Sequence[int], width: int, params: Mapping[str, Any]) -> None:
        #: In rising order, and all below `width`.
        self.options = tuple(options)
        self.width = width

    @property
    @abstractmethod
    def count(self) -> int:
        """How many reports there are."""

    @abstractmethod
    def every(self) -> Iterator[Reported]:
        """All the reports, the simplest first."""

    @abstractmethod
    def random(self, stream: Random) -> Reported:
        """Any report. Only `stream.random` is used, whose numbers every Python keeps the same."""

    @abstractmethod
    def argument(self, report: Reported) -> Any:
        """A new object that holds the report as a mechanism receives it."""

    @staticmethod
    def accept(given: Any) -> Any:
        """What a decorated function receives when someone calls it with this report."""
        return given

    @classmethod
    def from_file(cls, row: FileRow) -> Reported:
        """The report that a row of a user's data makes."""
        raise UsageError(f"{cls.plural} cannot be read from data, only from a counterexample file")

    def tiers(self, report: Reported) -> Iterable[Sequence[int]]:
        """The options that the report lists, best first, with equal ones together."""
        values, argument = self.typical(report), self.argument(report)
        listed = [option for option in self.options if self.lists(argument, option)]
        levels = sorted({values[option] for option in listed}, reverse=True)
        return ([option for option in listed if values[option] == level] for level in levels)

    @abstractmethod
    def text(self, report: Reported, names: Sequence[str]) -> str:
        """The report in a few words."""

    @abstractmethod
    def near(self, report: Reported) -> Iterator[Reported]:
        """The reports that one small change makes of this one."""

    def complexity(self, report: Reported) -> tuple[int, Reported]:
        """Counterexamples are shrunk towards the reports for which this is least."""
        return len(report), report

    def named(self, report: Reported, names: Sequence[str]) -> Any:
        """The report as JSON."""
        return [names[option] for option in report]

    def numbered(self, named: Any, option: Callable[[object], int]) -> Reported:
        """The reverse of `named`. `option` gives the number for a name."""
        return self.read([option(name) for name in parts(named, "a list of names")])

    def fits(self, report: Reported, values: Values) -> bool:
        """Whether the values are a non-negative sum of the report's steps."""
        left: dict[int, Number] = {option: values.get(option, 0) for option in self.options}
        for step in reversed(self.steps(report)):
            factor = 1 if self.states_values else min(left[o] * sign for o, sign in step.items())
            if factor < 0:
                return False
            for option, value in step.items():
                left[option] -= factor * value
        return not any(left.values())

    # The search knows a report as a ranking of symbols. Unless a kind is lazy, the symbols
    # number its reports, and only the first symbol of a ranking matters.

    @cached_property
    def listed(self) -> list[Reported]:
        return list(self.every())

    @cached_property
    def symbols(self) -> tuple[int, ...]:
        return tuple(range(self.count))

    def from_symbols(self, ranking: tuple[int, ...]) -> Reported:
        return self.listed[ranking[0]]

    def to_symbols(self, report: Reported) -> tuple[int, ...]:
        first = self.listed.index(report)
        return (first, *(symbol for symbol in self.symbols if symbol != first))

    def _distinct(self, listed: Iterable[Any]) -> list[int]:
        """The entries as options, of which none may come twice."""
        left, found = set(self.options), []
        for entry in parts(listed, "a list of options"):
            if (option := number(entry, self.width, "option")) not in left:
                how = "twice" if option in found else "but that is not among its options"
                raise ValueError(f"it names option {option} {how}")
            left.remove(option)
            found.append(option)
        return found

    def _all_of(self, listed: Iterable[Any]) -> list[int]:
        found = self._distinct(listed)
        if len(found) < len(self.options):
            raise ValueError(f"it leaves out option {min(set(self.options) - set(found))}")
        return found


def below(stream: Random, count: int) -> int:
    return int(stream.random() * min(count, 10**300))  # a float holds no more


def shuffled(stream: Random, options: Iterable[int]) -> Reported:
    return tuple(sorted(options, key=lambda _: stream.random()))


def sign(difference: Number) -> int:
    return (difference > 0) - (difference < 0)
