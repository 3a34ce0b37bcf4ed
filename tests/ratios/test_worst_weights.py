"""One case at a time, since in a whole search a later case often makes up for a mistake."""

from fractions import Fraction
from random import Random

import pytest

import auditor
from auditor.model.market import Market
from auditor.model.orders import whole_orders
from auditor.model.problems import PROBLEMS
from auditor.model.weights import Model
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.exactly import Sums, Weigher, ordered
from auditor.ratios.worst_weights import WorstWeights


@pytest.mark.parametrize(
    ("problem", "n", "k", "measure"),
    [("voting", 5, 3, "cost"), ("matching", 4, 2, "cost"), ("assignment", 3, 3, "unit-sum")],
)
def test_the_least_share_is_z3s(problem, n, k, measure):
    market, stream = Market(PROBLEMS[problem], auditor.Size(n, k), measure=measure), Random(0)
    edges = NumberedEdges(market, Model(metric=measure == "cost"))
    programs, weigher, optima = WorstWeights(edges), Weigher(edges), edges.optima()
    for _ in range(12):
        profile, optimum = market.random_profile(stream), stream.choice(list(optima))
        drawn = edges.summed(
            [(stream.randint(1, 3), 9, stream.choice(list(optima))) for _ in "abc"]
        )
        least = weigher.least_share(
            ordered(edges.profile_pairs(profile)), Sums.of(edges, *drawn, optimum)
        )
        case = whole_orders(profile, market.width), *drawn, optimum
        assert programs.below(least, *case) is None
        for above in (Fraction(1, 10**15), Fraction(5)):
            share, weights = programs.below(least + above, *case)
            assert share == least == Fraction(*edges.sums(*drawn, optima[optimum], weights))
