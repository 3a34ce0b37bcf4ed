"""The worst ratio of the best welfare to a function's expected welfare."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import z3

from auditor.reference.market import Share
from auditor.reference.table import Table
from auditor.reference.values import Values, number, values_of


def worst_ratio(table: Table, ties: bool = True, metric: bool = True) -> Fraction | float:
    """The supremum over every profile and all weights that fit it. It is at least 1."""
    market = table.market
    values = values_of(market, True, True, metric)
    # An edge between two agents counts twice, in both parts of the ratio.
    welfare = cache(lambda shares: z3.Sum([values.worth(*each) for each in enumerate(shares)]))
    rivals = [welfare(market.shares(outcome)) for outcome in market.definition.outcomes]

    @cache
    def beaten(shares: tuple[Share, ...], ratio: Fraction) -> Any:
        return z3.Or([rival > number(ratio) * welfare(shares) for rival in rivals])

    worst = Fraction(1)
    for profile in table.profiles:
        truths = tuple(enumerate(profile.reports))
        # If any weights without ties fit, those with ties are limits of such weights.
        if not ties and not values_of(market, True, False, metric).possible(truths, ()):
            continue
        fit, shares = [values.fit(*truth) for truth in truths], table.at(profile).lottery.shares
        if values.satisfiable([*fit, beaten(shares, worst)]):
            if values.satisfiable([*fit, welfare(shares) == 0, beaten(shares, worst)]):
                return math.inf
            worst = max(_most(rival, [*fit, welfare(shares) == 1], values) for rival in rivals)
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
