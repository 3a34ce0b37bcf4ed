"""Exact weights, what is assumed of them, and what a lottery gives and is worth under them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import UsageError, one_of
from auditor.model.market import Edge, Market
from auditor.model.metric import shortcut
from auditor.model.reports.space import ReportSpace
from auditor.model.shares import Share, Values, mixture, mixtures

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


def expected_shares(market: Market, result: Lottery) -> list[Share]:
    if len(result) == 1:
        return market.shares(*result)
    return mixtures(map(market.shares, result), result.values())


def expected_share(market: Market, result: Lottery, agent: int) -> Share:
    """One entry of `expected_shares`, at much less than the cost of them all."""
    returns, size, parts = market.returns, market.size, []
    if not returns.has_outcomes:
        return expected_shares(market, result)[agent]
    if market.traits.is_public:  # all get the same, however many they are
        size, agent = replace(size, n=1), 0
    for returned, chance in result.items():
        margin = returns.margin(returned)
        for outcome, inner in returns.outcomes(returned).items():
            edges = [edge for edge in market.problem.edges(outcome, size) if agent in edge]
            options = {option for owner, option in edges if owner == agent}
            options |= set() if market.items else {owner for owner, _ in edges if owner != agent}
            parts.append((Share.of(options)._replace(margin=margin), chance * inner))
    return parts[0][0] if len(parts) == 1 and parts[0][1] == 1 else mixture(parts)


def chances(market: Market, lottery: Lottery, agent: int) -> dict[int, Fraction]:
    """The chance that `agent` is joined to each option."""
    return {o: Fraction(chance) for o, chance in expected_share(market, lottery, agent).terms}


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
    """Two neighbours in `ranking` of which the later is the better, if there are any."""
    for a, b in zip(ranking, ranking[1:], strict=False):
        worse, better = market.measure.oriented(a, b)
        if weights[market.edge(agent, worse)] < weights[market.edge(agent, better)]:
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
        metric=not market.measure.is_unit_sum and shortcut(market, weights) is None,
    )


def unshared(kind: type[ReportSpace]) -> str | None:
    """Why a ratio has no meaning for this kind of report, if it has none."""
    if kind.shares_weights:
        return None
    return f"a ratio needs complete rankings: with {kind.plural} each agent's values are its own"


def no_ratio(market: Market) -> str | None:
    """Why a ratio in its measure has no meaning in this market, if it has none."""
    if reason := unshared(market.kind):
        return reason
    if market.inputs:
        return (
            f"a ratio has no meaning for {market.problem.name}, which has "
            f"{' and '.join(market.inputs)}"
        )
    if market.measure.is_unit_sum and not market.items:
        return f"unit-sum values are for items or candidates, and {market.problem.name} has none"
    widening = [name for name in market.traits.reads if market.size.params.get(name, 1) != 1]
    if market.measure.is_cost and widening:
        return f"a ratio of cost has no meaning with {widening[0]}, which only makes it dearer"
    return None
