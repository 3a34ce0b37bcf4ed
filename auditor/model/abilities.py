"""Holding a problem to the abilities that it states.

An ability only lets a claim be asked. No search is cut short by one, and the claim checks it on
each outcome that it judges, so a false one cannot give a proof.
"""

from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.errors import UsageError
from auditor.model.market import MOST_LISTED_NODES, Market
from auditor.model.problem import Size, has_ability

_MOST_OUTCOMES = 20_000


def is_able(market: Market, ability: str) -> bool:
    """Whether the problem states this ability. Raises `UsageError` if that is seen to be false."""
    if not has_ability(market.problem, ability):
        return False
    if not market.traits.is_exact:
        _refuse(market, ability, _why_not_market(market, ability))
        if market.nodes <= MOST_LISTED_NODES:
            size = market.size_at(market.random_profile(Random(0)))  # any capacities serve
            for _, listed in zip(
                range(_MOST_OUTCOMES), market.problem.outcomes(size), strict=False
            ):
                market.vet(outcome := market.problem.outcome(listed, size))
                _refuse(market, ability, _why_not_outcome(market, ability, outcome, size))
    return True


def vet_ability(market: Market, ability: str, outcome: Outcome, profile: Sequence[Any]) -> None:
    """Raise `UsageError` unless an outcome that a claim is about to judge keeps to the ability."""
    if not market.traits.is_exact:
        size = market.size_at(profile)
        _refuse(market, ability, _why_not_outcome(market, ability, outcome, size))


def _refuse(market: Market, ability: str, reason: str | None) -> None:
    if reason:
        who = type(market.problem).__name__
        raise UsageError(f'{who} states the ability "{ability}", but {reason}')


def _why_not_market(market: Market, ability: str) -> str | None:
    if ability == "pairing":
        return _why_no_schools(market) if market.items else None
    if not market.items:
        return "it has no items"
    for agent in () if market.traits.ranks_everything else range(market.n):
        if market.options[agent] != tuple(range(market.items)):
            return f"agent {agent} does not rank every item"
    return None


def _why_no_schools(market: Market) -> str | None:
    priorities = market.problem.priority_inputs(market.size).get("priorities", ())
    capacities = market.problem.number_inputs(market.size).get("capacities", ())
    if not len(priorities) == len(capacities) == market.items:
        return "its inputs do not give each item an entry of priorities and one of capacities"
    ranked = list(map(set, priorities))
    for agent, options in enumerate(market.options):
        for item in options:
            if agent not in ranked[item]:
                return f"the priorities of item {item} leave out agent {agent}, who ranks it"
    return None


def _why_not_outcome(market: Market, ability: str, outcome: Outcome, size: Size) -> str | None:
    partners = market.partners(outcome)
    if ability == "election" and (len(partners[0]) != 1 or partners != partners[:1] * market.n):
        return f"the outcome {outcome} does not give all agents the same one item"
    if ability == "pairing":
        for agent, options in enumerate(partners):
            if len(options) > 1:
                return f"the outcome {outcome} gives agent {agent} more than one partner"
        for item, count in Counter(o for options in partners for o in options).items():
            if market.items and count > size.params["capacities"][item]:
                return f"the outcome {outcome} gives item {item} to more than its capacity"
    return None
