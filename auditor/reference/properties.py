"""Each property, as a test of one profile."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

from auditor.reference.lies import Lies, Options
from auditor.reference.market import Profile, Share, minus
from auditor.reference.problems import Outcome
from auditor.reference.table import Lottery, Table

Property = str | Callable[..., object]


def failing(table: Table, claim: Property = "truthful", **options: Any) -> Iterator[Profile]:
    """The profiles on which a property fails. It is a name, or a user's function."""
    lies = Lies(table, Options(**options))
    if isinstance(claim, str):
        return (profile for profile in table.profiles if _FAILS[claim](lies, profile))
    return (profile for profile in table.profiles if _users_fails(claim, table, profile))


def _possible(lies: Lies, profile: Profile) -> tuple[tuple[Share, ...], ...]:
    return lies.table.at(profile).lottery.possible


def _only(option: int, lies: Lies) -> Share:
    return tuple(int(each == option) for each in range(lies.table.market.width))


def _prefers(lies: Lies, profile: Profile, agent: int, new: Share, old: Share) -> bool:
    return lies.own.better(agent, profile.reports[agent], new, old)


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

    def wants(shares: tuple[Share, ...], agent: int, option: int) -> bool:
        return _prefers(lies, profile, agent, _only(option, lies), shares[agent])

    def admits(shares: tuple[Share, ...], school: int, student: int) -> bool:
        held = [other for other in range(market.n) if shares[other][school]]
        place = profile.priorities[school].index
        return len(held) < profile.capacities[school] or any(
            place(student) < place(s) for s in held
        )

    agrees = admits if profile.priorities else wants
    return _irrational(lies, profile) or any(
        wants(shares, agent, option) and agrees(shares, option, agent)
        for shares in _possible(lies, profile)
        for agent in range(market.n)
        for option in market.options[agent]
    )


def _inefficient(lies: Lies, profile: Profile) -> bool:
    market = lies.table.market

    def someone_prefers(new: tuple[Share, ...], old: tuple[Share, ...]) -> bool:
        return any(_prefers(lies, profile, a, new[a], old[a]) for a in range(market.n))

    return any(
        not someone_prefers(shares, other) and someone_prefers(other, shares)
        for other in map(market.shares, market.outcomes(profile))
        for shares in _possible(lies, profile)
    )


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
    """Envy that is left without the best item is left without any one item."""

    def envies(agent: int, own: Share, other: Share) -> bool:
        rests = [minus(other, _only(item, lies)) for item, held in enumerate(other) if held]
        gains = tuple((agent, minus(rest, own)) for rest in rests or [other])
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


def _users_fails(test: Callable[..., object], table: Table, profile: Profile) -> bool:
    def holds(outcome: Outcome) -> object:
        offered, names = table.market.keywords(profile), inspect.signature(test).parameters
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
}
