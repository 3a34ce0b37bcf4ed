"""The outcomes that a lottery may choose from."""

from collections.abc import Iterable

from auditor.model.calls import Outcome
from auditor.model.completeness import competes
from auditor.model.errors import Undecided, UsageError, described
from auditor.model.market import Market
from auditor.model.valid_outcomes import MOST_OUTCOMES, valid_outcomes

EdgeSet = tuple[int, ...]  # places in `market.edges`, rising
#: One outcome for each set of edges. In a relaxation, a set may have None for its outcome.
Menu = dict[EdgeSet, Outcome]


def _edges(market: Market, outcome: Outcome) -> EdgeSet:
    market.vet(outcome)
    return tuple(sorted(market.edge_number[edge] for edge in market.chosen(outcome)))


def _menu(market: Market, outcomes: Iterable[Outcome], most: int = MOST_OUTCOMES) -> Menu:
    menu: Menu = {}
    for count, outcome in enumerate(outcomes):
        if count == most:
            raise Undecided(
                f"there are more than {most:,} outcomes, too many to weigh at this size"
            )
        menu.setdefault(_edges(market, outcome), outcome)
    return menu


def listed(market: Market, most: int = MOST_OUTCOMES) -> Menu:
    """The outcomes that compete to be the best. No other can help a lottery's ratio."""
    try:
        menu = _menu(market, market.outcomes(), most)
        menu = {edges: outcome for edges, outcome in menu.items() if competes(market, outcome)}
    except (Undecided, UsageError, MemoryError):
        raise
    except Exception as error:  # a user's problem is at fault
        cause = described(error)
        raise UsageError(f"{market.problem.name} cannot list its outcomes: {cause}") from None
    if not menu:
        raise UsageError(f"{market.problem.name} lists no outcome for {market.n} agents")
    return menu


def with_lesser(market: Market, menu: Menu) -> Menu:
    """Also the other valid outcomes, since withholding a partner can deter a lie."""
    return _menu(market, dict.fromkeys([*menu.values(), *valid_outcomes(market, market.size)]))


def relaxed(menu: Menu) -> Menu:
    """Every subset of an outcome's edges, which covers the valid outcomes that are not listed."""
    wider, found = dict(menu), list(menu)
    for edges in found:
        for place in range(len(edges)):
            if (fewer := edges[:place] + edges[place + 1 :]) not in wider:
                wider[fewer] = None
                found.append(fewer)
        if len(found) > MOST_OUTCOMES:
            raise Undecided(f"there may be more than {MOST_OUTCOMES:,} outcomes, too many to weigh")
    return wider
