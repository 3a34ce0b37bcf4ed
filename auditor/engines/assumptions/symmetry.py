"""The swaps of agents and of items that an assumption is about, and what they make of a result."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from random import Random
from typing import NamedTuple

from auditor.claims.axioms.anonymous import Anonymous
from auditor.claims.axioms.base import Change, Entry
from auditor.claims.axioms.neutral import Neutral
from auditor.claims.axioms.swaps import Swaps
from auditor.model.calls import Outcome, Rankings
from auditor.model.enumeration import combinations
from auditor.model.errors import NotSearched
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.problem import Size
from auditor.model.reports.space import below
from auditor.model.returns.kind import Returned, named_outcome
from auditor.model.valid_outcomes import valid_outcomes
from auditor.question import Question, asked
from auditor.runtime.draws.lotteries import Branch
from auditor.search.table import Behaviour, chances_of


class Swap:
    """Two agents, or two items, change places. It undoes itself."""

    def __init__(self, axiom: Swaps, pair: tuple[int, int]) -> None:
        self._axiom, self._change, self._market = axiom, Change(None, pair), axiom.market
        self._agents, self._options = axiom.numbers(self._change)
        #: The two, as nodes of the market.
        self.nodes = [each + (0 if axiom.of_agents else axiom.market.n) for each in pair]
        self._known: dict[Outcome, Outcome] = {}

    @cached_property
    def entries(self) -> Sequence[Entry]:
        return self._axiom.entries(self._change)

    def profile(self, profile: Rankings) -> Rankings | None:
        """`None` if that leaves the inputs of the market."""
        try:
            other = tuple([to(profile[at]) if to else profile[at] for at, to in self.entries])
        except ValueError:
            return None
        return other if self._market.covers(other) else None

    def returned(self, returned: Returned) -> Returned:
        """Raises `NotSearched` if the problem has no such outcome."""
        return self._market.returns.renamed(returned, self._outcome, self._agents, self._options)

    def _outcome(self, outcome: Outcome) -> Outcome:
        """The valid one that has the swapped edges."""
        if outcome not in self._known:
            market, agent, option = self._market, self._agents.get, self._options.get
            edges = market.problem.edges(outcome, market.size)
            wanted = {market.edge(agent(a, a), option(o, o)) for a, o in edges}
            for other in self._likely(outcome):
                if market.chosen(other) == wanted:
                    return self._known.setdefault(outcome, other)
            raise NotSearched(
                f"{market.problem.name} has no outcome that is {outcome} with two names swapped, "
                "so the assumption cannot hold"
            )
        return self._known[outcome]

    def _likely(self, outcome: Outcome) -> Iterator[Outcome]:
        """A user's problem may list its agents in order, or its items, or have any other form."""
        market, names = self._market, Names.default(self._market)
        swapped = Names(_swapped(names.agents, self._agents), _swapped(names.items, self._options))
        values = [names.numbered(named_outcome(outcome, market.problem, swapped))]
        if isinstance(values[0], list) and len(values[0]) == market.n:
            values.append(_swapped(values[0], self._agents))
        for size in _sizes(market):
            for value in values:
                try:
                    yield market.problem.outcome(value, size)
                except Exception:  # a rule that returned this would get a fault
                    continue
        for size in _sizes(market):
            yield from valid_outcomes(market, size)


def _swapped(values: Sequence[str], numbers: dict[int, int]) -> tuple[str, ...]:
    return tuple(values[numbers.get(at, at)] for at in range(len(values)))


def _sizes(market: Market) -> Iterator[Size]:
    """One for each value of the numbers, such as capacities, with the largest first."""
    slots, spaces = market.number_slots, enumerate(market.spaces)
    pools = [space.listed[::-1] if slot in slots else [()] for slot, space in spaces]
    return map(market.size_at, combinations(pools))


class Assumption(NamedTuple):
    """What `--assume` says of one rule, for one kind of question."""

    name: str
    market: Market
    axioms: tuple[Swaps, ...]
    #: Whether it holds draw by draw. If not, it holds of the lottery.
    by_draws: bool

    @staticmethod
    def of(question: Question, market: Market, by_draws: bool) -> "Assumption":
        kinds = [Anonymous, *([Neutral] if market.items else [])]
        axioms = (kind(asked(), market, False) for kind in kinds if question.assumes(kind.name))
        return Assumption(str(question.assume), market, tuple(axioms), by_draws)

    @property
    def only_reorders(self) -> bool:
        """Whether it says no more than that the order of the ballots does not matter."""
        return self.name == Anonymous.name and self.market.traits.is_public

    def swaps(self, with_agents: bool = True) -> Iterator[Swap]:
        """All of them, with neighbours first."""
        for axiom in (each for each in self.axioms if with_agents or not each.of_agents):
            pairs = sorted((c.about for c in axiom.changes()), key=lambda pair: pair[1] - pair[0])
            yield from (Swap(axiom, (a, b)) for a, b in pairs)

    def random_pair(self, stream: Random) -> tuple[Swaps, tuple[int, int]] | None:
        axiom = self.axioms[below(stream, len(self.axioms))]
        count = self.market.n if axiom.of_agents else self.market.items
        a, b = sorted(below(stream, count) for _ in range(2))
        return (axiom, (a, b)) if a != b and axiom.are_alike(a, b) else None

    def seen(self, behaviour: Behaviour) -> Behaviour:
        """As much of a behaviour as the assumption is about, in one form."""
        if self.by_draws or not behaviour:
            return behaviour
        lottery = self.market.returns.mixed(chances_of(behaviour))
        return tuple(Branch(each, lottery[each]) for each in sorted(lottery, key=repr))

    def renamed(self, behaviour: Behaviour, swap: Swap) -> Behaviour:
        """Of a behaviour that is already `seen`."""
        branches = [branch._replace(outcome=swap.returned(branch.outcome)) for branch in behaviour]
        return tuple(branches if self.by_draws else sorted(branches, key=lambda b: repr(b.outcome)))

    def refuted_by(
        self, profile: Rankings, other: Rankings | None, what: str = "it"
    ) -> NotSearched:
        """`other` is `profile` under other names, or `None` if some other names give it again."""
        shown = [f"({self._text(each)})" for each in (profile, other) if each is not None]
        if other is None or other == profile:
            why = f"other names leave the input {shown[0]} as it is, but would change its result"
        elif self.only_reorders:
            why = f"the ballots {' and '.join(shown)} give different results"
        else:
            why = f"{' and '.join(shown)} are the same but for names, and their results are not"
        draws = " for the same draws; --notion expectation asks less" if self.by_draws else ""
        return NotSearched(f"{what} is not {self.name}, as was assumed: {why}{draws}")

    def _text(self, profile: Rankings) -> str:
        market, names = self.market, Names.default(self.market)
        pairs = enumerate(zip(market.spaces, profile, strict=True))
        texts = [
            s.text(e, names.options if at < market.n else names.agents) for at, (s, e) in pairs
        ]
        inputs = (
            f"{name} {', '.join(texts[where])}"
            for name, where in market.inputs.items()
            if name not in market.unread or where.start in market.number_slots
        )
        return "; ".join([*texts[: market.n], *inputs])
