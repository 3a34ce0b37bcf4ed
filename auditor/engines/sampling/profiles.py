"""Trying a claim on random profiles, on real lists. It finds most failures, and proves nothing."""

import math
import time
from random import Random

from auditor.claims.claim import Claim, Suspect
from auditor.model.calls import Call, Rankings
from auditor.model.errors import NeedsSeeds
from auditor.model.market import Market
from auditor.model.reports.space import below
from auditor.model.weights import true_profile
from auditor.runtime.draws.lotteries import result_of
from auditor.runtime.rule import Rule
from auditor.runtime.watch import WATCH

#: The calls that each size gets before any size may use up the time.
FIRST_CALLS = 3_000

_MOST_BRANCHES = 20_000
_SEEDS = 10_000


def guess(
    claim: Claim, rule: Rule, calls: float = FIRST_CALLS, seconds: float = math.inf
) -> Suspect | None:
    """The first failure within about this many calls, which is the same on every machine."""
    stream, end, last = Random(claim.name), time.monotonic() + seconds, WATCH.ticks[0] + 2 * calls
    seeds = claim.question.seeds if rule.uses_seed else _SEEDS
    try:
        while WATCH.ticks[0] < last and time.monotonic() < end:
            seed = below(stream, seeds) if claim.has_draws and claim.is_fixed else None
            call = Call(_profile(rule.market, stream), (), seed)
            truthful = result_of(rule, call, claim.is_fixed, _MOST_BRANCHES)
            for lies in claim.guesses(call.profile, stream):
                lying = (
                    [result_of(rule, call.lying(lies), claim.is_fixed, _MOST_BRANCHES)]
                    if lies
                    else []
                )
                if claim.fails(call.profile, lies, [truthful, *lying]):
                    return Suspect(call, lies)
    except NeedsSeeds:  # there is no exact lottery to judge
        pass
    return None


def _profile(market: Market, stream: Random) -> Rankings:
    """Where agents share weights, half of the profiles come from some, as honest ones do."""
    profile = market.random_profile(stream)
    if not market.kind.shares_weights or market.items or stream.random() < 0.5:
        return profile
    weights = {edge: stream.random() for edge in market.edges}
    return true_profile(market, weights) + profile[market.n :]  # type: ignore[arg-type]
