"""Local search for bad instances, which needs no whole tree and so works at any size.

Weights give a profile, once their ties are broken. The profile gives a lottery. The worst weights
for that lottery, under just the answers that the rule read, give the next profile.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from auditor.claims.ratio.edges import Edges, dot
from auditor.claims.ratio.instances import Instance
from auditor.explore.lotteries import LotteryTree
from auditor.explore.nodes import Leaf
from auditor.explore.orders import members
from auditor.explore.runs import RunTree
from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import Undecided
from auditor.solve.cones import Cone

_WORK = 4000  # in runs of the rule
_MOST_ROUNDS = 60
_PATIENCE = 8
_MOST_LISTED = 400
_MOST_NODES_SOLVED = 24
# Costs are shaken by about one part in this, so that a program has one optimum for any solver.
_SHAKE = 10_000
_FINE = 2**20


@dataclass(frozen=True)
class Hunted:
    instance: Instance | None
    work: int


class Hunt:
    """What it finds depends on nothing but its number."""

    def __init__(self, runs: RunTree, edges: Edges, number: int) -> None:
        self._tree = LotteryTree(runs)
        self._edges = edges
        self._market = market = edges.market
        self._random = random.Random(number).random
        self._turn = number
        listed = zip(range(_MOST_LISTED + 1), market.outcomes(), strict=False)
        self._listed = [outcome for _, outcome in listed if edges.mask(outcome)]
        if not self._listed:
            raise Undecided(f"no outcome of {market.problem.name} chooses an edge")
        # The rule may have more room than the optimum has, as with a team of beta * k.
        params = {k: v for k, v in market.size.params.items() if k not in market.problem._reads}
        self._size = replace(market.size, params=params)
        self._cone: Cone | None = None
        if market.nodes <= _MOST_NODES_SOLVED:
            self._cone = Cone(edges.rows[0], [form for form, _ in edges.rows[1]])

    def run(self, enough: Fraction) -> Hunted:
        """Stop early at a share below `enough`, or at 0."""
        best: Instance | None = None
        local: Instance | None = None
        work = stale = 0
        for rounds in range(1, _MOST_ROUNDS + 1):
            weights, better = (local.weights, local.better) if local else self._start()
            found = self._improved(weights, better)
            stale = 0 if local is None or found.share < local.share else stale + 1
            local = found if local is None or found.share <= local.share else local
            best = local if best is None or local.share < best.share else best
            if stale == _PATIENCE:
                local = None
            work = self._tree.runs.work + self._tree.work // 10 + 4 * rounds * self._edges.count
            if best.share < enough or not best.share or work >= _WORK:
                break
        assert best is not None
        if best.share > 1 and self._edges.model.ties:  # 0/0 counts as 1
            best = replace(best, weights=(0,) * self._edges.count, share=Fraction(1))
        return Hunted(best, work)

    def _pick(self, options: Sequence[Any]) -> Any:
        return options[int(self._random() * len(options))]

    def _start(self) -> tuple[Sequence[int], Outcome]:
        """Metrics that are often bad: a heavy outcome, a cut, or a few far nodes."""
        market, self._turn = self._market, self._turn + 1
        noise = [int(self._random() * _FINE) for _ in market.edges]
        better = self._climbed(self._pick(self._listed), noise)
        own = self._edges.mask(better)
        if self._turn % 3 == 1:
            light = int(self._edges.model.metric)
            return [light + (own >> edge & 1) for edge in range(self._edges.count)], better
        a, b = market.edges[self._pick(members(own))]
        often = self._random() / 2
        far = [node == a or (node != b and self._random() < often) for node in range(market.nodes)]
        if self._turn % 3 == 2:
            weights = [int(far[a] != far[b]) for a, b in market.edges]
        else:
            weights = [far[a] + far[b] for a, b in market.edges]
        return weights, self._climbed(better, weights)

    def _profile(self, weights: Sequence[int], better: Outcome) -> Rankings:
        """Ties are broken at random, and often against the better outcome."""
        own, spite = self._edges.mask(better), self._pick((0, 0.5, 1, 1))
        shared = [self._random() + spite * (own >> e & 1) for e in range(self._edges.count)]
        # One order on the edges for all agents is what weights without ties can give.
        apart = self._pick((0, 1)) if self._edges.model.ties else 0
        return tuple(
            tuple(sorted(n, key=lambda o: (-weights[n[o]], shared[n[o]] + apart * self._random())))
            for n in self._edges.number
        )

    def _improved(self, weights: Sequence[int], better: Outcome) -> Instance:
        edges = self._edges
        leaf = self._tree.follow(self._profile(weights, better), float)
        chances, scale = edges.chances(leaf.outcome)
        tries = [(weights, better)]
        for aim in dict.fromkeys([better, self._nearby(better)]):
            if point := self._worst_weights(leaf, chances, scale, aim):
                tries.append((point, self._climbed(aim, point)))
        shares = [Fraction(dot(chances, w), scale * self._weight(o, w)) for w, o in tries]
        weights, better = tries[max(range(len(tries)), key=lambda at: (-shares[at], at))]
        profile = edges.completed(leaf.orders, weights)
        return Instance(profile, tuple(weights), leaf.outcome, better, min(shares))

    def _worst_weights(
        self, leaf: Leaf, chances: list[int], scale: int, better: Outcome
    ) -> tuple[int, ...] | None:
        if self._cone is None:
            return None
        self._cone.normalise(members(self._edges.mask(better)))
        self._cone.order(self._edges.pairs(leaf.orders))
        padded = chances + [0] * (self._edges.rows[0] - len(chances))
        cost = [c * _SHAKE * _FINE + scale * int((1 + self._random()) * _FINE) for c in padded]
        self._cone.solve(cost, scale * _SHAKE * _FINE)
        point = self._cone.point()
        return point and point[: len(chances)]

    def _weight(self, outcome: Outcome, weights: Sequence[int]) -> int:
        return sum(weights[edge] for edge in members(self._edges.mask(outcome)))

    def _rivals(self, outcome: Outcome) -> list[Outcome]:
        """All the outcomes or, if they are many, those that swapping two options makes valid."""
        if len(self._listed) < _MOST_LISTED:
            return self._listed
        width, found = self._market.width, [outcome]
        pairs = [(u, v) for u in range(width) for v in range(u)]
        if len(pairs) > _MOST_LISTED:
            pairs = [self._pick(pairs) for _ in range(_MOST_LISTED)]
        for u, v in pairs:
            try:
                rival = self._market.problem.outcome(_swapped(outcome, {u: v, v: u}), self._size)
            except ValueError:
                continue
            found += [rival] * bool(self._edges.mask(rival))
        return found

    def _nearby(self, outcome: Outcome) -> Outcome:
        return self._pick(self._rivals(outcome))

    def _climbed(self, outcome: Outcome, weights: Sequence[int]) -> Outcome:
        for _ in range(_PATIENCE):
            rival = max(self._rivals(outcome), key=lambda rival: self._weight(rival, weights))
            if self._weight(rival, weights) <= self._weight(outcome, weights):
                break
            outcome = rival
        return outcome


def _swapped(outcome: Outcome, swap: dict[int, int]) -> Outcome:
    if isinstance(outcome, tuple):
        return tuple([_swapped(part, swap) for part in outcome])
    return swap.get(outcome, outcome)
