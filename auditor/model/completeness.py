"""Complete outcomes: those whose edges are no proper subset of another valid outcome's.

Serving nobody costs nothing, so only these count where a ratio is about costs.
"""

from collections import defaultdict
from functools import lru_cache

from auditor.model.calls import Outcome
from auditor.model.errors import NotSearched
from auditor.model.market import Edge, Market
from auditor.model.returns.floats import slack
from auditor.model.returns.kind import Returned

MOST_OUTCOMES = 200_000


class Incomplete(ValueError):
    """What a rule returned may be valid for welfare, but it has no cost."""


@lru_cache(maxsize=8)
def edge_sets(market: Market) -> dict[int, list[frozenset[Edge]]]:
    """Those of the listed outcomes, by their size. Raises `NotSearched` if they are too many.

    All the outcomes that a built-in problem lists have one size, so its first stands for them.
    """
    found = defaultdict(list)
    for count, outcome in enumerate(market.outcomes()):
        if count == MOST_OUTCOMES:
            raise NotSearched(
                f"there are over {MOST_OUTCOMES:,} outcomes, too many to tell which are complete"
            )
        edges = market.chosen(outcome)
        found[len(edges)].append(edges)
        if market.is_as_built:
            break
    return dict(found)


def is_complete(market: Market, outcome: Outcome) -> bool:
    edges = market.chosen(outcome)
    larger = (
        each for size, sets in edge_sets(market).items() if size > len(edges) for each in sets
    )
    return not any(market.is_as_built or edges < each for each in larger)


def competes(market: Market, outcome: Outcome) -> bool:
    """Whether a valid outcome may stand for the optimum of the market's measure."""
    is_feasible = market.accepts(outcome, market.size)
    return is_feasible and (not market.measure.is_cost or is_complete(market, outcome))


def check_complete(market: Market, returned: Returned) -> None:
    """Raises `Incomplete`. Of a matrix of chances, only the total can be held to account."""
    returns = market.returns
    if market.feasible and market.feasible.function is None:  # only a replay can tell
        return
    if not returns.has_outcomes:
        least = min(edge_sets(market), default=0) - market.n * slack(returns.floats(returned))
        if (total := sum(market.edge_chances(returned).values())) < least:
            raise Incomplete(f"the chances of all its edges add up to only {float(total):g}")
        return
    for outcome in returns.outcomes(returned):
        if not is_complete(market, outcome):
            raise Incomplete(f"more edges can be added to {outcome}")
