"""Random profiles that fit a sketch. They complete a loose one long before a sweep would."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from random import Random

from auditor.model.calls import Call, Rankings
from auditor.model.orders import Orders
from auditor.runtime.draws.branching import Spans, overlap
from auditor.search.nodes import DRAW, Leaf
from auditor.sketches.facts import SIDES
from auditor.sketches.suspect import Suspect
from auditor.solvers.weight_query import Lead

_NUDGE = 1e-6


def guesses(suspect: Suspect) -> Iterator[Lead | None]:
    """Never ends. Each `None` is one step, of about one run."""
    stream, liar, tree = Random(suspect.liar), suspect.liar, suspect.pairer.tree
    while True:
        profile = _profile(suspect, stream)
        draws = defaultdict[int, Fraction | float](stream.random, enumerate(suspect.draws))
        truth = tree.follow(profile, draws.__getitem__)
        orders, spans = _narrowed(suspect.orders, suspect.spans, truth)
        yield None
        if suspect.pairer.is_impossible(orders) or not suspect.may_start(truth):
            continue
        true = profile[liar]
        wishes = [(first, *(x for x in true if x != first)) for first in true]
        wishes.append(tuple(sorted(true, key=lambda _: stream.random())))
        for lie in dict.fromkeys(map(suspect.lie.nearest, wishes)):
            lying = tree.follow(Call(profile).reporting(liar, lie).profile, draws.__getitem__)
            reported, both = _narrowed(suspect.lying_orders(orders), spans, lying)
            yield suspect.lead(truth, orders[liar], lying, reported, both)


def _profile(suspect: Suspect, stream: Random) -> Rankings:
    """Rankings by random weights, bent towards the facts. The floats only guide."""
    sketch, market = suspect.sketch, suspect.sketch.market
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
        for agent, order in enumerate(suspect.orders)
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
        for agent, (order, options) in enumerate(zip(suspect.orders, market.options, strict=True))
    )


def _narrowed(orders: Orders, spans: Spans, leaf: Leaf) -> tuple[Orders, Spans]:
    """Add the answers and draws of a run that is known to fit."""
    known, drawn = list(orders), dict(spans)
    for agent, question, answer in leaf.trail:
        if agent != DRAW:
            known[agent] = known[agent].branches(question)[answer]
    for number, span in leaf.spans().items():
        drawn[number] = overlap(span, drawn.get(number, span)) or span
    return tuple(known), drawn
