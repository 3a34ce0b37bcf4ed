"""Each axiom that compares profiles, as a test of the first of them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from auditor.reference.draws import volume
from auditor.reference.lies import Lies
from auditor.reference.listing import all_subsets
from auditor.reference.market import Market, Profile, Share
from auditor.reference.reports import Report
from auditor.reference.table import Table


@lru_cache(maxsize=2)
def _valid(table: Table) -> set[Profile]:
    return set(table.profiles)


@lru_cache(maxsize=2)
def with_one_voter_fewer(table: Table) -> Table:
    market = table.market
    smaller = Market(market.problem, market.n - 1, market.k, market.kind, market.params)
    return Table(table.function, smaller, table.returns)


def is_not_monotone(lies: Lies, profile: Profile) -> bool:
    table = lies.table

    def amount(profile: Profile, agent: int, option: int) -> Fraction | int:
        entry = table.at(profile)
        if table.returns != "set":
            return entry.lottery.shares[agent][option]
        return sum(volume(box) for box, tied in entry.runs if tied.shares[agent][option])

    for agent, ranking in enumerate(profile.reports):
        for at in range(1, len(ranking)):
            reports, moved = list(profile.reports), list(ranking)
            moved[at - 1], moved[at] = ranking[at], ranking[at - 1]
            reports[agent] = tuple(moved)
            other = profile._replace(reports=tuple(reports))
            if other in _valid(table):
                before, after = (amount(each, agent, ranking[at]) for each in (profile, other))
                if after < before:
                    return True
    return False


def rewards_absence(lies: Lies, profile: Profile) -> bool:
    """All voters get the same, so each is judged in the place of the first."""
    reports, smaller = profile.reports, with_one_voter_fewer(lies.table)
    return any(
        lies.own.possible(((0, report),), gains)
        for voter, report in enumerate(reports)
        for gains in lies.ways(
            0,
            report,
            lies.table.at(profile).lottery,
            smaller.at(Profile(reports[:voter] + reports[voter + 1 :])).lottery,
        )
    )


def is_not_anonymous(lies: Lies, profile: Profile) -> bool:
    market = lies.table.market
    first = (market.k or market.n // 2) if market.problem == "two-sided" else market.n
    for a, b in (pair for pair in all_subsets(range(market.n)) if len(pair) == 2):
        agents = _swapped(range(market.n), a, b)
        options = range(market.width) if market.definition.has_items else agents
        priorities = tuple(tuple(agents[x] for x in order) for order in profile.priorities)
        other = profile._replace(priorities=priorities)
        if (a < first) == (b < first) and _is_unlike(lies.table, profile, other, agents, options):
            return True
    return False


def is_not_neutral(lies: Lies, profile: Profile) -> bool:
    market = lies.table.market
    for a, b in (pair for pair in all_subsets(range(market.width)) if len(pair) == 2):
        inputs = (_swapped(each, a, b) if each else () for each in profile[1:])
        other, options = Profile(profile.reports, *inputs), _swapped(range(market.width), a, b)
        if _is_unlike(lies.table, profile, other, range(market.n), options):
            return True
    return False


def _swapped(entries: Sequence[Any], a: int, b: int) -> tuple[Any, ...]:
    return tuple(entries[b if at == a else a if at == b else at] for at in range(len(entries)))


def _is_unlike(
    table: Table, profile: Profile, inputs: Profile, agents: Sequence[int], options: Sequence[int]
) -> bool:
    """Whether the swapped reports, with these other inputs, fail to give the swapped result."""
    rename: Callable[[Report], Report] = {
        "scores": lambda report: tuple(report[option] for option in options),
        "approval": lambda report: tuple(sorted(options[option] for option in report)),
        "tied": lambda report: tuple(tuple(sorted(options[o] for o in tier)) for tier in report),
    }.get(table.market.kind, lambda report: tuple(options[option] for option in report))
    other = inputs._replace(reports=tuple(rename(profile.reports[agent]) for agent in agents))
    if other not in _valid(table):
        return False

    def swapped(shares: tuple[Share, ...]) -> tuple[Share, ...]:
        return tuple(tuple(shares[agent][option] for option in options) for agent in agents)

    before, after = (table.at(each).lottery for each in (profile, other))
    if table.returns == "set" and not table.has_draws:
        return set(map(swapped, before.possible)) != set(after.possible)
    return swapped(before.shares) != after.shares
