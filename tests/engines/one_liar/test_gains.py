"""`can_gain` prunes most pairs of runs, and a verdict shows its mistakes only if no other lie pays."""

import itertools
import random

from auditor.engines.one_liar.gains import can_gain
from auditor.model.orders import blank_order, mask_of

OPTIONS = range(4)


def gains_on_some_ranking(order, old, new):
    """Values that fit a ranking are sums of its top segments, so one of those must gain."""
    return any(
        sum(new[option] - old[option] for option in ranking[:end]) > 0
        for ranking in itertools.permutations(OPTIONS)
        if order.nearest(ranking) == ranking
        for end in range(1, len(ranking) + 1)
    )


def test_a_change_can_gain_just_if_it_does_on_some_ranking_that_fits():
    chance, answers = random.Random(0), set()
    for _ in range(1000):
        order = blank_order(len(OPTIONS))
        for _ in range(chance.randrange(6)):
            branches = order.branches(mask_of(chance.sample(OPTIONS, 2)))
            order = chance.choice(list(branches.values()))
        old, new = ([chance.randrange(3) for _ in OPTIONS] for _ in range(2))
        answers.add(expected := gains_on_some_ranking(order, old, new))
        assert can_gain(order, (2, *old), (2, *new)) == expected, (order.above, old, new)
    assert answers == {True, False}
