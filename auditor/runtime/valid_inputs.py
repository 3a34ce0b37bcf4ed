"""Finding inputs that a program's `requires` takes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from auditor.model.calls import Rankings
from auditor.model.enumeration import combinations
from auditor.model.errors import NotSearched, Undecided, UsageError
from auditor.model.purpose import why_not
from auditor.model.reports.space import shuffled
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor

_RANDOM_TRIES, _MOST_TRIES = 2_000, 300_000


class NoInput(NotSearched):
    """Every input of the size is left out."""


def find_input(rules: Sequence[Rule], supervisor: Supervisor) -> None:
    """Give the rules one `valid_input`, without which a proof could be about nothing at all."""
    if any(rule.market.requires and rule.valid_input is None for rule in rules):
        found = isolated(lambda: _first_input(rules), supervisor)
        for rule in rules:
            rule.valid_input = found


def may_have_input(rules: Sequence[Rule], supervisor: Supervisor) -> bool:
    try:
        find_input(rules, supervisor)
    except Undecided as why:  # unless there is none, the size's own result will say why
        return not isinstance(why, NoInput)
    return True


def no_input(rules: Sequence[Rule], is_only: bool) -> UsageError:
    """For the rules of the last size, where no size has a valid input."""
    names, text = " with ".join(rule.reference for rule in rules), rules[0].market.size_text
    sizes = text if is_only else f"any size up to {text}"
    return UsageError(f"{names} has no valid input with {sizes}: {_why(rules)}")


def _why(rules: Sequence[Rule]) -> str:
    return why_not([each for rule in rules for each in rule.market.requires])


def _first_input(rules: Sequence[Rule]) -> Rankings:
    def is_taken(profile: Rankings) -> bool:
        return all(rule.takes(profile) for rule in rules)

    market, stream = rules[0].market, Random("inputs")
    for _ in range(_RANDOM_TRIES):
        if is_taken(profile := market.random_profile(stream)):
            return profile
    slots = {slot for rule in rules for slot in rule.market.required_slots}
    count = math.prod(market.spaces[slot].count for slot in slots)

    def listed() -> Iterator[Rankings]:
        pools = [[entry] for entry in profile]
        for slot in slots:
            first = zip(range(_MOST_TRIES), market.spaces[slot].every(), strict=False)
            pools[slot] = [entry for _, entry in first]
        return combinations(pools)

    for _, each in zip(range(_MOST_TRIES), listed(), strict=False):
        if is_taken(each):
            return each
    if count <= _MOST_TRIES:
        raise NoInput(_why(rules))
    raise NotSearched(f"no valid input was among the {_MOST_TRIES:,} tried: {_why(rules)}")


def with_inputs(rules: Iterable[Rule], supervisor: Supervisor) -> list[Rule]:
    """Those whose size may have a valid input. Raises `UsageError` if none has."""
    listed = list(rules)
    if not (found := [rule for rule in listed if may_have_input([rule], supervisor)]):
        raise no_input(listed[-1:], len(listed) == 1)
    return found


def random_input(rule: Rule, stream: Random, in_blocs: bool = False) -> Rankings:
    """A random profile or, if that is left out, as much of it as a valid one can take on."""
    profile = (rule.market.profile_of_blocs if in_blocs else rule.market.random_profile)(stream)
    if (valid := rule.valid_input) is None or rule.takes(profile):
        return profile
    for slot in shuffled(stream, range(len(profile))):
        if rule.takes(changed := (*valid[:slot], profile[slot], *valid[slot + 1 :])):
            valid = changed
    return valid
