"""Every way the draws can fall on one plain profile. Replay and the exhaustive engine use it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import Fault, NeedsSeeds
from auditor.model.weights import Lottery
from auditor.runtime.draws.branching import Draw, OpenDraws, Span, numbers_in, spans_of
from auditor.runtime.rule import Rule
from auditor.runtime.watch import WATCH


class Branch(NamedTuple):
    """An outcome, and the ranges of the draws that lead to it."""

    outcome: Outcome
    chance: Fraction
    spans: tuple[tuple[int, Span], ...] = ()
    draws: int = 0


def unstable(rule: Rule, call: Call) -> Fault:
    message = "it is not deterministic: the same input gave two results, so it keeps state"
    return Fault("state", f"{message} between calls or reads the outside", rule.reference, call)


class _NotingDraws(OpenDraws):
    """Notes whether it gave out a stand-in for a float. All its other draws are real."""

    stood_in = False

    def random(self) -> Any:
        self.stood_in = True
        return super().random()


class _Pass:
    """One call that repeats `steps`, then takes option 0 of each new draw."""

    def __init__(self, profile: Rankings, steps: list[tuple[Draw, int]]) -> None:
        self.profile = profile
        self.steps = steps
        self.made = 0
        self.diverged = False
        self.rng = _NotingDraws(self.choose)

    def choose(self, _: int, draw: Draw) -> int:
        self.made += 1
        if self.made > len(self.steps):
            self.steps.append((draw, 0))
            if WATCH.announce:
                WATCH.announce()
        recorded, option = self.steps[self.made - 1]
        self.diverged = self.diverged or (recorded is not draw and recorded != draw)
        return 0 if self.diverged else option

    def call(self) -> Call:
        spans = spans_of(self.steps)
        count = max(self.rng._used, max(spans, default=-1) + 1)
        return Call(self.profile, numbers_in(spans, count))


def branches(rule: Rule, profile: Rankings) -> Iterator[Branch]:
    """Raises `NeedsSeeds` if the draws cannot be enumerated, and `Fault`."""
    if rule.uses_seed:
        raise NeedsSeeds("it takes an integer `seed`; take `rng` to cover every draw")
    if not rule.takes_rng:
        yield Branch(rule.call(Call(profile)), Fraction(1))
        return
    steps: list[tuple[Draw, int]] = []
    while True:
        yield _branch(rule, _Pass(profile, steps))
        while steps and steps[-1][1] + 1 == steps[-1][0].count:
            steps.pop()
        if not steps:
            return
        steps[-1] = steps[-1][0], steps[-1][1] + 1


def _branch(rule: Rule, run: _Pass) -> Branch:
    try:
        outcome = rule.invoke(rule.lists(run.profile), run.rng, None, run.call)
    except Fault as fault:
        rule.call(fault.call)
        raise NeedsSeeds(run.rng._trouble or "it needs `rng.random()` to be a real float") from None
    rule.vet_entropy(run.call)
    if run.rng._trouble:
        raise NeedsSeeds(run.rng._trouble)
    if run.diverged or run.made < len(run.steps):
        raise unstable(rule, run.call())
    is_first = not any(option for _, option in run.steps)
    if (is_first or run.rng.stood_in) and rule.call(call := run.call()) != outcome:
        if rule.call(call) != rule.call(call):
            raise unstable(rule, call)
        raise NeedsSeeds("it acts differently when `rng.random()` is a real float")
    spans = tuple(spans_of(run.steps).items())
    return Branch(outcome, _chance(spans), spans, run.rng._used)


@lru_cache(maxsize=4096)
def _chance(spans: tuple[tuple[int, Span], ...]) -> Fraction:
    return math.prod(
        (Fraction(high - low, scale) for _, (low, high, scale) in spans), start=Fraction(1)
    )


def lottery(rule: Rule, profile: Rankings, most: int | None = None) -> Lottery:
    """The exact chance of each outcome. More than `most` branches raise `NeedsSeeds`."""
    found: dict[Outcome, Fraction] = defaultdict(Fraction)
    for count, branch in enumerate(branches(rule, profile)):
        if count == most:
            raise NeedsSeeds(f"its lottery has more than {most:,} branches")
        found[branch.outcome] += branch.chance
    return rule.market.returns.mixed(dict(found))


def recalled(rule: Rule, call: Call, is_fixed: bool) -> Lottery:
    """`result_of`, for a search. A call whose result is known is not made again."""
    if rule.takes_rng or rule.uses_seed:
        return result_of(rule, call, is_fixed)
    return rule.market.returns.mixed({rule.recall(call): Fraction(1)})


def result_of(rule: Rule, call: Call, is_fixed: bool, most: int | None = None) -> Lottery:
    """What the rule gives for the draws of `call`, or else its lottery over all draws."""
    if is_fixed:
        return rule.market.returns.mixed({rule.call(call): Fraction(1)})
    return lottery(rule, call.profile, most)
