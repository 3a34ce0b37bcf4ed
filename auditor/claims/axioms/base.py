"""What all axioms share. Each says which changes it makes, and when two results break it."""

import copy
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self, final

from auditor.claims.claim import NO_CHOICE, Claim
from auditor.evidence.kinds import Compared, Finding, Lies, Violation
from auditor.model.calls import Rankings
from auditor.model.errors import LeftOut, UsageError
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.reports.space import Reported
from auditor.model.weights import Lottery, expected_shares
from auditor.question import Question


class Change(NamedTuple):
    #: The agent who makes it, if one does. No other's report may bear on whether it is a failure.
    agent: int | None
    #: What it is about, such as an option or two agents.
    about: tuple[int, ...] = ()


class Entry(NamedTuple):
    """An entry of the changed profile: which entry of the first it comes from, and how."""

    source: int
    #: It raises `ValueError` if the change cannot be made, or gives no valid input.
    convert: Callable[[Reported], Reported] | None = None


class Pair(NamedTuple):
    """A change, with the `view` of the result before it and after it."""

    names: Names
    change: Change
    #: That of the agent who makes the change, before it.
    report: Reported
    before: Any
    after: Any


class Axiom(Claim):
    """A random rule is judged by its expected shares, and never draw by draw."""

    averages = calls_the_rule = True
    compares_values = needs_equality = False
    reads: tuple[str, ...] = ("expectation", "ties", "metric", "assume")
    not_shown = "by its own profiles and results, it does not fail in the way that it says"
    #: What a proof shows, as a sentence without its full stop.
    meaning: str
    #: How many fewer agents the changed profile has.
    absent = 0
    _only: Change | None = None

    def __init__(self, question: Question, market: Market, has_draws: bool) -> None:
        if question.ties or market.items:  # every profile then fits some weights
            self.reads = (*self.reads, "others")
        super().__init__(question, market, has_draws)

    @abstractmethod
    def changes(self) -> Iterable[Change]: ...

    @abstractmethod
    def entries(self, change: Change) -> Sequence[Entry]:
        """Those of the changed profile: the reports, then the problem's other inputs."""

    @abstractmethod
    def stated(self, change: Change, names: Names) -> dict[str, Any]:
        """The change as JSON. It starts the details of a finding."""

    @abstractmethod
    def failures(self, pair: Pair) -> Iterator[Finding]:
        """Each way in which the pair breaks the axiom. It must depend on nothing else."""

    def told(self, change: Change, names: Names) -> str:
        """Completes "the second profile is the first ...", in a proof by cases."""
        return f"after a change that {self.name} makes"

    @property
    def _is_given_chances(self) -> bool:
        return self.has_draws or super()._is_given_chances

    def why_it_cannot_fail(self) -> str | None:
        if hasattr(self, "results") and self.changed_market() is None:
            return "the rule does not take the size with fewer agents"
        return NO_CHOICE if self.market.has_one_outcome else None

    def covers(self) -> list[str]:
        return [f"{self.meaning}{self.on_draws('')}."]

    def view(self, market: Market, result: Lottery) -> Any:
        """What `failures` needs of a result in this market. By default, each agent's share."""
        return [self.judged(share) for share in expected_shares(market, result)]

    def changed_market(self) -> Market | None:
        """`None` if the rule does not take that size, so that no change can be made."""
        try:
            market = self.results.market(self.market.n - self.absent)
        except UsageError as error:
            if error.__cause__:  # the user's `requires` did not say no, but failed
                raise
            return None
        return market if market.items == self.market.items else None

    def changed(self, change: Change, profile: Rankings) -> Rankings | None:
        """`None` if that leaves the valid inputs."""
        try:
            other = tuple(
                [to(profile[at]) if to else profile[at] for at, to in self.entries(change)]
            )
        except ValueError:
            return None
        # Data may have numbers that a proof does not cover, and so may what is made of it.
        is_valid = self.absent or self.market.covers(other) or not self.market.covers(profile)
        return other if is_valid else None

    def _changes_of(self, profile: Rankings) -> Iterator[Change]:
        """If the order of the voters does not matter, one stands for all who have its ballot."""
        is_unordered = self.question.assumes("anonymous") and self.market.traits.is_public
        seen = set[tuple[Reported, tuple[int, ...]]]()
        for change in self.changes() if self._only is None else [self._only]:
            if change.agent is None or not is_unordered:
                yield change
            elif (key := (profile[change.agent], change.about)) not in seen:
                seen.add(key)
                yield change

    @final
    def findings(
        self, names: Names, profile: Rankings, changed: Lies, results: Sequence[Lottery]
    ) -> Iterator[Finding]:
        if (market := self.changed_market()) is None:
            return
        before = self.view(self.market, results[0])
        for change in self._changes_of(profile):
            if (other := self.changed(change, profile)) is None:
                continue
            try:
                result = results[0] if other == profile else self.results.on(other)
            except LeftOut:
                continue
            report = () if change.agent is None else profile[change.agent]
            for found in self.failures(
                Pair(names, change, report, before, self.view(market, result))
            ):
                left = names.without(change.agent or 0) if self.absent else names
                details = self.stated(change, names) | dict(found.details)
                compared = Compared(market, left, other, result)
                yield found._replace(details=details, compared=(compared,))

    def only(self, change: Change) -> Self:
        other = copy.copy(self)
        other._only = change
        return other

    def like(self, finding: Finding, names: Names) -> Self:
        for change in self.changes():
            if self.stated(change, names).items() <= finding.details.items():
                return self.only(change)
        raise UsageError(self.not_shown)

    def verified(self, example: Violation) -> Finding:
        finding, stored = super().verified(example), example.finding.compared
        if [each[1:] for each in stored] != [each[1:] for each in finding.compared]:
            raise UsageError(self.not_shown)
        return finding
