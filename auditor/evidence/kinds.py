"""The four kinds of counterexample, as frozen data."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from auditor.evidence.names import Names
from auditor.model.calls import Call, Outcome
from auditor.model.errors import Cause
from auditor.model.market import Market
from auditor.model.weights import Lottery, Model, Weights, surely, utility, welfare


@dataclass(frozen=True, eq=False)
class Counterexample:
    kind: ClassVar[str]

    mechanism: str
    market: Market
    names: Names
    call: Call


@dataclass(frozen=True, eq=False)
class Manipulation(Counterexample):
    """A lie that pays. For fixed draws, each lottery has one outcome."""

    kind = "manipulation"

    model: Model
    weights: Weights
    liar: int
    lie: tuple[int, ...]
    truthful: Lottery
    lying: Lottery

    def utility(self, lottery: Lottery) -> Fraction:
        return utility(self.market, self.weights, lottery, self.liar)

    @property
    def gain(self) -> Fraction:
        return self.utility(self.lying) - self.utility(self.truthful)


@dataclass(frozen=True, eq=False)
class Shortfall(Counterexample):
    """An instance on which `better` has `ratio` times the mechanism's expected welfare."""

    kind = "ratio"

    model: Model
    weights: Weights
    claim: Fraction | None
    lottery: Lottery
    better: Outcome

    @property
    def welfare(self) -> Fraction:
        return welfare(self.market, self.weights, self.lottery)

    @property
    def better_welfare(self) -> Fraction:
        return welfare(self.market, self.weights, surely(self.better))

    @property
    def ratio(self) -> Fraction | float:
        if self.welfare:
            return self.better_welfare / self.welfare
        return math.inf if self.better_welfare else Fraction(1)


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
