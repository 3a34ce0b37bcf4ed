"""What must hold, on which profiles, and how a failure is worded. A claim knows no engine."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, Protocol, Self, final

from auditor.claims.options import refusal
from auditor.evidence.kinds import Finding, Lies, Violation
from auditor.evidence.writing import MODEL_KEYS
from auditor.model.calls import Call, Rankings
from auditor.model.errors import UsageError
from auditor.model.known_values import Known
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.shares import Number, Share
from auditor.model.weights import Lottery, expected_shares
from auditor.question import Question

NO_CHOICE = "only one outcome is valid"


class OtherResults(Protocol):
    """What a rule gives on other profiles."""

    def market(self, n: int, items: int | None = None) -> Market:
        """Raises `UsageError` if the rule does not take that size."""

    def on(self, profile: Rankings) -> Lottery: ...


class Claim(ABC):
    """A claim about a rule at one size.

    It lists its `findings` on a profile and its result. That is all an engine needs. A `Property`
    looks at one profile alone, a `LieClaim` is also given each lie and its result, and an `Axiom`
    asks `results` about the profiles that some changes lead to.
    """

    name: str
    #: Each completes "the rule ...". By default they are "is <name>" and "is not <name>".
    holds: str = ""
    breaks: str = ""
    #: Sizes with fewer agents are left out.
    fewest_agents: ClassVar[int] = 2
    #: Whether it asks what the rule gives on other profiles, and where it asks. See `asking`.
    calls_the_rule = False
    results: OtherResults
    #: Why a file is refused if its results do not give the finding that it states.
    not_shown = "by its own outcomes, it does not fail in the way that it says"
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
    #: Whether the answer can depend on inputs such as priorities, other than through the result.
    reads_orders = True
    #: Whether it surely holds under other names for the agents and items, if it holds at all.
    ignores_names = False
    #: If set, the margin of every share that it judges. See `with_margin`.
    margin: Number = 0

    def __init__(self, question: Question, market: Market, has_draws: bool) -> None:
        self.question = question
        self.market = market
        self.has_draws = has_draws
        #: Whether one profile can give several outcomes.
        self.is_random = has_draws or not market.returns.is_one_outcome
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

    @property
    def is_about_one_profile(self) -> bool:
        return not self.calls_the_rule

    def why_it_does_not_apply(self) -> str | None:
        """Why the claim has no meaning for this market, if it has none."""
        return None

    @property
    def is_usual(self) -> bool:
        """Whether `audit` asks it of this rule without being told to."""
        return True

    def provisos(self) -> list[str]:
        """What a headline must add to `holds`, to be true by itself."""
        found = ["in expectation"] if self.is_averaged else []
        return found + ([f"if it is {self.question.assume}"] if self.question.assume else [])

    def on_draws(self, fixed: str) -> str:
        """How a sentence of `covers` ends. It has the words `fixed` if each draw is covered."""
        if self.is_averaged:
            return ", in expectation"
        return f", {fixed}" if self.has_draws else ""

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

    def for_a_search(self, margin: Number) -> Self:
        """The claim as a search must judge it. Exact arithmetic already sees each tiny gain."""
        return self.with_margin(margin) if margin > 0 or self.needs_equality else self

    def judged(self, share: Share) -> Share:
        return share._replace(margin=self.margin) if self.margin else share

    def shares(self, result: Lottery) -> list[Share]:
        shares = expected_shares(self.market, result)
        return list(map(self.judged, shares)) if self.margin else shares

    @abstractmethod
    def covers(self) -> list[str]:
        """What a proof shows, in sentences."""

    def asking(self, results: OtherResults) -> Self:
        """The same claim, with the rule that it `calls_the_rule` about."""
        if not self.calls_the_rule:
            return self
        other = copy.copy(self)
        other.results = results
        return other

    def like(self, finding: Finding, names: Names) -> Self:
        """The part of the claim that this finding breaks, if that is quicker to judge."""
        return self

    @abstractmethod
    def findings(
        self, names: Names, profile: Rankings, changed: Lies, results: Sequence[Lottery]
    ) -> Iterator[Finding]:
        """Each way in which it fails, given the result of the profile and that of any lies."""

    def summary(self, result: Lottery) -> Any:
        """What `is_broken` needs of a result. An engine works it out once for each result."""
        return result

    def is_broken(self, profile: Rankings, changed: Lies, summaries: Sequence[Any]) -> bool:
        return (
            next(self.findings(self.default_names, profile, changed, summaries), None) is not None
        )

    @final
    def fails(self, profile: Rankings, changed: Lies, results: Sequence[Lottery]) -> bool:
        return self.is_broken(profile, changed, [*map(self.summary, results)])

    def compares(self, profile: Rankings, changed: Lies) -> bool:
        """Whether the claim is about these lies. `{}` is none."""
        return not changed

    def verified(self, example: Violation) -> Finding:
        """The finding that a file states, if it follows from the file. Raises `UsageError`."""
        case = example.call.profile, example.lies, example.results
        if self.compares(*case[:2]) and self.fails(*case):
            for finding in self.findings(example.names, *case):
                if finding.details == example.finding.details:
                    return finding
        raise UsageError(self.not_shown)

    @cached_property
    def default_names(self) -> Names:
        return Names.default(self.market)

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

    def violation(
        self, mechanism: str, names: Names, call: Call, lies: Lies, results: Sequence[Lottery]
    ) -> Violation | None:
        if not self.fails(call.profile, lies, results):
            return None
        # A rule that keeps state may not give the same on another profile twice.
        if (finding := next(self.findings(names, call.profile, lies, results), None)) is None:
            return None
        # A user's function stays out of the evidence, which must be sent between processes.
        stated = {key: getattr(self.question, key) for key in MODEL_KEYS}
        question = Question(property=self.name, coalition=max(len(lies), 1), **stated)
        if self.known is not None and not lies and self.compares_values:
            finding = finding._replace(weights=self.known.weights, stated=self.known.rows)
            question = replace(question, metric=False)
        common = mechanism, self.market, names, call
        found = lies, tuple(results), finding
        return Violation(*common, question, self.is_fixed, *found, self.breaks, self.notion)
