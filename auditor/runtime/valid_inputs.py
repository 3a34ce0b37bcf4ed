"""Finding inputs that a program's `requires` takes."""

import math
from collections.abc import Iterable, Iterator
from random import Random

from auditor.model.calls import Rankings
from auditor.model.enumeration import combinations
from auditor.model.errors import NotSearched, Undecided, UsageError
from auditor.model.reports.space import shuffled
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor

_RANDOM_TRIES, _MOST_TRIES = 2_000, 300_000


class NoInput(NotSearched):
    """Every input of the size is left out."""


def find_input(rule: Rule, supervisor: Supervisor) -> None:
    """Set the rule's `valid_input`, without which a proof could be about nothing at all."""
    if rule.market.requires and rule.valid_input is None:
        rule.valid_input = isolated(lambda: _first_input(rule), supervisor)


def _first_input(rule: Rule) -> Rankings:
    market, stream = rule.market, Random("inputs")
    for _ in range(_RANDOM_TRIES):
        if rule.takes(profile := market.random_profile(stream)):
            return profile
    slots = market.required_slots
    count = math.prod(market.spaces[slot].count for slot in slots)

    def listed() -> Iterator[Rankings]:
        pools = [[entry] for entry in profile]
        for slot in slots:
            first = zip(range(_MOST_TRIES), market.spaces[slot].every(), strict=False)
            pools[slot] = [entry for _, entry in first]
        return combinations(pools)

    for _, each in zip(range(_MOST_TRIES), listed(), strict=False):
        if rule.takes(each):
            return each
    if count <= _MOST_TRIES:
        raise NoInput(market.why_left_out)
    raise NotSearched(f"no valid input was among the {_MOST_TRIES:,} tried: {market.why_left_out}")


def with_inputs(rules: Iterable[Rule], supervisor: Supervisor) -> list[Rule]:
    """Those whose size may have a valid input. Raises `UsageError` if none has."""
    found, listed = [], list(rules)
    for rule in listed:
        try:
            find_input(rule, supervisor)
        except NoInput:
            continue
        except Undecided:  # its own result will say why
            pass
        found.append(rule)
    if not found:
        market = listed[-1].market
        sizes = market.size_text if len(listed) == 1 else f"any size up to {market.size_text}"
        raise UsageError(
            f"{listed[0].reference} has no valid input with {sizes}: {market.why_left_out}"
        )
    return found


def random_input(rule: Rule, stream: Random) -> Rankings:
    """A random profile or, if that is left out, as much of it as a valid one can take on."""
    profile = rule.market.random_profile(stream)
    if (valid := rule.valid_input) is None or rule.takes(profile):
        return profile
    for slot in shuffled(stream, range(len(profile))):
        if rule.takes(changed := (*valid[:slot], profile[slot], *valid[slot + 1 :])):
            valid = changed
    return valid
