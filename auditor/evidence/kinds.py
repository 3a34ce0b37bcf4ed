"""The kinds of counterexample, as frozen data. Each says which runs it rests on."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, Self

from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import Cause
from auditor.model.market import Market
from auditor.model.measures import WELFARE
from auditor.model.names import Names
from auditor.model.reports.space import Reported
from auditor.model.shares import CLEAR_MARGIN, Values
from auditor.model.weights import (
    Lottery,
    Model,
    Weights,
    expected_share,
    surely,
    utility,
    values_under,
    welfare,
)
from auditor.question import Question


class StatedRun(NamedTuple):
    """A run that a counterexample rests on, with what it gave."""

    label: str
    call: Call
    result: Lottery
    #: Whether it is about the draws of `call`, and not about the lottery over all draws.
    is_fixed: bool = False
    of_baseline: bool = False


#: What each member of a group reports. It may be the truth.
Lies = Mapping[int, Reported]


def _is_basic(market: Market) -> bool:
    """Whether the first version of the format can state this market."""
    has_unequal_sides = (
        market.size.k is not None and market.traits.implied_k(market.size) is not None
    )
    is_new = not market.is_weighted or market.global_random or has_unequal_sides
    return market.traits.version == 1 and market.measure == WELFARE and not is_new


def is_basic_lie(market: Market, liars: int = 1, by_values: bool = True) -> bool:
    """Whether a lie by this many agents is stored as a `Manipulation`, and not as a `Violation`.

    `by_values` says that it pays by exact expected utility under one weighting. The search for
    that weighting changes the others' rankings, which `requires` may not allow.
    """
    return _is_basic(market) and liars == 1 and by_values and not market.requires


@dataclass(frozen=True, eq=False)
class Counterexample:
    kind: ClassVar[str]

    mechanism: str
    market: Market
    names: Names
    call: Call

    @property
    def label(self) -> str:
        """What its file's name says that it is."""
        return self.kind

    @property
    def is_basic(self) -> bool:
        """Whether version 1 of the file format states it. Its input is then just rankings."""
        return _is_basic(self.market)

    def runs(self) -> list[StatedRun]:
        return []

    def with_results(self, results: Sequence[Lottery]) -> Self | None:
        """The same instance if its `runs` gave these, or `None` if it would then show no flaw."""
        raise NotImplementedError

    @property
    def is_clear(self) -> bool:
        """Whether the flaw is too large to come from rounded chances."""
        return True


@dataclass(frozen=True, eq=False)
class Manipulation(Counterexample):
    """One agent's lie that pays under `weights`. It can be read as a `Violation`'s lies are."""

    kind = "manipulation"

    model: Model
    weights: Weights
    liar: int
    lie: tuple[int, ...]
    truthful: Lottery
    lying: Lottery

    @property
    def is_fixed(self) -> bool:
        """Whether it is for the draws of `call`. Each lottery then has one outcome."""
        return self.model.notion == "universal"

    @property
    def lies(self) -> Lies:
        return {self.liar: self.lie}

    def utility(self, lottery: Lottery) -> Fraction:
        return utility(self.market, self.weights, lottery, self.liar)

    @property
    def gain(self) -> Fraction:
        return self.utility(self.lying) - self.utility(self.truthful)

    def runs(self) -> list[StatedRun]:
        return _runs(self, (self.truthful, self.lying))

    def with_results(self, results: Sequence[Lottery]) -> Self | None:
        now = replace(self, truthful=results[0], lying=results[1])
        return now if now.gain > 0 else None

    @property
    def is_clear(self) -> bool:
        old, new = (expected_share(self.market, r, self.liar) for r in (self.truthful, self.lying))
        change = new.less(old)._replace(margin=CLEAR_MARGIN)
        return change.worth(values_under(self.market, self.weights, self.liar)) > 0


@dataclass(frozen=True, eq=False)
class Shortfall(Counterexample):
    """An instance on which `better` does `ratio` times as well as the mechanism does on average."""

    kind = "ratio"

    model: Model
    weights: Weights
    claim: Fraction | None
    lottery: Lottery
    better: Outcome

    @property
    def total(self) -> Fraction:
        """The expected welfare or cost."""
        return welfare(self.market, self.weights, self.lottery)

    @property
    def is_random(self) -> bool:
        shares = self.market.shares(next(iter(self.lottery)))
        return len(self.lottery) > 1 or any(p != 1 for share in shares for _, p in share.terms)

    @property
    def with_better(self) -> Self:
        """The same instance for a mechanism that returns `better`, which is always one outcome."""
        return replace(self, market=self.market.of_outcomes, lottery=surely(self.better))

    @property
    def ratio(self) -> Fraction | float:
        bottom, top = self.market.measure.oriented(self.total, self.with_better.total)
        if bottom:
            return top / bottom
        return math.inf if top else Fraction(1)

    def runs(self) -> list[StatedRun]:
        return [StatedRun("the", self.call, self.lottery)]

    def with_results(self, results: Sequence[Lottery]) -> Self | None:
        now = replace(self, lottery=results[0])
        if self.claim is None:
            return now if now.ratio >= self.ratio and now.ratio > 1 else None
        return now if now.ratio > self.claim else None

    @property
    def is_clear(self) -> bool:
        return self.claim is None or self.ratio > self.claim * (1 + CLEAR_MARGIN)


