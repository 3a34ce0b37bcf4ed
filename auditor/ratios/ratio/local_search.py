"""Local search for bad instances, which needs no whole tree and so works at any size.

Weights give a profile, once their ties are broken. The profile gives a lottery. The worst weights
for that lottery, under just the answers that the rule read, give the next profile.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import NotSearched
from auditor.model.measures import WELFARE
from auditor.model.orders import Orders, members, whole_orders
from auditor.model.weights import Lottery
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.instances import BadInstance, Start
from auditor.ratios.ratio.starting_points import StartingPoints
from auditor.ratios.worst_weights import WorstWeights
from auditor.runtime.valid_inputs import random_input
from auditor.search.nodes import DRAW, Step
from auditor.search.runs import RunTree
from auditor.search.tuning import TUNING
from auditor.solvers.cones import Cone

_WORK = 4000  # in runs of the rule
_MOST_ROUNDS = 60
_PATIENCE = 6
_MOST_TRIES = 1_000
# In the other measures the search moves a few agents at a time, so it needs more rounds.
_MORE_EFFORT = 8
_MOST_NODES_SOLVED = 32
# A lottery of more runs than this is worth a look at a few seeds first.
_COSTLY = 100
_FIRST_SEEDS = 6
# Costs are shaken by about one part in this, so that a program has one optimum for any solver.
_SHAKE = 10_000
_FINE = 2**20


def local_search(
    runs: RunTree,
    edges: NumberedEdges,
    number: int,
    claim: Fraction | None = None,
    start: Start | None = None,
) -> tuple[BadInstance, int]:
    """A bad instance and the work that it took. They depend on nothing but the arguments.

    With a negative `number` there is no search, and the instance is just one to start from.
    """
    search = _LocalSearch(runs, edges, number)
    if number < 0 or not TUNING.tries_random_inputs:
        return search.evenly_weighted(start), _WORK
    return search.run(claim, start)


class _LocalSearch:
    def __init__(self, runs: RunTree, edges: NumberedEdges, number: int) -> None:
        self._tree = runs
        self._rule = runs.rule
        self._edges = edges
        self._stream = random.Random(number)
        self._random = self._stream.random
        self._starts = StartingPoints(edges, self._random)
        self._work = 0
        self._is_welfare = edges.measure == WELFARE
        self._effort = 1 if self._is_welfare else _MORE_EFFORT
        self._programs = WorstWeights(edges)

    @cached_property
    def _cone(self) -> Cone:
        return Cone(self._edges.variables, self._edges.rows)

    def run(self, claim: Fraction | None, start: Start | None) -> tuple[BadInstance, int]:
        """It stops early if it breaks the claim, or if the ratio is unbounded."""
        best: BadInstance | None = None
        local: BadInstance | None = None
        work = stale = 0
        for _ in range(_MOST_ROUNDS * self._effort):
            found = self._improved(self._promising(partial(self._next, start)))
            stale = 0 if local is None or found.share < local.share else stale + 1
            local = found if local is None or found.share <= local.share else local
            best = local if best is None or local.share < best.share else best
            start = local.start
            if stale == _PATIENCE * self._effort:
                local = start = None
            work = self._tree.work + self._work
            if best.breaks(claim) or not best.share or work >= _WORK * self._effort:
                break
        assert best is not None
        if best.share > 1 and self._edges.model.ties and self._is_welfare:  # 0/0 counts as 1
            best = replace(best, weights=(0,) * self._edges.count, share=Fraction(1))
        return best, work

    def _next(self, last: Start | None) -> Start:
        """A start whose profile `requires` takes. Even weights fit any profile."""
        edges, rule, start = self._edges, self._rule, self._starts.next(last)
        if rule.takes(start.profile):
            return start
        for _ in range(_MOST_TRIES):
            profile = random_input(rule, self._stream)
            fits = edges.model.ties or edges.levels(edges.profile_pairs(profile)) is not None
            if fits and rule.takes(profile):
                return Start(edges.fitted([1] * edges.count), start.better, profile)
        raise NotSearched("no valid input was found that weights without ties can give")

    def evenly_weighted(self, start: Start | None) -> BadInstance:
        """An instance to start from, which leaves all the work to the search for a proof."""
        edges, (_, better, profile) = self._edges, self._next(start)
        weights, lottery = edges.fitted([1] * edges.count), self._read(profile)[1]
        share = Fraction(*edges.sums(*edges.chances(lottery), better, weights))
        return BadInstance(profile, weights, lottery, better, share)

    @cached_property
    def _runs_in_lottery(self) -> int:
        """Roughly: the number of ways in which the draws of one run could have gone."""
        profile = self._rule.valid_input or self._edges.market.options
        leaf = self._tree.follow(profile, lambda _: self._random())
        return math.prod(draw.count for agent, draw, _ in leaf.trail if agent == DRAW)

    def _promising(self, next_start: Callable[[], Start]) -> Start:
        """Race some starts on sampled draws: the better half goes on, with twice the seeds."""
        if self._runs_in_lottery < _COSTLY:
            return next_start()
        count = min(math.isqrt(self._runs_in_lottery), 64)
        field = [(Fraction(0), next_start()) for _ in range(count)]
        first = int(self._random() * _FINE)
        seeds = range(first, first + _FIRST_SEEDS)
        while len(field) > 1:
            field = [(total + self._sampled(each, seeds), each) for total, each in field]
            field = sorted(field, key=lambda entry: entry[0])[: len(field) // 2]
            seeds = range(seeds.stop, 2 * seeds.stop - first)
        return field[0][1]

    def _sampled(self, start: Start, seeds: range) -> Fraction:
        self._work += len(seeds)
        outcomes = (self._rule.call(Call(start.profile, (), seed)) for seed in seeds)
        total = sum(self._edges.welfare(outcome, start.weights) for outcome in outcomes)
        best = self._edges.weight(start.better, start.weights)
        return Fraction(self._edges.measure.sign * total, best or 1)

    def _read(self, profile: Rankings) -> tuple[Orders, Lottery]:
        """What the rule reads of the profile over all its draws, and its lottery."""
        whole = whole_orders(profile, self._edges.market.width)
        steps: dict[Step, None] = {}
        tally: dict[tuple[Outcome, int], int] = defaultdict(int)
        count = 0
        for leaf, _, spans in self._tree.leaves(orders=whole):
            steps.update((step, None) for step in leaf.trail if step[0] != DRAW)
            bottom = math.prod(scale for _, _, scale in spans.values())
            tally[leaf.outcome, bottom] += math.prod(high - low for low, high, _ in spans.values())
            count += 1
        self._work += count // 4
        lottery: dict[Outcome, Fraction] = defaultdict(Fraction)
        for (outcome, bottom), top in tally.items():
            lottery[outcome] += Fraction(top, bottom)
        return self._edges.orders(steps), self._rule.market.returns.mixed(dict(lottery))

    def _improved(self, start: Start) -> BadInstance:
        edges, (weights, better, profile) = self._edges, start
        orders, lottery = self._read(profile)
        chances, scale = edges.chances(lottery)
        tries = [(weights, better)]
        for aim in dict.fromkeys([better, self._starts.nearby(better)]):
            if point := self._worst_weights(orders, chances, scale, aim):
                tries.append((point, self._starts.climbed(aim, point)))
        self._work += 4 * edges.count
        # Under some distances the rule has no cost at all, but never under even ones.
        tries = [(w, o) for w, o in tries if edges.sums(chances, scale, o, w)[1]]
        tries = tries or [((1,) * edges.count, better)]
        shares = [Fraction(*edges.sums(chances, scale, o, w)) for w, o in tries]
        weights, better = tries[max(range(len(tries)), key=lambda at: (-shares[at], at))]
        profile = edges.completed(orders, weights)
        return BadInstance(profile, weights, lottery, better, min(shares))

    def _worst_weights(
        self, orders: Orders, chances: list[int], scale: int, better: Outcome
    ) -> tuple[int, ...] | None:
        market, optimum = self._edges.market, self._edges.mask(better)
        merges = market.traits.is_public and not self._is_welfare
        if (len(set(orders)) + market.items if merges else market.nodes) > _MOST_NODES_SOLVED:
            return None
        if not self._is_welfare:
            worst = self._programs.below(Fraction(1), orders, chances, scale, optimum, surely=False)
            return worst and worst.weights
        self._cone.normalise(members(optimum))
        self._cone.order(self._edges.pairs(orders))
        padded = chances + [0] * (self._edges.variables - len(chances))
        cost = [c * _SHAKE * _FINE + scale * int((1 + self._random()) * _FINE) for c in padded]
        self._cone.solve(cost, scale * _SHAKE * _FINE)
        point = self._cone.point()
        return point and point[: len(chances)]
