"""Random lies, which find most manipulations long before the tree is complete."""

from random import Random

from auditor.engines.one_liar.pairing import LeafPairs
from auditor.model.calls import Call, Rankings
from auditor.model.market import Market
from auditor.model.orders import Orders
from auditor.runtime.draws.branching import Spans, overlap
from auditor.search.nodes import DRAW, Leaf
from auditor.search.tree import Numbers
from auditor.search.tuning import TUNING
from auditor.solvers.weight_query import Lead

# Only `Random.random` is used, as the one method whose stream Python promises to keep.


def random_lead(pairer: LeafPairs, seed: str, budget: int) -> Lead | None:
    """Try simple lies on random profiles, for about `budget` runs."""
    stream = Random(seed)
    start, followed, round_ = pairer.tree.work, 0, 0
    while TUNING.tries_random_inputs:
        # Every third profile need not come from any weights, if the model allows that.
        round_ += 1
        wild = round_ % 3 == 0 and (pairer.model.ties or pairer.model.others == "any")
        profile = _random_profile(pairer.market, stream, wild)
        draw = Numbers(stream).__getitem__
        truth = pairer.tree.follow(profile, draw)
        asked = list({agent: None for agent, _, _ in truth.trail if agent in pairer.liars})
        followed += 1
        for liar in sorted(asked, key=lambda _: stream.random()):
            for lie in simple_lies(profile[liar], stream):
                lying = pairer.tree.follow(Call(profile).reporting(liar, lie).profile, draw)
                if lead := _lead(pairer, truth, lying, liar):
                    return lead
                followed += 1
                if max(followed, pairer.tree.work - start) > budget:
                    return None
        if max(followed, pairer.tree.work - start) > budget:
            break
    return None


def _random_profile(market: Market, stream: Random, wild: bool) -> Rankings:
    weights = {edge: stream.random() for edge in market.edges}
    return tuple(
        tuple(
            sorted(options, key=lambda o: stream.random() if wild else weights[market.edge(a, o)])
        )
        for a, options in enumerate(market.options)
    )


def simple_lies(ranking: tuple[int, ...], stream: Random) -> list[tuple[int, ...]]:
    promoted = [(x, *(y for y in ranking if y != x)) for x in ranking[1:]]
    return [*promoted, tuple(sorted(ranking, key=lambda _: stream.random()))]


def _lead(pairer: LeafPairs, truth: Leaf, lying: Leaf, liar: int) -> Lead | None:
    if pairer.shares(truth)[liar] == pairer.shares(lying)[liar]:
        return None
    orders, spans = narrowed(truth.orders, truth.spans(), lying, but=liar)
    return pairer.lead(truth, lying, liar, orders, lying.orders[liar], spans)


def narrowed(
    orders: Orders, spans: Spans, leaf: Leaf, but: int | None = None
) -> tuple[Orders, Spans]:
    """Add the draws of a run that is known to fit, and the answers of all `but` one agent."""
    known, drawn = list(orders), dict(spans)
    for agent, question, answer in leaf.trail:
        if agent not in (DRAW, but):
            known[agent] = known[agent].branches(question)[answer]
    for number, span in leaf.spans().items():
        drawn[number] = overlap(span, drawn.get(number, span)) or span
    return tuple(known), drawn