@dataclass(frozen=True, eq=False)
class Failure(Counterexample):
    """An input on which the mechanism faults, if need be after the calls in `history`."""

    kind = "fault"

    cause: Cause
    message: str
    history: tuple[Call, ...] = ()


@dataclass(frozen=True, eq=False)
class Difference(Counterexample):
    """A profile on which `mechanism` gives the lottery `new`, and `baseline` gives `old`."""

    kind = "difference"

    baseline: str
    old: Lottery
    new: Lottery

    def runs(self) -> list[StatedRun]:
        return [
            StatedRun("the old", self.call, self.old, of_baseline=True),
            StatedRun("the new", self.call, self.new),
        ]

    def with_results(self, results: Sequence[Lottery]) -> Self | None:
        return replace(self, old=results[0], new=results[1]) if results[0] != results[1] else None

    @property
    def is_clear(self) -> bool:
        return self.market.returns.distance(self.old, self.new) > CLEAR_MARGIN


class Compared(NamedTuple):
    """Another profile that a claim has looked at, which may have another size."""

    market: Market
    names: Names
    profile: Rankings
    result: Lottery


class Finding(NamedTuple):
    """What failed, in the words of the claim that it breaks."""

    sentences: tuple[str, ...]
    #: As JSON, in names, such as the blocking pair.
    details: Mapping[str, Any]
    #: The weights on all edges, if the liars must share them or a property is judged by them.
    weights: Weights | None = None
    #: The agents and options that a picture should pick out, as (agent, option).
    edges: tuple[tuple[int, int], ...] = ()
    #: What those edges are, such as "the blocking pair".
    caption: str = ""
    #: The values that the sentences suppose, for each agent whose values they name.
    values: Mapping[int, Values] | None = None
    #: What each result is worth to such an agent, as the sentences print it.
    worths: Mapping[int, tuple[str, ...]] | None = None
    #: The outcome that fails, if the result holds several.
    outcome: Outcome | None = None
    #: In place of `weights` where each agent's values are its own: those that the data states.
    stated: Sequence[Values] | None = None
    compared: tuple[Compared, ...] = ()
    #: If a picture should show them, by how many votes each candidate beats or ties another.
    majorities: Mapping[tuple[int, int], int] | None = None

    @property
    def has_known_values(self) -> bool:
        return self.weights is not None or self.stated is not None


WITHDRAWN = "an earlier release stored this as a failure, and by the right definition it is none"


@dataclass(frozen=True, eq=False)
class Violation(Counterexample):
    """A profile, perhaps with lies, on which a claim fails.

    Its claim, in `auditor.claims`, words the finding and checks one that comes from a file.
    """

    kind = "property"

    #: Holds the claim's name as `property`, and how a gain is judged.
    question: Question
    #: Whether the results are for the draws of `call`, and not lotteries over all draws.
    is_fixed: bool
    lies: Lies
    #: What the profile gives and, if there are lies, what they give.
    results: tuple[Lottery, ...]
    finding: Finding
    #: Completes "the rule ...", as in "is not stable".
    verdict: str = ""
    #: What the headline must add to that, such as "in expectation".
    notion: str = ""
    #: Whether the file is one that an earlier release stored by mistake.
    is_withdrawn: bool = False

    @property
    def claim(self) -> str:
        return str(self.question.property)

    @property
    def label(self) -> str:
        name = re.sub(r"[^\w-]", "", self.claim.rpartition(":")[2])[:40]
        return Manipulation.kind if self.claim == "truthful" else name or self.kind

    @property
    def is_basic(self) -> bool:
        return False

    def runs(self) -> list[StatedRun]:
        others = (
            StatedRun("another profile's", Call(each.profile), each.result, self.is_fixed)
            for each in self.finding.compared
        )
        return [*_runs(self, self.results), *others]

    def as_if(self, other: Compared) -> Self:
        """The same evidence with another of its profiles in first place, for telling of that."""
        market, names, profile, result = other
        given = replace(self, market=market, names=names, call=Call(profile), results=(result,))
        return replace(given, finding=self.finding._replace(compared=()))


class Argument(NamedTuple):
    """A proof by cases, in words."""

    #: Completes "no rule ...".
    demands: str
    opening: Sequence[str]
    #: The profiles, under a row of headings.
    table: Sequence[Sequence[str]]
    #: Each step, with the number of cases that it lies in.
    lines: Sequence[tuple[int, str]]
    notes: Sequence[str]


@dataclass(frozen=True, eq=False)
class Impossibility(Counterexample):
    """Profiles on which no choice of outcomes has all the properties.

    `mechanism` names the problem.
    """

    kind = "impossibility"

    properties: tuple[str, ...]
    #: Holds who may lie.
    question: Question
    profiles: Sequence[tuple[Market, Rankings]]
    #: A file does not hold this. It is there once the profiles have been searched.
    argument: Argument | None = None

    @property
    def is_basic(self) -> bool:
        return False


def _runs(example: Manipulation | Violation, results: Sequence[Lottery]) -> list[StatedRun]:
    call, is_fixed = example.call, example.is_fixed
    if not example.lies:
        return [StatedRun("the", call, results[0], is_fixed)]
    return [
        StatedRun("the truthful", call, results[0], is_fixed),
        StatedRun("the lying", call.lying(example.lies), results[1], is_fixed),
    ]
