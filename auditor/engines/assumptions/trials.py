"""Trying an assumption on random inputs. Each function runs in a worker."""

from collections.abc import Iterator
from functools import cache
from random import Random

from auditor.claims.claim import Claim
from auditor.engines.assumptions.symmetry import Assumption, Swap
from auditor.model.calls import Rankings
from auditor.model.reports.space import below, shuffled
from auditor.runtime.rule import Rule
from auditor.runtime.valid_inputs import random_input
from auditor.search.runs import InputMode
from auditor.search.table import Table, behaviour, results_in
from auditor.search.tuning import TUNING

#: The calls that try an assumption before a table is made, and those that are held against it.
FIRST_CALLS, LATER_CALLS = 200, 3_000
_MOST_SWAPS = 4


def _profiles(rule: Rule, stream: Random, calls: int) -> Iterator[Rankings]:
    """Until so many calls are made. Every profile counts as one at least."""
    last = rule.calls + (calls if TUNING.tries_random_inputs else 1)
    for turn in range(calls):
        if rule.calls >= last:
            return
        # Ties decide most of what depends on names, and they are likelier among few reports.
        profile = random_input(rule, stream, in_blocs=turn % 2 == 1)
        # The ballots in another order may be left out, and the table must then leave them out too.
        yield _reordered(profile, stream) if rule.market.traits.is_public else profile


def _reordered(profile: Rankings, stream: Random) -> Rankings:
    return tuple(profile[voter] for voter in shuffled(stream, range(len(profile))))


def try_on_pairs(assumption: Assumption, rule: Rule, mode: InputMode, calls: int) -> None:
    """Call the rule on random inputs, and on each under other names."""
    stream, swap_of = Random("pairs"), cache(Swap)
    for profile in _profiles(rule, stream, calls):
        if not (due := assumption.seen(behaviour(rule, mode, profile))):
            continue
        other = _reordered(profile, stream) if assumption.only_reorders else profile
        for _ in range(0 if assumption.only_reorders else 1 + below(stream, _MOST_SWAPS)):
            swap = swap_of(*pair) if (pair := assumption.random_pair(stream)) else None
            if swap and (moved := swap.profile(other)) and rule.takes(moved):
                other, due = moved, assumption.renamed(due, swap)
        if rule.takes(other) and assumption.seen(behaviour(rule, mode, other)) != due:
            raise assumption.refuted_by(profile, other)


def wrong_entry(
    assumption: Assumption, rule: Rule, mode: InputMode, table: Table
) -> Rankings | None:
    """A random input on which the rule does not do what was filled in for it."""
    for profile in _profiles(rule, Random("entries"), LATER_CALLS):
        entry = table.behaviours[table.number_of(profile)]
        if assumption.seen(behaviour(rule, mode, profile)) != entry:
            return profile
    return None


def try_claim(assumption: Assumption, claim: Claim, rule: Rule, table: Table) -> None:
    """One order of the ballots stands for all only if the claim, too, pays no heed to it."""
    stream = Random("claim")
    for profile in _profiles(rule, stream, LATER_CALLS):
        other, entry = _reordered(profile, stream), table.behaviours[table.number_of(profile)]
        for result, _ in results_in(entry, claim.is_fixed):
            if claim.fails(profile, {}, [result]) != claim.fails(other, {}, [result]):
                raise assumption.refuted_by(profile, other, claim.name)
