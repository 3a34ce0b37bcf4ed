"""The interface behind every question that `check` asks."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from random import Random
from typing import Any, ClassVar, NamedTuple

from auditor.evidence.kinds import Counterexample, Finding, Lies, Violation
from auditor.evidence.writing import MODEL_KEYS
from auditor.model.calls import Call, Rankings
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.weights import Lottery
from auditor.question import Question
from auditor.runtime.rule import Rule
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.nodes import Leaf
from auditor.search.runs import InputMode, RunTree
from auditor.search.table import Table
from auditor.search.tree import Tree


class Suspect(NamedTuple):
    """An input on which an engine saw the claim fail."""

    call: Call
    lies: Lies


class Tally(NamedTuple):
    first: Suspect | None
    #: If they were counted: the failing profiles and, for lies, those of each agent.
    failing: int | None = None
    by_agent: tuple[int, ...] | None = None


class Claim(ABC):
    """A claim about a rule at one size. It owns how it is decided, stored, replayed and worded.

    Subclass `Property` for a claim about one profile at a time, or `LieClaim` for one that
    compares the truth with lies. Those two do all that the engines need.
    """

    name: str
    #: Each completes "the rule ...". By default they are "is <name>" and "is not <name>".
    holds: str = ""
    breaks: str = ""
    #: Whether it has a meaning of its own in expectation. If not, it must hold for all draws.
    averages: ClassVar[bool] = False

    def __init__(self, question: Question, market: Market, has_draws: bool) -> None:
        self.question = question
        self.market = market
        self.has_draws = has_draws
        self.holds = self.holds or f"is {self.name}"
        self.breaks = self.breaks or f"is not {self.name}"
        #: Whether it is about expected shares, and whether about the draws of one run.
        self.is_averaged = self.averages and (
            question.notion != "universal" or market.returns.is_random
        )
        self.is_fixed = not (self.is_averaged and has_draws)
        if reason := self.misfit():
            raise UsageError(reason)

    def misfit(self) -> str | None:
        """Why the claim has no meaning for this market or these options, if it has none."""
        if not self.question.ties and self.market.kind.states_values:
            return f"--no-ties has no meaning for {self.market.kind.plural}, which state the values"
        if self.question.assume and not self.market.problem._is_public:
            return "--assume anonymous is for voting and committees"
        return None

    @abstractmethod
    def covers(self) -> list[str]:
        """What a proof shows, in sentences."""

    @abstractmethod
    def fails(self, profile: Rankings, lies: Lies, results: Sequence[Lottery]) -> bool:
        """`results` holds what the profile gives and, if there are lies, what they give."""

    @abstractmethod
    def finding(
        self, names: Names, profile: Rankings, lies: Lies, results: Sequence[Lottery]
    ) -> Finding:
        """What failed, where `fails` is true."""

    @abstractmethod
    def verified(self, example: Violation) -> Finding:
        """The finding that a file states, if it follows from the file. Raises `UsageError`."""

    @abstractmethod
    def guesses(self, profile: Rankings, stream: Random) -> Iterator[Lies]:
        """A few things to try on a random profile."""

    @abstractmethod
    def on_table(self, table: Table, mode: InputMode, supervisor: Supervisor) -> Tally:
        """Decide every profile. It starts its own workers."""

    @abstractmethod
    def on_leaf(self, tree: Tree, runs: RunTree, leaf: Leaf) -> Suspect | None:
        """Decide the profiles of one leaf. `tree` is `runs`, or the tree of their lotteries."""

    def allows(self, liars: Collection[int]) -> bool:
        """Whether it is about lies by just this group. A property is about none."""
        return not liars

    def variants(self) -> dict[str, dict[str, Any]]:
        """Other forms of the claim that `audit` asks, by title, each with its options."""
        is_open = self.averages and self.has_draws and not self.is_averaged
        return {f"{self.name} in expectation": {"notion": "expectation"}} if is_open else {}

    def gap(self) -> str | None:
        """Why finding no failure is no proof here, if it is none."""
        return None

    def stages(self) -> "list[Claim]":
        """Claims that make up this one, such that the first to fail has the simplest failure."""
        return [self]

    @property
    def has_own_search(self) -> bool:
        """Whether it has a better way through the tree than leaf by leaf, and to sample."""
        return False

    def own_search(
        self, rule: Rule, mode: InputMode, supervisor: Supervisor, briefly: bool = False
    ) -> Counterexample | Suspect | None:
        """`None` is a proof, unless the search was made only `briefly`."""
        raise NotImplementedError

    def own_example(
        self,
        rule: Rule,
        suspect: Suspect,
        mode: InputMode,
        supervisor: Supervisor,
        table: Table | None,
    ) -> Counterexample | None:
        """A counterexample of the claim's own making, if it does not want the usual one."""
        return None

    def violation(
        self, mechanism: str, names: Names, suspect: Suspect, results: Sequence[Lottery]
    ) -> Violation | None:
        call, lies = suspect
        if not self.fails(call.profile, lies, results):
            return None
        finding = self.finding(names, call.profile, lies, results)
        # A user's function stays out of the evidence, which must be sent between processes.
        stated = {key: getattr(self.question, key) for key in MODEL_KEYS}
        question = Question(property=self.name, coalition=max(len(lies), 1), **stated)
        common = mechanism, self.market, names, call
        return Violation(
            *common, question, self.is_fixed, lies, tuple(results), finding, self.breaks
        )
