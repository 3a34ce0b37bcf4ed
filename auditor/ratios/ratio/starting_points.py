"""Instances that may be bad for a rule, made without running it."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from auditor.model.calls import Outcome, Rankings
from auditor.model.completeness import competes
from auditor.model.errors import Undecided
from auditor.model.measures import WELFARE
from auditor.model.orders import members
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.instances import Start

T = TypeVar("T")

_MOST_RIVALS = 400
_MOST_CLIMBS = 8
_SWAP_EFFORT = 4000  # swaps tried, times the options that each has to go through


class StartingPoints:
    def __init__(self, edges: NumberedEdges, random: Callable[[], float]) -> None:
        self._edges = edges
        self._market = market = edges.market
        self._random = random
        competing = (outcome for outcome in market.outcomes() if competes(market, outcome))
        listed = list(zip(range(_MOST_RIVALS + 1), competing, strict=False))
        self._all_listed = len(listed) <= _MOST_RIVALS
        self._listed = [outcome for _, outcome in listed if self._competes(outcome)]
        if not self._listed:
            which = "feasible outcome" if market.feasible else "outcome"
            raise Undecided(f"no {which} of {market.problem.name} chooses an edge")

    def _competes(self, outcome: Outcome) -> bool:
        return bool(self._edges.mask(outcome)) and competes(self._market, outcome)

    def _pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]

    def next(self, last: Start | None) -> Start:
        """The same weights with their ties broken another way, or else a fresh start."""
        if last is None or not any(last.weights):
            weights, better = self._fresh()
            return Start(weights, better, self._profile(weights, better))
        if self._edges.measure != WELFARE and self._random() < 0.7:
            return self._moved(last)
        profile = self._profile(last.weights, last.better)
        if self._edges.model.ties and self._random() < 0.5:
            both = zip(profile, last.profile, strict=True)
            profile = tuple(new if self._random() < 0.3 else old for new, old in both)
        return last._replace(profile=profile)

    def _moved(self, last: Start) -> Start:
        """A few agents copy another's ranking, or move one option. Even weights fit any profile."""
        edges, profile = self._edges, list(last.profile)
        for _ in range(self._pick((1, 1, 2, 3))):
            agent, other = self._pick(range(len(profile))), self._pick(profile)
            ranking = list(profile[agent])
            if sorted(other) == sorted(ranking) and self._random() < 0.5:
                ranking = list(other)
            elif places := range(len(ranking)):
                ranking.insert(self._pick(places), ranking.pop(self._pick(places)))
            profile[agent] = tuple(ranking)
        if not edges.model.ties and edges.levels(edges.profile_pairs(tuple(profile))) is None:
            return last
        return Start(edges.fitted([1] * edges.count), last.better, tuple(profile))

    def _fresh(self) -> tuple[tuple[int, ...], Outcome]:
        """Metrics that are often bad: a heavy outcome, a cut, a few far nodes, or a sum of two."""
        edges, market = self._edges, self._market
        better = self._pick(self._listed)
        for _ in range(0 if self._all_listed else market.width):
            better = self._swapped(better, *self._pair()) or better
        own = members(edges.mask(better))
        weights = [0] * edges.count
        for _ in range(self._pick((1, 1, 2))):
            kind, often = self._random(), self._random() ** 2
            a, b = market.edges[self._pick(own)]
            far = [v == a or (v != b and self._random() < often) for v in range(market.nodes)]
            heavy = {edge for edge in own if market.edges[edge] == (a, b) or kind < 0.15 + often}
            for edge, (u, v) in enumerate(market.edges):
                if kind < 0.3:
                    weights[edge] += edges.model.metric + (edge in heavy)
                else:
                    weights[edge] += far[u] != far[v] if kind < 0.7 else far[u] + far[v]
        return (fitted := edges.fitted(weights)), self.climbed(better, fitted)

    def _profile(self, weights: Sequence[int], better: Outcome) -> Rankings:
        """Ties are broken at random, often against the better outcome or by the nodes' weights."""
        edges, market = self._edges, self._market
        weights, degree = [edges.measure.sign * weight for weight in weights], [0] * market.nodes
        for (u, v), weight in zip(market.edges, weights, strict=True):
            degree[u] += weight
            degree[v] += weight
        own, spite, bias = edges.mask(better), self._pick((0, 1, 1)), self._pick((-1, 0, 1))
        # One order on the edges for all agents is what weights without ties can give.
        keys = [
            (-weights[e], bias * (degree[u] + degree[v]), spite * (own >> e & 1), self._random())
            for e, (u, v) in enumerate(market.edges)
        ]
        apart = self._pick((0, 9)) * edges.model.ties

        def key(edge: int) -> tuple[float, ...]:
            return *keys[edge][:-1], keys[edge][-1] + apart * self._random()

        return tuple(tuple(sorted(n, key=lambda option: key(n[option]))) for n in edges.number)

    def _pair(self) -> tuple[int, int]:
        options = range(self._market.width)
        return self._pick(options), self._pick(options)

    def _swapped(self, outcome: Outcome, u: int, v: int) -> Outcome | None:
        """The outcome with two options swapped, if that is valid and chooses an edge."""

        def swap(part: Outcome) -> Outcome:
            if isinstance(part, tuple):
                return tuple(map(swap, part))
            return v if part == u else u if part == v else part

        try:
            swapped = self._market.problem.outcome(swap(outcome), self._market.size_of_optimum)
        except ValueError:
            return None
        return swapped if self._competes(swapped) else None

    def _rivals(self, outcome: Outcome) -> list[Outcome]:
        """All the outcomes or, if they are many, those that are one swap away."""
        if self._all_listed:
            return self._listed
        pairs = [(u, v) for u in range(self._market.width) for v in range(u)]
        if len(pairs) > (most := _SWAP_EFFORT // self._market.width):
            pairs = [self._pair() for _ in range(most)]
        swapped = (self._swapped(outcome, u, v) for u, v in pairs)
        return [outcome, *(rival for rival in swapped if rival is not None)]

    def nearby(self, outcome: Outcome) -> Outcome:
        return self._pick(self._rivals(outcome))

    def climbed(self, outcome: Outcome, weights: Sequence[int]) -> Outcome:
        """An outcome that is at least as good."""
        weights = [self._edges.measure.sign * weight for weight in weights]
        for _ in range(1 if self._all_listed else _MOST_CLIMBS):
            rival = max(self._rivals(outcome), key=lambda each: self._edges.weight(each, weights))
            if self._edges.weight(rival, weights) <= self._edges.weight(outcome, weights):
                break
            outcome = rival
        return outcome
