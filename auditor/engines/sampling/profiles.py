"""Trying a claim on random profiles, on real lists. It finds most failures, and proves nothing."""

import contextlib
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect
from auditor.evidence.kinds import Lies
from auditor.model.calls import Call, Rankings
from auditor.model.errors import LeftOut, NeedsSeeds, Undecided
from auditor.model.reports.space import below, shuffled
from auditor.model.weights import Lottery, true_profile
from auditor.runtime.draws.lotteries import Branch, branches, recalled
from auditor.runtime.rule import Rule
from auditor.runtime.valid_inputs import random_input
from auditor.runtime.workers.pool import isolated, learning
from auditor.search.table import chances_of
from auditor.search.tuning import TUNING

#: The calls ahead of a proof, and those that each size gets before any may use up the time.
FIRST_CALLS, SHORT_SEARCH_CALLS = 3_000, 4_500

_FIRST_BRANCHES, _MOST_BRANCHES = 100, 20_000
_SEEDS = 10_000
_CHANGES_OF_A_PROFILE = 12


@dataclass(frozen=True)
class RandomProfiles(Engine):
    #: About how many calls it makes. By default it is only a first look, ahead of a proof.
    calls: float | None = None

    def takes(self, claim: Claim) -> bool:
        return True

    def search(self, inquiry: Inquiry) -> Answer:
        claim, rule, calls, supervisor = inquiry.claim, inquiry.rule, self.calls, inquiry.supervisor
        if calls is None:
            return Answer(learning(lambda: first_look(claim, rule), rule.memory, supervisor))
        supervisor.progress = "random profiles tried and nothing found"
        return Answer(isolated(lambda: _random_failure(claim, rule, calls, math.inf), supervisor))


def first_look(
    claim: Claim, rule: Rule, calls: int = FIRST_CALLS, seconds: float = math.inf
) -> Suspect | None:
    try:
        return _random_failure(claim, rule, calls, seconds)
    except _NoLottery:
        return None


def _random_failure(claim: Claim, rule: Rule, calls: float, seconds: float) -> Suspect | None:
    """The first failure within about this many calls, which is the same on every machine."""
    stream, end, last = Random(claim.name), time.monotonic() + seconds, rule.calls + calls
    seeds = claim.question.seeds if rule.uses_seed else _SEEDS

    def summary(call: Call) -> Any:
        if claim.is_fixed:
            return claim.summary(recalled(rule, call, is_fixed=True))
        return claim.summary(affordable_lottery(rule, call.profile)[0])

    turn = 0
    while TUNING.tries_random_inputs and rule.calls < last and time.monotonic() < end:
        seed = below(stream, seeds) if claim.has_draws and claim.is_fixed else None
        call = Call(_profile(rule, stream, turn := turn + 1), (), seed)
        with contextlib.suppress(LeftOut):
            own = summary(call)
            for changed in _changes(claim, call.profile, stream):
                if changed and not rule.takes(call.lying(changed).profile):
                    continue
                summaries = [own, summary(call.lying(changed))] if changed else [own]
                if claim.is_broken(call.profile, changed, summaries):
                    return Suspect(call, changed)
    return None


class _NoLottery(Undecided):
    pass


def affordable_lottery(rule: Rule, profile: Rankings) -> tuple[Lottery, int]:
    """With its number of branches. Raises `Undecided` if they are too many, or cannot be listed."""
    listed: list[Branch] = []
    try:
        for branch in branches(rule, profile):
            # Branches this thin foretell far too many, and giving up is never wrong.
            is_thin = len(listed) > _FIRST_BRANCHES and branch.chance * 1000 * _MOST_BRANCHES < 1
            if is_thin or len(listed) == _MOST_BRANCHES:
                raise _NoLottery(
                    "this needs the exact lottery, which is too large to enumerate at this "
                    f"size (over {_MOST_BRANCHES:,} ways for the draws to fall); lower -n"
                )
            listed.append(branch)
    except NeedsSeeds as need:
        raise _NoLottery(f"this needs the exact lottery, but {need}") from None
    return rule.market.returns.mixed(chances_of(listed)), len(listed)


def _changes(claim: Claim, profile: Rankings, stream: Random) -> Iterator[Lies]:
    """Lies are too many to list, and most that pay are small changes of the truth."""
    if not isinstance(claim, LieClaim):
        yield {}
        return
    for _ in range(_CHANGES_OF_A_PROFILE):
        size, lies = claim.sizes[below(stream, len(claim.sizes))], {}
        for agent in sorted(shuffled(stream, claim.liars)[:size]):
            space = claim.market.spaces[agent]
            choices = list(space.near(profile[agent]))
            if size > 1:  # a member may gain from the others' lies alone
                choices.append(profile[agent])
            is_near = choices and stream.random() < 0.7
            lies[agent] = choices[below(stream, len(choices))] if is_near else space.random(stream)
        yield lies


def _profile(rule: Rule, stream: Random, turn: int) -> Rankings:
    """Independent reports find what needs a close contest, and blocs what needs agreement.

    Where agents share weights, half of the former come from some, as honest ones do.
    """
    if turn % 3 == 0:
        return random_input(rule, stream, in_blocs=True)
    market, profile = rule.market, random_input(rule, stream)
    if not market.kind.shares_weights or market.items or stream.random() < 0.5:
        return profile
    weights = {edge: stream.random() for edge in market.edges}
    return true_profile(market, weights) + profile[market.n :]  # type: ignore[arg-type]
