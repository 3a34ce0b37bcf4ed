"""From what the engines hold, a behaviour or a leaf, to the results that a claim judges."""

from collections import defaultdict
from fractions import Fraction

from auditor.model.calls import Outcome
from auditor.model.market import Market
from auditor.model.weights import Lottery, surely
from auditor.runtime.draws.lotteries import Branch
from auditor.search.nodes import Leaf
from auditor.search.table import Behaviour


def results_in(
    market: Market, behaviour: Behaviour, is_fixed: bool
) -> list[tuple[Lottery, Branch]]:
    """The result of each branch, or else the one lottery, with the draws that give it."""
    if is_fixed:
        return [(surely(branch.outcome), branch) for branch in behaviour]
    chances: dict[Outcome, Fraction] = defaultdict(Fraction)
    for branch in behaviour:
        chances[branch.outcome] += branch.chance
    return [(dict(chances), Branch(None, Fraction(1)))]


def as_lottery(leaf: Leaf) -> Lottery:
    return leaf.outcome if type(leaf.outcome) is dict else surely(leaf.outcome)
