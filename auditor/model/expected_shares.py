"""What agents get on average from a lottery over the values that a rule returns."""

from dataclasses import replace

from auditor.model.market import Market
from auditor.model.shares import Share, mixture
from auditor.model.weights import Lottery


def expected_shares(market: Market, result: Lottery) -> list[Share]:
    if len(result) == 1:
        return market.shares(*result)
    rows = zip(*map(market.shares, result), strict=True)
    return [mixture(zip(row, result.values(), strict=True)) for row in rows]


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
