"""Trying the assumption that the order of the voters does not matter."""

from collections.abc import Iterator
from random import Random

from auditor.claims.axioms.base import Axiom
from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.model.calls import Rankings
from auditor.model.errors import NotSearched
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.reports.space import below, shuffled
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.other_sizes import resized
from auditor.runtime.rule import Rule
from auditor.search.runs import InputMode
from auditor.search.table import behaviour, results_in
from auditor.search.tuning import TUNING

_CALLS = 6_000


def renamings(rule: Rule) -> Iterator[tuple[Rankings, Rankings]]:
    """Random profiles, each with its voters in another order, until enough calls are made."""
    calls = _CALLS if TUNING.tries_random_inputs else 1
    market, stream, last = rule.market, Random("anonymous"), rule.calls + calls
    while rule.calls < last:
        # Ties decide most of what depends on order, and they are likelier among few ballots.
        ballots = market.random_profile(stream)[: 2 + below(stream, market.n)]
        profile = tuple(ballots[below(stream, len(ballots))] for _ in range(market.n))
        renamed = tuple(profile[voter] for voter in shuffled(stream, range(market.n)))
        if rule.takes(profile) != rule.takes(renamed):
            names = Names.default(market)
            raise NotSearched(_unlike(market, names, profile, renamed, "its `requires`"))
        if rule.takes(profile):
            yield profile, renamed
        else:
            rule.calls += 1


def try_anonymous_lotteries(rule: Rule) -> None:
    """Raise `NotSearched`, with the two profiles, if renaming the voters changes a lottery."""
    for profile, renamed in renamings(rule):
        if lottery(rule, profile) != lottery(rule, renamed):
            raise NotSearched(_unlike(rule.market, Names.default(rule.market), profile, renamed))


def try_anonymity(claim: Claim, rule: Rule, mode: InputMode) -> None:
    """The same for the results that a claim looks at, and for the claim itself."""
    if isinstance(claim, Axiom):  # it treats all voters alike, at each size that it compares
        for market in dict.fromkeys(filter(None, [rule.market, claim.changed_market()])):
            try_anonymous_lotteries(resized(rule, market.n))
        return

    def result(profile: Rankings) -> object:
        return behaviour(rule, mode, profile) if claim.is_fixed else lottery(rule, profile)

    def failures(profile: Rankings) -> list[bool]:
        results = results_in(behaviour(rule, mode, profile), claim.is_fixed)
        return [claim.fails(profile, {}, [each]) for each, _ in results]

    for profile, renamed in renamings(rule):
        if result(profile) != result(renamed):
            raise NotSearched(not_anonymous(claim, profile, renamed))
        # Only a claim about lies is sure not to see the ballots in their order.
        if not isinstance(claim, LieClaim) and failures(profile) != failures(renamed):
            raise NotSearched(not_anonymous(claim, profile, renamed, claim.name))


def not_anonymous(claim: Claim, profile: Rankings, renamed: Rankings, what: str = "it") -> str:
    draws = " for the same draws" if claim.has_draws and claim.is_fixed else ""
    return _unlike(claim.market, claim.default_names, profile, renamed, what) + draws


def _unlike(
    market: Market, names: Names, profile: Rankings, renamed: Rankings, what: str = "it"
) -> str:
    text = market.spaces[0].text
    one, other = ("; ".join(text(r, names.options) for r in each) for each in (profile, renamed))
    return (
        f"{what} is not anonymous, as was assumed: the ballots ({one}) and ({other}) give "
        "different results"
    )
