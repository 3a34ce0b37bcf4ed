"""Exact weights, and the assumptions under which a question is asked."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import UsageError, one_of
from auditor.model.market import Edge, Market
from auditor.model.metric import shortcut
from auditor.model.reports.space import ReportSpace
from auditor.model.shares import Values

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


def values_under(market: Market, weights: Weights, agent: int) -> Values:
    """The weight of each of the agent's options."""
    return {option: weights[market.edge(agent, option)] for option in market.options[agent]}


def utility(market: Market, weights: Weights, lottery: Lottery, agent: int) -> Fraction:
    joined = chances(market, lottery, agent).items()
    return sum((chance * weights[market.edge(agent, o)] for o, chance in joined), Fraction(0))


def welfare(market: Market, weights: Weights, lottery: Lottery) -> Fraction:
    terms = (
        chance * inner * weights[edge]
        for returned, chance in lottery.items()
        for edge, inner in market.edge_chances(returned).items()
    )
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


def upwards(start: int, heavier: Mapping[int, list[int]]) -> set[int]:
    """The number of this edge, and of each that must weigh at least as much."""
    found, pending = {start}, [start]
    for edge in pending:
        new = set(heavier[edge]) - found
        found |= new
        pending += new
    return found


def narrowest(market: Market, weights: Weights, profile: Rankings, notion: str) -> Model:
    """The narrowest model that this instance fits."""
    honest = not any(misranked(market, weights, a, ranking) for a, ranking in enumerate(profile))
    return Model(
        notion,
        "truthful" if honest else "any",
        ties=tied_agent(market, weights) is not None,
        metric=shortcut(market, weights) is None,
    )


def unshared(kind: type[ReportSpace]) -> str | None:
    """Why a ratio of welfare has no meaning for this kind of report, if it has none."""
    if kind.shares_weights:
        return None
    return f"a ratio needs complete rankings: with {kind.plural} each agent's values are its own"


def no_welfare(market: Market) -> str | None:
    """Why a ratio of welfare has no meaning in this market, if it has none."""
    if reason := unshared(market.kind):
        return reason
    if market.inputs:
        return (
            f"a ratio has no meaning for {market.problem.name}, which has "
            f"{' and '.join(market.inputs)}"
        )
    return None
