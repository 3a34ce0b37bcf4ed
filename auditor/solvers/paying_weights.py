"""Weights under which a lie pays, built without a solver.

Where one of these ways finds none, there may still be some. So no proof rests on them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from auditor.model.calls import Group
from auditor.model.market import Edge, Market
from auditor.model.metric import WholeWeights, scaled
from auditor.model.reports.space import Reported
from auditor.model.shares import Number, Share, Values
from auditor.model.weights import Weights, upwards
from auditor.solvers.rows import Row


def gainful_tops(truth: Sequence[int], change: Mapping[int, Number]) -> list[int]:
    """The lengths of the starts of `truth` in which the liar gains. Without one, no lie pays."""
    total: Number = 0
    lengths = []
    for length, option in enumerate(truth, 1):
        total += change.get(option, 0)
        if total > 0 and change.get(option, 0) > 0:
            lengths.append(length)
    return lengths


def _ever_steeper(truth: Sequence[int], change: Mapping[int, Number]) -> Iterator[dict[int, int]]:
    """Values that fit `truth`. Sooner or later, `change` is a gain under them.

    Values that fit a ranking are a sum of steps, each constant on a top segment and 0 below it.
    The first step under which `change` is a gain is raised without end.
    """
    length, step = gainful_tops(truth, change)[0], 0
    while True:
        yield {o: len(truth) - at + step * (at < length) for at, o in enumerate(truth)}
        step = 2 * step or 1


def _levels(market: Market, weights: WholeWeights) -> dict[Edge, int]:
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


def ranked_alike(
    market: Market,
    weights: WholeWeights,
    liar: int,
    truth: Sequence[int],
    change: Mapping[int, int],
) -> Iterator[tuple[WholeWeights, bool]]:
    """Weights that every agent ranks as it does `weights`, and under which `change` is a gain.

    Each comes with whether it is sure to be a metric if `weights` is one. Those come first.
    """
    edges = {option: market.edge(liar, option) for option in change}
    levels = _levels(market, weights)
    top = max(levels.values())
    cuts = [weights[market.edge(liar, truth[length - 1])] for length in gainful_tops(truth, change)]

    # The amounts to add to the weights of a top segment. The last outweighs all other differences.
    enough = len(market.edges) * market.nodes * sum(map(abs, change.values()))
    raises = [0, *(1 << power for power in range(enough.bit_length() + 1))]

    def raised(metric: bool) -> Iterator[tuple[WholeWeights, bool]]:
        for more in raises:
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


def star(
    market: Market, liar: int, truth: Sequence[int], change: Mapping[int, int]
) -> WholeWeights:
    """Distances along a star with the liar at its centre: a metric, and with no ties.

    The liar's own weights are then free, so a gain in any top segment can be made to pay.
    """
    values = next(
        values
        for values in _ever_steeper(truth, change)
        if sum(term * values[option] for option, term in change.items()) > 0
    )
    arms = {market.offset + option: value for option, value in values.items()} | {liar: 0}
    top = max(arms.values())
    rest = [node for node in range(market.nodes) if node not in arms]
    arms |= {node: top + place for place, node in enumerate(rest, 1)}
    return {(a, b): arms[a] + arms[b] for a, b in market.edges}


def ordered_weights(
    market: Market, orders: list[Row], gain: Mapping[int, int], ties: bool
) -> Weights | None:
    """A metric that fits `orders` and makes `gain` positive, if this way finds one.

    The edges get steps in an order that fits. A set of edges that is closed upwards and gains is
    then lifted far enough. Last, all are raised until none is twice another, which makes a metric,
    and costs the liar nothing if the lie leaves it no fewer edges.
    """
    heavier: dict[int, list[int]] = {edge: [] for edge in range(len(market.edges))}
    for form, _ in orders:
        better, worse = form
        heavier[worse].append(better)
    above = [upwards(edge, heavier) for edge in heavier]
    # An edge has more above it than any heavier edge has, unless the two lie on a cycle.
    if not ties and any(len(above[a]) == len(above[b]) for a in heavier for b in heavier[a]):
        return None
    keys = [(-len(above[edge]), 0 if ties else edge) for edge in heavier]
    step_of = {key: step for step, key in enumerate(sorted(set(keys)))}
    steps = [step_of[key] for key in keys]
    for lifted in (above[edge] for edge, term in sorted(gain.items()) if term > 0):
        rise = sum(term for edge, term in gain.items() if edge in lifted)
        if rise > 0 and sum(gain.values()) >= 0:
            deficit = -sum(term * steps[edge] for edge, term in gain.items())
            lift = max(len(step_of), deficit // rise + 1)
            heights = [step + lift * (edge in lifted) for edge, step in enumerate(steps)]
            base = max(heights)
            return {e: Fraction(base + h) for e, h in zip(market.edges, heights, strict=True)}
    return None


class _Computed(Mapping[Edge, Fraction]):
    """A market has too many edges to list them for each lie."""

    def __init__(self, market: Market) -> None:
        self._market = market

    def __iter__(self) -> Iterator[Edge]:
        return iter(self._market.edges)

    def __len__(self) -> int:
        return len(self._market.edges)


class Heights(_Computed):
    """A metric for one liar: an edge weighs as much as its higher end, which any path touches."""

    def __init__(self, market: Market, ranking: Reported, change: Share) -> None:
        super().__init__(market)
        tries = _ever_steeper(ranking, dict(change.terms))
        values = next(values for values in tries if change.worth(values) > 0)
        self._heights = {market.offset + option: value for option, value in values.items()}

    def __getitem__(self, edge: Edge) -> Fraction:
        return Fraction(max(self._heights.get(edge[0], 1), self._heights.get(edge[1], 1)))


class _Raised(_Computed):
    """A metric for a group: each weight is raised by the largest, so none is twice another."""

    def __init__(self, market: Market, weights: WholeWeights) -> None:
        super().__init__(market)
        self._weights, self._base = weights, max(weights.values())

    def __getitem__(self, edge: Edge) -> Fraction:
        return Fraction(self._base + self._weights.get(edge, 0))


def joined(market: Market, group: Group, values: Sequence[Values]) -> Weights | None:
    """The members' positive values as one weighting, if scaling them makes shared edges agree."""
    weights: dict[Edge, Fraction] = {}
    for agent, own in zip(group, values, strict=True):
        edges = {market.edge(agent, option): Fraction(value) for option, value in own.items()}
        scales = {weights[edge] / value for edge, value in edges.items() if edge in weights}
        if len(scales) > 1:
            return None
        weights |= {edge: value * min(scales, default=1) for edge, value in edges.items()}
    return _Raised(market, scaled(weights)[0])
