"""What one agent has to gain, from its weights or from its ranking alone."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from auditor.model.market import Edge, Market
from auditor.model.weights import Lottery, Weights
from auditor.solve.optimum import most_partners

Share = Mapping[int, Fraction]  # the chance of being joined to each option


class Stakes:
    def __init__(
        self, market: Market, weights: Weights | None, agent: int, report: Sequence[int]
    ) -> None:
        self._market = market
        self._weights = weights
        self._agent = agent
        #: The report, put in the order of the weights if a stored file has it otherwise.
        self.ranking = tuple(report if weights is None else sorted(report, key=self._cost))
        self._place = {option: place for place, option in enumerate(self.ranking)}
        most = most_partners(market, market.size.params.get("beta", 1))
        #: No outcome gives the agent more than its favourites, as many as it can have.
        self.ideal: Share = dict.fromkeys(self.ranking[:most], Fraction(1))

    def _cost(self, option: int) -> Fraction:
        assert self._weights is not None
        return -self._weights[self._market.edge(self._agent, option)]

    def share(self, lottery: Lottery) -> Share:
        market, agent = self._market, self._agent
        found: dict[int, Fraction] = defaultdict(Fraction)
        for outcome, chance in lottery.items():
            edges = list(market.problem.edges(outcome, market.size))
            partners = {option for owner, option in edges if owner == agent}
            if not market.items:
                partners.update(owner for owner, option in edges if option == agent)
            for option in partners:
                found[option] += chance
        return found

    def _changes(self, truthful: Share, lying: Share) -> list[tuple[int, Fraction]]:
        options = sorted({*truthful, *lying}, key=self._place.__getitem__)
        return [(o, lying.get(o, Fraction(0)) - truthful.get(o, 0)) for o in options]

    def advantage(self, truthful: Share, lying: Share) -> Fraction:
        """The gain. Without weights: 1 if some that fit the ranking give a gain, and else 0."""
        if self._weights is None:
            return Fraction(self._segment(truthful, lying) > 0)
        changes = self._changes(truthful, lying)
        return -sum((change * self._cost(option) for option, change in changes), Fraction(0))

    def _segment(self, truthful: Share, lying: Share) -> int:
        """The length of a top segment of the ranking of which the lie gets more, or 0.

        Values that fit a ranking are a sum of steps, each constant on a top segment and 0 below
        it. So a lie can pay only if it pays under one such step.
        """
        total = Fraction(0)
        for option, change in self._changes(truthful, lying):
            if (total := total + change) > 0:
                return self._place[option] + 1
        return 0

    def weights(self, truthful: Share, lying: Share) -> Weights:
        """The user's weights, or else a metric that fits the ranking and makes the lie pay."""
        if self._weights is not None:
            return self._weights
        segment, step = self._segment(truthful, lying), 0
        assert segment, "no weights make this lie pay"

        def value(option: int) -> int:
            return len(self.ranking) - self._place[option] + step * (self._place[option] < segment)

        while sum(change * value(option) for option, change in self._changes(truthful, lying)) <= 0:
            step = 2 * step or 1
        heights = {self._market.offset + option: value(option) for option in self.ranking}
        return _Heights(self._market, heights)


class _Heights(Mapping[Edge, Fraction]):
    """An edge weighs as much as its higher end. Any path between its ends touches that one too."""

    def __init__(self, market: Market, heights: Mapping[int, int]) -> None:
        self._market = market
        self._heights = heights

    def __getitem__(self, edge: Edge) -> Fraction:
        return Fraction(max(self._heights.get(edge[0], 1), self._heights.get(edge[1], 1)))

    def __iter__(self) -> Iterator[Edge]:
        return iter(self._market.edges)

    def __len__(self) -> int:
        return len(self._market.edges)
