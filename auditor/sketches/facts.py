"""A sketch as a list of facts, any of which can be taken away."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.weights import Lottery, Model

#: In the order in which they are told.
Kind = Literal["weight", "ranking", "draws", "seed", "liar", "lie", "outcome", "utility", "model"]
SIDES = ("truthful", "lying")


@dataclass(frozen=True)
class Fact:
    kind: Kind
    #: An agent, an edge, a side, a side with an outcome, or a field of the model.
    about: Any
    value: Any
    text: str


METRIC = Fact("model", "metric", True, "the weights are a metric (--non-metric lifts this)")
NO_TIES = Fact("model", "ties", False, "nobody values two options equally")
HONEST = Fact("model", "others", "truthful", "the others are truthful")


@dataclass(frozen=True)
class Sketch:
    """What the model assumes is among the facts, so that a conflict can name it."""

    market: Market
    names: Names
    notion: str
    facts: tuple[Fact, ...]

    def stated(self, kind: Kind) -> dict[Any, Any]:
        return {fact.about: fact.value for fact in self.facts if fact.kind == kind}

    def single(self, kind: Kind, default: Any = None) -> Any:
        """The value of a fact that a sketch states at most once."""
        return self.stated(kind).get(None, default)

    def without(self, fact: Fact) -> "Sketch":
        return replace(self, facts=tuple(other for other in self.facts if other != fact))

    def assuming(self, facts: Iterable[Fact]) -> "Sketch":
        return replace(self, facts=tuple(dict.fromkeys([*self.facts, *facts])))

    @property
    def model(self) -> Model:
        return replace(Model(self.notion, metric=False), **self.stated("model"))

    @property
    def liars(self) -> list[int]:
        """The agents who could tell the lie."""
        liar, lie = self.single("liar"), set(self.single("lie", ()))
        agents = range(self.market.n) if liar is None else [liar]
        return [agent for agent in agents if lie.issubset(self.market.options[agent])]

    def outcomes(self, side: str) -> dict[Any, Fraction | None]:
        """The outcomes that one side must have, each with its chance if that is stated."""
        return {outcome: p for (of, outcome), p in self.stated("outcome").items() if of == side}

    def lottery(self, side: str) -> Lottery | None:
        """One side's lottery, if all of it is stated."""
        known = {outcome: p for outcome, p in self.outcomes(side).items() if p is not None}
        return known if sum(known.values()) == 1 else None
