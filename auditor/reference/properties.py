"""Each property, as a test of one profile."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import z3

from auditor.model.signatures import parameters_of
from auditor.reference import axioms
from auditor.reference.lies import Lies, Options
from auditor.reference.listing import all_subsets
from auditor.reference.market import Profile, Share, minus
from auditor.reference.problems import Outcome
from auditor.reference.table import Lottery, Table
from auditor.reference.values import Gains, Known, number, worth

Property = str | Callable[..., object]


def failing(table: Table, claim: Property = "truthful", **options: Any) -> Iterator[Profile]:
    """The profiles on which a property fails. It is a name, or a user's function."""
    lies = Lies(table, Options(**options))
    if isinstance(claim, str):
        return (profile for profile in table.profiles if _FAILS[claim](lies, profile))
    return (profile for profile in table.profiles if _users_fails(claim, table, profile))


def fails(table: Table, profile: Profile, known: Known, claim: str, **options: Any) -> bool:
    """Whether a property fails on one profile, by the values that the agents really have."""
    return _FAILS[claim](Lies(table, Options(**options), known), profile)


def _possible(lies: Lies, profile: Profile) -> tuple[tuple[Share, ...], ...]:
    return lies.table.at(profile).lottery.possible


def _only(option: int, lies: Lies) -> Share:
    return tuple(int(each == option) for each in range(lies.table.market.width))


def _prefers(lies: Lies, profile: Profile, agent: int, new: Share, old: Share) -> bool:
    return lies.own.better(agent, profile.reports[agent], new, old)


def _all_gain(lies: Lies, profile: Profile, gains: Gains) -> bool:
    truths = tuple(enumerate(profile.reports))
    if lies.all_truthful:
        return lies.values.possible(truths, gains)
    return all(
        any(change) and lies.own.possible((truths[a],), ((a, change),)) for a, change in gains
    )


def _manipulable(lies: Lies, profile: Profile) -> bool:
    return bool(lies.gainers(profile))


def _irrational(lies: Lies, profile: Profile) -> bool:
    return lies.table.market.kind in ("short", "approval") and any(
        chance and option not in report
        for report, share in zip(
            profile.reports, lies.table.at(profile).lottery.shares, strict=True
        )
        for option, chance in enumerate(share)
    )


def _unstable(lies: Lies, profile: Profile) -> bool:
    market = lies.table.market

    def admits(shares: tuple[Share, ...], school: int, student: int) -> bool:
        held = [other for other in range(market.n) if shares[other][school]]
        place = profile.priorities[school].index
        return len(held) < profile.capacities[school] or any(
            place(student) < place(s) for s in held
        )

    def blocks(shares: tuple[Share, ...], agent: int, option: int) -> bool:
        pairs = [(agent, option)] if profile.priorities else [(agent, option), (option, agent)]
        gains = tuple((a, minus(_only(b, lies), shares[a])) for a, b in pairs)
        is_welcome = not profile.priorities or admits(shares, option, agent)
        return is_welcome and _all_gain(lies, profile, gains)

    return _irrational(lies, profile) or any(
        blocks(shares, agent, option)
        for shares in _possible(lies, profile)
        for agent in range(market.n)
        for option in market.options[agent]
    )


def _inefficient(lies: Lies, profile: Profile) -> bool:
    market, agents = lies.table.market, range(lies.table.market.n)
    rivals = list(map(market.shares, market.outcomes(profile)))
    if lies.options.notion == "expectation" or lies.table.returns == "chances":
        return _a_lottery_is_better(lies, profile, rivals)
    return any(
        not any(_prefers(lies, profile, a, shares[a], other[a]) for a in agents)
        and any(_all_gain(lies, profile, ((a, minus(other[a], shares[a])),)) for a in agents)
        for other in rivals
        for shares in _possible(lies, profile)
    )


