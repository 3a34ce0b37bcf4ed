"""What a user's data comes to, whatever its layout."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar, cast

from auditor.model.calls import Rankings
from auditor.model.errors import UsageError
from auditor.model.known_values import Known
from auditor.model.market import Edge, Market
from auditor.model.names import Names
from auditor.model.shares import Values
from auditor.model.weights import Weights

_Choice = TypeVar("_Choice", int, str)
_Cell = TypeVar("_Cell")
#: Options, best first, as a file has them. It may be short, and a tuple within it is a tie.
StatedOrder = tuple[int | tuple[int, ...], ...]
#: Names, best first. A tuple within it is a tie.
Listing = tuple[str | tuple[str, ...], ...]


def tiers(order: Iterable[_Choice | tuple[_Choice, ...]]) -> list[tuple[_Choice, ...]]:
    """Each place of an order or a listing as a tuple, whether or not it is a tie."""
    return [place if isinstance(place, tuple) else (place,) for place in order]


def names_in(listing: Iterable[str | tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(name for tier in tiers(listing) for name in tier)


def counted(rows: Iterable[Iterable[_Cell]]) -> Counter[_Cell]:
    """A row at a time, which is several times as quick as a cell at a time."""
    times = Counter[_Cell]()
    for row in rows:
        times.update(row)
    return times


def flat(order: StatedOrder) -> tuple[int, ...]:
    """The options of an order, with each tie broken by their numbers."""
    try:
        sum(numbers := cast(tuple[int, ...], order))  # the quickest way to see that none is a tie
    except TypeError:
        return tuple(option for tier in tiers(order) for option in tier)
    return numbers


def order_of(groups: Iterable[Collection[int]]) -> StatedOrder:
    return tuple(tuple(sorted(tier)) if len(tier) > 1 else min(tier) for tier in groups if tier)


@dataclass(frozen=True)
class Answers:
    """What a layout finds, with one entry for each row. It is not yet of any kind of report."""

    layout: str
    names: Names
    #: Where each row is in the file, or 0.
    lines: Sequence[int]
    orders: Sequence[StatedOrder]
    #: How many agents each row stands for, if not one each.
    counts: Sequence[int] | None = None
    #: For each row and option, a whole number over `scale`, if the file gives numbers to options.
    values: Any = None
    scale: int = 1
    #: The size of the first side, in a problem with two.
    first_side: int | None = None
    #: The numbers of a table's columns that list the choices, if it has such columns.
    columns: Sequence[int] = ()

    @property
    def n(self) -> int:
        return len(self.names.agents) if self.counts is None else sum(self.counts)


@dataclass(frozen=True, eq=False)
class Dataset:
    names: Names
    #: A profile of the market. It is empty if no kind of report was asked for.
    profile: Rankings
    #: What each agent really ranked, before anything was filled in or a tie was broken.
    stated: tuple[StatedOrder, ...]
    weights: Weights | None = None
    #: The name of the layout, as `--as` takes it.
    layout: str = "rankings"
    #: The agents whose lists were filled in, or whose ties were broken.
    completed: tuple[str, ...] = ()
    #: What the reader set aside or assumed.
    notes: tuple[str, ...] = ()
    #: `k` and the other parameters, as far as the data fixes them.
    params: Mapping[str, Any] = field(default_factory=dict)
    #: The randomness of a counterexample file.
    draws: tuple[Fraction, ...] = ()
    seed: int | None = None
    #: In school choice, each school's students before the lottery, and its seats.
    priorities: tuple[StatedOrder, ...] = ()
    capacities: tuple[int, ...] = ()
    #: The seed of the lottery, if priorities had ties for it to break.
    lottery: int | None = None
    #: Under `--unlisted rejected`, the only students whom each school can take.
    admissible: tuple[frozenset[int], ...] = ()

    #: The values that a counterexample file states for each agent, where they share no weights.
    values: Sequence[Values] | None = None

    def known(self, market: Market) -> Known | None:
        """The agents' values, if the data gives more of them than the reports do."""
        if market.kind.states_values or (self.weights is None and self.values is None):
            return None
        if market.kind.shares_weights or not isinstance(self.weights, WeightTable):
            return Known(market, self.weights, self.values)
        rows = self.weights.rows
        if self.admissible:  # a school that rejects a student is as one that it does not list
            rows = [
                {o: v for o, v in row.items() if self.admits(o, a)} for a, row in enumerate(rows)
            ]
        return Known(market, None, rows)

    def admits(self, option: int, agent: int) -> bool:
        return not self.admissible or agent in self.admissible[option]

    def check_admitted(self, market: Market, returned: Any) -> None:
        """A school is taken off the list of one whom it rejects, and a rule may pay no heed."""
        for agent, share in enumerate(market.shares(returned) if self.admissible else ()):
            for school in (each for each in share.options if not self.admits(each, agent)):
                raise UsageError(
                    "--unlisted rejected cannot be kept: the rule places "
                    f"{self.names.agents[agent]} at {self.names.items[school]}, though that is not "
                    "on the list that it was given"
                )

    def place(self, agent: int, option: int) -> int | None:
        """Which of the agent's own choices this is, from 1. `None` if it never ranked it."""
        for place, tier in enumerate(self.stated[agent], 1):
            if option == tier or (isinstance(tier, tuple) and option in tier):
                return place
        return None


class WeightTable(Mapping[Edge, Fraction]):
    """Weights as whole numbers over one denominator. A `Fraction` is made only on demand.

    `whole` is a numpy array with a row for each agent and a column for each option.
    """

    def __init__(self, market: Market, whole: Any, scale: int) -> None:
        self._market = market
        self.whole = whole
        self.scale = scale

    def __getitem__(self, edge: Edge) -> Fraction:
        agent, option = edge[0], edge[1] - self._market.offset
        known = 0 <= agent < min(edge[1], self._market.n) and 0 <= option < self._market.width
        if not known or (value := int(self.whole[agent, option])) < 0:
            raise KeyError(edge)
        return Fraction(value, self.scale)

    def __iter__(self) -> Iterator[Edge]:
        return (edge for edge, _ in self.whole_items())

    @cached_property
    def rows(self) -> list[Values]:
        """Each agent's own values. Two agents need agree only if their rankings are complete."""
        return [
            {option: Fraction(value, self.scale) for option, value in enumerate(row) if value >= 0}
            for row in self.whole.tolist()
        ]

    def whole_items(self) -> Iterator[tuple[Edge, int]]:
        """Each edge with its weight times `scale`."""
        nodes = list(range(self._market.offset, self._market.nodes))
        for agent, row in enumerate(self.whole):
            pairs = zip(nodes, row.tolist(), strict=True)
            yield from (((agent, node), w) for node, w in pairs if node > agent and w >= 0)

    def __len__(self) -> int:
        return int((self.whole >= 0).sum()) // (1 if self._market.items else 2)


@dataclass(frozen=True)
class Rows:
    """Whose the rows of a file are."""

    names: Sequence[str]
    lines: Sequence[int]
    #: How many agents each row stands for, if not one each.
    counts: Sequence[int] | None = None
    #: Columns that may say which side of the market each row is on.
    groups: Sequence[Sequence[str]] = ()
    #: Ends the message about a name that is missing or repeated.
    advice: str = ""
    #: Whether they are an election's ballots as they were cast, with voters' errors left in.
    as_cast: bool = False
