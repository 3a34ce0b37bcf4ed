"""Trying, on one election of any size, the assumption that the voters' order does not matter."""

import contextlib
from dataclasses import replace
from random import Random

from auditor.claims.claim import Claim
from auditor.engines.assumptions.symmetry import Assumption
from auditor.engines.assumptions.trials import LATER_CALLS, try_on_pairs
from auditor.engines.table.building import is_by_draws
from auditor.instances.situation import Situation, Truth
from auditor.model.errors import Fault, NeedsSeeds, NotSearched, UsageError
from auditor.model.reports.space import shuffled
from auditor.runtime.sizes import rules_for
from auditor.search.runs import InputMode
from auditor.search.table import behaviour

# The order of the voters mostly shows in ties, which a large election seldom has.
_MOST_VOTERS_OF_A_TRIAL = 6
_MOST_SHUFFLES, _FEWEST_SHUFFLES, _BALLOTS_TO_SHUFFLE = 200, 5, 500_000


def try_anonymity_here(situation: Situation[Claim], truth: Truth) -> None:
    """Raise `NotSearched` if the order matters on these ballots, or on a few random ones."""
    rule, call, stream = situation.rule, situation.call, Random("anonymous")
    market, claim = rule.market, situation.claim
    mode = InputMode(sampled="the draws are fixed") if situation.draws == "fixed" else InputMode()
    # These elections are not the user's, so a failure to run on them is no verdict.
    with contextlib.suppress(UsageError, Fault, NeedsSeeds):
        voters = min(market.n, _MOST_VOTERS_OF_A_TRIAL)
        for count in range(voters, voters - 1 - getattr(claim, "absent", 0), -1):
            smaller = next(rules_for(rule.subject, count, market.size.k, market.size.params))
            assumption = Assumption.of(
                claim.question, smaller.market, is_by_draws(claim, rule, mode)
            )
            try_on_pairs(assumption, smaller, mode, 2 * LATER_CALLS)

    def result(profile: tuple[tuple[int, ...], ...]) -> object:
        if situation.draws == "every":
            return behaviour(rule, mode, profile)
        return situation.result(rule, replace(call, profile=profile))

    expected, affordable = result(call.profile), _BALLOTS_TO_SHUFFLE // (market.n * truth.ways)
    for _ in range(min(max(affordable, _FEWEST_SHUFFLES), _MOST_SHUFFLES)):
        order = shuffled(stream, range(market.n))
        if result(tuple(call.profile[voter] for voter in order)) != expected:
            first = ", ".join(situation.dataset.names.agents[voter] for voter in order[:8])
            more = ", ..." if market.n > 8 else ""
            raise NotSearched(
                "it is not anonymous, as was assumed: the ballots give another result in the order "
                f"{first}{more}"
            )