def _a_lottery_is_better(lies: Lies, profile: Profile, rivals: list[tuple[Share, ...]]) -> bool:
    own, chances = lies.table.at(profile).lottery.shares, z3.RealVector("p", len(rivals))

    def gain(agent: int, values: Any) -> Any:
        worths = (number(worth(minus(rival[agent], own[agent]), values)) for rival in rivals)
        return z3.Sum([each * chance for each, chance in zip(worths, chances, strict=True)])

    corners = [
        (agent, values)
        for agent, report in enumerate(profile.reports)
        for values in lies.own.corners(agent, report)
    ]
    gains = [gain(*corner) for corner in corners]
    wanted = [z3.Sum(chances) == 1, *(each >= 0 for each in (*chances, *gains))]
    if not lies.own.satisfiable([*wanted, z3.Sum(gains) > 0]):
        return False
    if not lies.all_truthful:
        return True
    # Nobody loses, so a gain under any weights that fit is one under all that tie as few.
    fit = [lies.values.fit(*truth) for truth in enumerate(profile.reports)]
    return any(
        lies.own.satisfiable([*wanted, each > 0])
        and lies.values.satisfiable([*fit, _parts(lies, *corner)])
        for corner, each in zip(corners, gains, strict=True)
    )


def _parts(lies: Lies, agent: int, corner: Any) -> Any:
    """That the agent's weights differ wherever these values do, with nothing worth 0."""
    weight, value = {-1: 0, **lies.values.value[agent]}, {-1: 0, **corner}
    return z3.And([weight[a] > weight[b] for a in value for b in value if value[a] > value[b]])


def _envious(lies: Lies, profile: Profile) -> bool:
    entry = lies.table.at(profile)
    lotteries: list[Lottery] = [entry.lottery] if lies.averaged else [run for _, run in entry.runs]
    return any(
        _prefers(lies, profile, agent, other, own)
        for lottery in lotteries
        for agent, own in enumerate(lottery.shares)
        for other in lottery.shares
    )


def _envious_beyond_one(lies: Lies, profile: Profile) -> bool:
    """Envy that is left whichever item leaves either share."""

    def without_one(share: Share) -> list[Share]:
        return [minus(share, _only(item, lies)) for item, held in enumerate(share) if held]

    def envies(agent: int, own: Share, other: Share) -> bool:
        pairs = [(other, own), *((rest, own) for rest in without_one(other))]
        pairs += [(other, rest) for rest in without_one(own)]
        gains = tuple((agent, minus(*pair)) for pair in pairs)
        return lies.own.possible(((agent, profile.reports[agent]),), gains)

    return any(
        envies(agent, own, shares[other])
        for shares in _possible(lies, profile)
        for agent, own in enumerate(shares)
        for other in range(len(shares))
        if other != agent
    )


def _bossy(lies: Lies, profile: Profile) -> bool:
    return any(
        old.shares[agent] == new.shares[agent] and old.shares != new.shares
        for agent in lies.liars
        for lying in lies.menu(profile, (agent,))
        for old, new in lies.compared(lies.table.at(profile), lying)
    )


def _passes_over_condorcet(lies: Lies, profile: Profile) -> bool:
    market = lies.table.market
    candidates = market.options[0]

    def votes(a: int, b: int) -> int:
        voters = range(market.n)
        return sum(_prefers(lies, profile, v, _only(a, lies), _only(b, lies)) for v in voters)

    return any(
        lies.table.at(profile).lottery.shares[0][a] != 1
        for a in candidates
        if all(votes(a, b) > votes(b, a) for b in candidates if b != a)
    )


def _leaves_a_group_out(lies: Lies, profile: Profile) -> bool:
    market, ballots = lies.table.market, profile.reports
    return any(
        len(group) >= Fraction(market.n, sum(members))
        and any(all(candidate in ballots[v] for v in group) for candidate in market.options[0])
        and not any(members[candidate] for v in group for candidate in ballots[v])
        for members, *_ in _possible(lies, profile)
        for group in all_subsets(range(market.n))
    )


def _users_fails(test: Callable[..., object], table: Table, profile: Profile) -> bool:
    def holds(outcome: Outcome) -> object:
        offered, names = table.market.keywords(profile), parameters_of(test)
        named = {name: value for name, value in offered.items() if name in names}
        return test(table.market.prefs(profile), outcome, **named)

    return not all(holds(outcome) for outcome, _ in table.at(profile).lottery.chances)


_FAILS: dict[str, Callable[[Lies, Profile], bool]] = {
    "truthful": _manipulable,
    "rational": _irrational,
    "stable": _unstable,
    "efficient": _inefficient,
    "envy-free": _envious,
    "ef1": _envious_beyond_one,
    "non-bossy": _bossy,
    "condorcet": _passes_over_condorcet,
    "represented": _leaves_a_group_out,
    "monotone": axioms.is_not_monotone,
    "participation": axioms.rewards_absence,
    "anonymous": axioms.is_not_anonymous,
    "neutral": axioms.is_not_neutral,
}
