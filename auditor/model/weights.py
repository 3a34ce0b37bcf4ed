"""Exact weights, and the assumptions under which a question is asked."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import UsageError, one_of
from auditor.model.market import Edge, Market
from auditor.model.metric import shortcut

Weights = Mapping[Edge, Fraction]
Lottery = Mapping[Outcome, Fraction]


@dataclass(frozen=True)
class Model:
    """What is assumed of the draws, the other agents and the weights."""

    notion: str = "universal"
    others: str = "any"
    ties: bool = True
    metric: bool = True

    def __post_init__(self) -> None:
        one_of("notion", self.notion, ("universal", "expectation"))
        one_of("value for others", self.others, ("any", "truthful"))
        for name in ("ties", "metric"):
            if not isinstance(getattr(self, name), bool):
                raise UsageError(f"{name} must be true or false, not {getattr(self, name)!r}")

    def admits(self, other: "Model") -> bool:
        """Whether every instance of `other` is one of this model. The notion is not compared."""
        return (
            (self.others == "any" or other.others == "truthful")
            and (self.ties or not other.ties)
            and (other.metric or not self.metric)
        )


def chances(market: Market, lottery: Lottery, agent: int) -> dict[int, Fraction]:
    """The chance that `agent` is joined to each option."""
    found: dict[int, Fraction] = defaultdict(Fraction)
    for outcome, chance in lottery.items():
        for option in market.partners(outcome)[agent]:
            found[option] += chance
    return dict(found)


def utility(market: Market, weights: Weights, lottery: Lottery, agent: int) -> Fraction:
    joined = chances(market, lottery, agent).items()
    return sum((chance * weights[market.edge(agent, o)] for o, chance in joined), Fraction(0))


def welfare(market: Market, weights: Weights, lottery: Lottery) -> Fraction:
    terms = (p * weights[edge] for outcome, p in lottery.items() for edge in market.chosen(outcome))
    return sum(terms, Fraction(0))


def surely(outcome: Outcome) -> Lottery:
    return {outcome: Fraction(1)}


def true_profile(market: Market, weights: Weights) -> Rankings:
    """Each agent's ranking by weight. Equal weights rank by number."""
    return tuple(
        tuple(sorted(options, key=lambda option: -weights[market.edge(agent, option)]))
        for agent, options in enumerate(market.options)
    )


def misranked(
    market: Market, weights: Weights, agent: int, ranking: Sequence[int]
) -> tuple[int, int] | None:
    """Two neighbours in `ranking` of which the later weighs more, if there are any."""
    for a, b in zip(ranking, ranking[1:], strict=False):
        if weights[market.edge(agent, a)] < weights[market.edge(agent, b)]:
            return a, b
    return None


def tied_agent(market: Market, weights: Weights) -> int | None:
    """An agent who values two options equally, if there is one."""
    for agent, options in enumerate(market.options):
        if len({weights[market.edge(agent, option)] for option in options}) < len(options):
            return agent
    return None


def narrowest(market: Market, weights: Weights, profile: Rankings, notion: str) -> Model:
    """The narrowest model that this instance fits."""
    honest = not any(misranked(market, weights, a, ranking) for a, ranking in enumerate(profile))
    return Model(
        notion,
        "truthful" if honest else "any",
        ties=tied_agent(market, weights) is not None,
        metric=shortcut(market, weights) is None,
    )
