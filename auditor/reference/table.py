"""What a function does on each profile, found by calling it on real lists."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from auditor.model.signatures import parameters_of
from auditor.reference.draws import Box, Rng, all_runs, volume
from auditor.reference.market import Market, Profile, Share
from auditor.reference.problems import Outcome

Chances = frozenset[tuple[Outcome, Fraction | int]]


@dataclass(frozen=True, eq=False)
class Lottery:
    #: Each outcome with its chance. Where a function returns `chances`, its matrix is the outcome.
    chances: Chances
    #: The shares in each of those outcomes.
    possible: tuple[tuple[Share, ...], ...]
    #: Each agent's expected share.
    shares: tuple[Share, ...]


@dataclass(frozen=True, eq=False)
class Entry:
    """All that a function does on one profile."""

    runs: tuple[tuple[Box, Lottery], ...]
    lottery: Lottery


class Table:
    def __init__(self, function: Callable[..., Any], market: Market, returns: str = "outcome"):
        self.function, self.market, self.returns = function, market, returns
        self._names = parameters_of(function)
        self.has_draws = "rng" in self._names
        # Equal lotteries and entries are one object each, so they compare by identity.
        self._lottery = cache(self._new_lottery)
        self._entry = cache(self._new_entry)
        self.at = cache(self._call)

    @cached_property
    def profiles(self) -> list[Profile]:
        return list(self.market.profiles())

    def _call(self, profile: Profile) -> Entry:
        def run(rng: Rng) -> Lottery:
            offered = self.market.keywords(profile) | {"rng": rng}
            named = {name: value for name, value in offered.items() if name in self._names}
            returned = self.function(self.market.prefs(profile), **named)
            return self._lottery(_added(self._read(returned, profile)))

        return self._entry(tuple(all_runs(run)))

    def _read(self, returned: Any, profile: Profile) -> list[tuple[Outcome, Fraction | int]]:
        match self.returns:
            case "outcome":
                return [(self.market.read(returned, profile), 1)]
            case "lottery":
                pairs = returned.items() if isinstance(returned, Mapping) else returned
                return [(self.market.read(each, profile), _exact(p)) for each, p in pairs]
            case "set":
                tied = {self.market.read(each, profile) for each in returned}
                return [(each, Fraction(1, len(tied))) for each in tied]
            case "chances":
                return [(tuple(tuple(map(_exact, row)) for row in returned), 1)]
        raise ValueError(f"unknown kind of return: {self.returns}")

    def _new_lottery(self, chances: Chances) -> Lottery:
        if sum(chance for _, chance in chances) != 1:
            raise ValueError(f"the chances do not add up to 1: {dict(chances)}")
        shares = {o: o if self.returns == "chances" else self.market.shares(o) for o, _ in chances}
        expected = tuple(
            tuple(sum(p * shares[o][agent][at] for o, p in chances) for at in range(len(share)))
            for agent, share in enumerate(next(iter(shares.values())))
        )
        return Lottery(chances, tuple(shares.values()), expected)

    def _new_entry(self, runs: tuple[tuple[Box, Lottery], ...]) -> Entry:
        weighed = ((o, volume(box) * p) for box, lottery in runs for o, p in lottery.chances)
        return Entry(runs, self._lottery(_added(weighed)))


def differences(old: Table, new: Table) -> list[Profile]:
    """The profiles on which two functions give other lotteries."""
    return [p for p in old.profiles if old.at(p).lottery.chances != new.at(p).lottery.chances]


def _added(pairs: Iterable[tuple[Outcome, Fraction | int]]) -> Chances:
    total: dict[Outcome, Any] = Counter()
    for outcome, chance in pairs:
        total[outcome] += chance
    return frozenset((outcome, chance) for outcome, chance in total.items() if chance)


def _exact(chance: Any) -> Fraction:
    if not isinstance(chance, float):
        return Fraction(chance)
    near = Fraction(chance).limit_denominator(10_000)
    if abs(near - chance) > 1e-12:
        raise ValueError(f"{chance} is no simple fraction")
    return near
