"""The worst ratio between the optimum and what a function gets on average, in each measure."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any

import z3

from auditor.reference.market import Market, Share, minus
from auditor.reference.reports import Report
from auditor.reference.table import Table
from auditor.reference.values import Values, number, values_of

#: A profile's rankings, with each agent's expected share on it.
Case = tuple[tuple[Report, ...], tuple[Share, ...]]


def worst_ratio(
    table: Table, ties: bool = True, metric: bool = True, measure: str = "welfare"
) -> Fraction | float:
    """The supremum over every profile and all weights that fit it. It is at least 1."""
    cases = ((profile.reports, table.at(profile).lottery.shares) for profile in table.profiles)
    return worst_of(table.market, cases, ties, metric, measure)


def complete(market: Market) -> list[tuple[Share, ...]]:
    """The shares in each valid outcome to which no other one adds anything."""
    every = [market.shares(outcome) for outcome in market.definition.outcomes]

    def adds_to(more: tuple[Share, ...], fewer: tuple[Share, ...]) -> bool:
        return (
            more != fewer and min(min(minus(*pair)) for pair in zip(more, fewer, strict=True)) >= 0
        )

    return [shares for shares in every if not any(adds_to(other, shares) for other in every)]


def worst_of(
    market: Market, cases: Iterable[Case], ties: bool, metric: bool, measure: str
) -> Fraction | float:
    metric, is_cost = metric and measure != "unit-sum", measure == "cost"
    values = values_of(market, True, True, metric)
    # An edge between two agents counts twice, in both parts of the ratio.
    total = cache(lambda shares: z3.Sum([values.worth(*each) for each in enumerate(shares)]))
    listed = complete(market) if is_cost else map(market.shares, market.definition.outcomes)
    rivals = list(map(total, listed))
    sums = [z3.Sum(list(row.values())) for row in values.value]
    # Any one positive sum gives the same ratios as the sum 1.
    alike = [sums[0] > 0, *(each == sums[0] for each in sums)] if measure == "unit-sum" else []

    def fractions(shares: tuple[Share, ...]) -> list[tuple[Any, Any]]:
        return [(total(shares), rival) if is_cost else (rival, total(shares)) for rival in rivals]

    @cache
    def beaten(shares: tuple[Share, ...], ratio: Fraction) -> Any:
        return z3.Or([top > number(ratio) * bottom for top, bottom in fractions(shares)])

    worst = Fraction(1)
    for reports, shares in cases:
        truths = tuple(enumerate(ranking[::-1] if is_cost else ranking for ranking in reports))
        # If any weights without ties fit, those with ties are limits of such weights.
        if not ties and not values_of(market, True, False, metric).possible(truths, ()):
            continue
        fit = [*(values.fit(*truth) for truth in truths), *alike]
        if values.satisfiable([*fit, beaten(shares, worst)]):
            for top, bottom in fractions(shares):
                if values.satisfiable([*fit, bottom == 0, top > 0]):
                    return math.inf
                if values.satisfiable([*fit, top > number(worst) * bottom]):
                    worst = _most(top, [*fit, bottom == 1], values)
    return worst


def _most(term: Any, conditions: list[Any], values: Values) -> Fraction:
    optimizer = z3.Optimize()
    optimizer.add(*values.solver.assertions(), *conditions)
    optimizer.maximize(term)
    if optimizer.check() != z3.sat:
        raise RuntimeError("Z3 found no maximum")
    most = Fraction(optimizer.model().eval(term, model_completion=True).as_fraction())
    if values.satisfiable([*conditions, term > number(most)]):
        raise RuntimeError("Z3's maximum is not the greatest value")
    return most
