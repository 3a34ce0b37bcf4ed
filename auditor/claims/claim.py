"""The interface behind every question that `check` asks."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import Any, ClassVar, NamedTuple, Self

from auditor.claims.options import refusal
from auditor.evidence.kinds import Counterexample, Finding, Lies, Violation
from auditor.evidence.writing import MODEL_KEYS
from auditor.model.calls import Call, Rankings
from auditor.model.errors import UsageError
from auditor.model.expected_shares import expected_shares
from auditor.model.known_values import Known
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.shares import Number, Share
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


NO_CHOICE = "only one outcome is valid"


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
    #: The options that it reads, with "expectation" and "weak" for those values of `notion`. Any
    #: other is refused, unless it can change nothing in the market.
    reads: tuple[str, ...] = ()
    #: The agents' values, if a property is judged by those and not by all that fit the reports.
    known: Known | None = None
    #: Whether it asks what agents prefer, so that those values can change the answer.
    compares_values: ClassVar[bool] = True
    #: Whether a failure may need some chances not to fall, so that rounding can also hide one.
    needs_equality = True
    #: If set, the margin of every share that it judges. See `with_margin`.
    margin: Number = 0

    def __init__(self, question: Question, market: Market, has_draws: bool) -> None:
        self.question = question
        self.market = market
        self.has_draws = has_draws
        #: Whether one profile can give several outcomes.
        self.is_random = has_draws or market.returns.name != "outcome"
        #: Whether it is about expected shares, and whether about the draws of one run.
        self.is_averaged = self.averages and (
            question.notion != "universal" or self._is_given_chances
        )
        self.is_fixed = not (self.is_averaged and has_draws)
        self.holds = self.holds or f"is {self.name}"
        self.breaks = self.breaks or f"is not {self.name}"
        if reason := self.why_it_does_not_apply() or refusal(
            self.name,
            self.reads,
            question,
            market,
            self.is_random and not self.why_it_cannot_fail(),
        ):
            raise UsageError(reason)

    @property
    def _is_given_chances(self) -> bool:
        """Whether what the rule returns can only be judged in expectation."""
        return self.market.returns.is_random

    @property
    def notion(self) -> str:
        """What a headline must add to `breaks`, if anything."""
        return "in expectation" if self.is_averaged else ""

    def why_it_does_not_apply(self) -> str | None:
        """Why the claim has no meaning for this market, if it has none."""
        return None

    def provisos(self) -> list[str]:
        """What a headline must add to `holds`, to be true by itself."""
        found = ["in expectation"] if self.is_averaged else []
        return found + ([f"if it is {self.question.assume}"] if self.question.assume else [])

    def why_it_cannot_fail(self) -> str | None:
        """If every rule has it in this market, the reason."""
        return None

    def formerly(self) -> "Claim":
        """The claim as release 0.2 judged it, so that the files of that release still open."""
        return self

    def with_margin(self, margin: Number) -> Self:
        """The same claim, for chances that floats may have rounded. `Share` explains `margin`."""
        has_chances = not self.is_fixed or self.market.returns.is_random
        if not (margin and has_chances):
            return self
        other = copy.copy(self)
        for name in vars(self):
            if isinstance(getattr(type(self), name, None), cached_property):
                del vars(other)[name]
        other.margin = margin
        return other

    def in_mode(self, mode: InputMode) -> Self:
        """The claim as a search must judge it. Exact arithmetic already sees each tiny gain."""
        return self.with_margin(mode.margin) if mode.margin > 0 or self.needs_equality else self

    def judged(self, share: Share) -> Share:
        return share._replace(margin=self.margin) if self.margin else share

    def shares(self, result: Lottery) -> list[Share]:
        shares = expected_shares(self.market, result)
        return list(map(self.judged, shares)) if self.margin else shares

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
        if self.known is not None and not lies and self.compares_values:
            finding = finding._replace(weights=self.known.weights, stated=self.known.rows)
            question = replace(question, metric=False)
        common = mechanism, self.market, names, call
        found = lies, tuple(results), finding
        return Violation(*common, question, self.is_fixed, *found, self.breaks, self.notion)
