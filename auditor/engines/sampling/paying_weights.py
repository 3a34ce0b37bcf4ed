"""Lies worth trying on a large profile, and weights under which one pays."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import TypeVar

from auditor.model.market import Edge, Market

T = TypeVar("T")
Whole = Mapping[Edge, int]

# Only `Random.random` is used, as the one method whose stream Python promises to keep.


def pick(stream: Random, among: Sequence[T], skew: int = 1) -> T:
    """With a `skew` above 1, the first ones are likelier."""
    return among[int(stream.random() ** skew * len(among))]


def random_lie(stream: Random, truth: tuple[int, ...], partners: Sequence[int]) -> tuple[int, ...]:
    """A few moves: promote an option, bury a partner or a favourite, or rarely shuffle them all."""
    lie = list(truth)
    for _ in range(pick(stream, [1, 1, 1, 2, 2, 3])):
        move = stream.random()
        if move < 0.65:
            lie.remove(option := pick(stream, truth[1:], skew=pick(stream, [1, 3])))
            lie.insert(0 if move < 0.55 else pick(stream, range(len(truth)), skew=3), option)
        elif move < 0.9:
            option = pick(stream, partners if partners and move < 0.78 else truth, skew=2)
            lie.remove(option)
            lie.append(option)
        else:
            lie.sort(key=lambda _: stream.random())
    return tuple(lie)


def gainful_tops(truth: Sequence[int], change: Mapping[int, int]) -> list[int]:
    """The lengths of the starts of `truth` in which the liar gains. Without one, no lie pays."""
    total, lengths = 0, []
    for length, option in enumerate(truth, 1):
        total += change.get(option, 0)
        if total > 0 and change.get(option, 0) > 0:
            lengths.append(length)
    return lengths


def _levels(market: Market, weights: Whole) -> dict[Edge, int]:
    """Small numbers from 0 that put each agent's edges in the same order, with the same ties."""
    groups = defaultdict(list)
    for edge, weight in weights.items():
        groups[weight].append(edge)
    floor = [0] * market.nodes
    levels: dict[Edge, int] = {}
    for _, edges in sorted(groups.items()):
        ends = {node for edge in edges for node in edge if node < market.n}
        level = max(floor[node] for node in ends)
        levels |= dict.fromkeys(edges, level)
        for node in ends:
            floor[node] = level + 1
    return levels


def _raises(market: Market, change: Mapping[int, int]) -> list[int]:
    """Amounts to add to the weights of a top segment. The last outweighs all other differences."""
    enough = len(market.edges) * market.nodes * sum(map(abs, change.values()))
    return [0, *(1 << power for power in range(enough.bit_length() + 1))]


def like(
    market: Market, weights: Whole, liar: int, truth: Sequence[int], change: Mapping[int, int]
) -> Iterator[tuple[Whole, bool]]:
    """Weights that every agent ranks as it does `weights`, and under which `change` is a gain.

    Each comes with whether it is sure to be a metric if `weights` is one. Those come first.
    """
    edges = {option: market.edge(liar, option) for option in change}
    levels = _levels(market, weights)
    top = max(levels.values())
    cuts = [weights[market.edge(liar, truth[length - 1])] for length in gainful_tops(truth, change)]

    def raised(metric: bool) -> Iterator[tuple[Whole, bool]]:
        for more in _raises(market, change):
            # Weights within a factor of 2 of one another are a metric.
            base = max(top + more, 1) if metric else 0
            for cut in cuts:

                def weight(edge: Edge, base: int = base, more: int = more, cut: int = cut) -> int:
                    return base + levels[edge] + more * (weights[edge] >= cut)

                if sum(term * weight(edges[option]) for option, term in change.items()) > 0:
                    yield {edge: weight(edge) for edge in weights}, metric
                    return

    yield from raised(metric=True)
    if sum(term * weights[edges[option]] for option, term in change.items()) > 0:
        yield weights, True
    yield from raised(metric=False)


def star(market: Market, liar: int, truth: Sequence[int], change: Mapping[int, int]) -> Whole:
    """Distances along a star with the liar at its centre: a metric, and with no ties.

    The liar's own weights are then free, so a gain in any top segment can be made to pay.
    """
    length = gainful_tops(truth, change)[0]
    for more in _raises(market, change):
        values = {o: len(truth) - place + more * (place < length) for place, o in enumerate(truth)}
        if sum(term * values[option] for option, term in change.items()) > 0:
            break
    arms = {market.offset + option: value for option, value in values.items()} | {liar: 0}
    top = max(arms.values())
    rest = [node for node in range(market.nodes) if node not in arms]
    arms |= {node: top + place for place, node in enumerate(rest, 1)}
    return {(a, b): arms[a] + arms[b] for a, b in market.edges}
