"""Random profiles that fit a sketch. They complete a loose one long before a sweep would."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from random import Random

from auditor.engines.one_liar.sampling import narrowed, simple_lies
from auditor.model.calls import Call, Rankings
from auditor.sketches.facts import SIDES
from auditor.sketches.possible_liar import PossibleLiar
from auditor.solvers.weight_query import Lead

_NUDGE = 1e-6


def random_leads(possible: PossibleLiar) -> Iterator[Lead | None]:
    """Never ends. Each `None` is one step, of about one run."""
    stream, liar, tree = Random(possible.liar), possible.liar, possible.pairer.tree
    while True:
        profile = _profile(possible, stream)
        draws = defaultdict[int, Fraction | float](stream.random, enumerate(possible.draws))
        truth = tree.follow(profile, draws.__getitem__)
        orders, spans = narrowed(possible.orders, possible.spans, truth)
        yield None
        if possible.pairer.is_impossible(orders) or not possible.may_start(truth):
            continue
        wishes = [profile[liar], *simple_lies(profile[liar], stream)]
        for lie in dict.fromkeys(map(possible.lie.nearest, wishes)):
            lying = tree.follow(Call(profile).reporting(liar, lie).profile, draws.__getitem__)
            reported, both = narrowed(possible.lying_orders(orders), spans, lying)
            yield possible.lead(truth, orders[liar], lying, reported, both)


def _profile(possible: PossibleLiar, stream: Random) -> Rankings:
    """Rankings by random weights, bent towards the facts. The floats only guide."""
    sketch, market = possible.sketch, possible.sketch.market
    weights = {edge: (1 + stream.random()) / 2 for edge in market.edges}
    # Most rules choose heavy edges, so a stated outcome is likelier if its edges are heavy.
    for side, boost in zip(SIDES, (stream.random(), stream.random() / 2), strict=True):
        for outcome in sketch.outcomes(side):
            for edge in market.chosen(outcome):
                weights[edge] += boost
    pinned = sketch.stated("weight")
    heaviest = max(pinned.values(), default=0) or 1
    weights |= {edge: float(w / heaviest) + _NUDGE * stream.random() for edge, w in pinned.items()}
    pairs = [
        (market.edge(agent, better), market.edge(agent, worse))
        for agent, order in enumerate(possible.orders)
        for better, worse in order.covers()
    ]
    for _ in range(market.width):
        for high, low in pairs:
            if weights[high] < weights[low] and high in pinned:
                weights[low] = weights[high] - _NUDGE
            elif weights[high] < weights[low]:
                weights[high] = weights[low] + _NUDGE
    return tuple(
        order.nearest(sorted(options, key=lambda option: -weights[market.edge(agent, option)]))
        for agent, (order, options) in enumerate(zip(possible.orders, market.options, strict=True))
    )
