"""The search for a rule, or for a few profiles on which none works.

It tries ever larger samples of the profiles, and at last all of them. Its effort is counted and
its draws are seeded, so it gives the same answer on any machine.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

from auditor.claims.axioms.anonymous import Anonymous
from auditor.claims.registry import CLAIMS
from auditor.claims.specification import Specification
from auditor.designs.encoding import Encoding, in_order
from auditor.designs.judge import Judge
from auditor.designs.samples import Grid, count_of, profiles_in, random_grid, round_trip, star
from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import Undecided
from auditor.verdicts.impossibility import A_BUG

#: A rule is looked for only if it has at most so many profiles to choose on.
MOST_PROFILES = 200_000
_LARGEST_SAMPLE = 20_000
_GROWTH = 1.3
#: Once a sample is this much smaller than the whole, the whole comes next.
_LAST_LEAP = 16
_LEAST_TURN = 2_000
#: What is spent on doing without each property, and then on a shorter proof.
_EFFORT_TO_SIMPLIFY = 80_000
_FEW_CHOICES = 30_000
_FEW_PROFILES = 4


@dataclass(frozen=True)
class Table:
    """A rule. If it is `unordered`, only the profiles whose reports are sorted are listed."""

    outcomes: dict[Rankings, Outcome]
    unordered: bool


@dataclass(frozen=True)
class Clash:
    """No choice of outcomes on these profiles has these properties, and none can be dropped."""

    properties: tuple[str, ...]
    profiles: tuple[Rankings, ...]
    #: Whether the search has found a rule for each smaller set of these properties.
    is_least: bool = False


def is_unordered(wanted: Specification) -> bool:
    """Whether the rule, and all that is asked of it, pay no heed to the order of the voters."""
    market, names = wanted.main, wanted.makers.keys()
    is_plain = market.traits.is_public and market.traits.ranks_everything and not market.inputs
    is_even = wanted.question.liars is None and names <= CLAIMS.keys()
    return is_plain and is_even and Anonymous.name in names


def _count(wanted: Specification) -> float:
    """On how many profiles a rule must choose."""
    if wanted.main.n > 100 or wanted.main.width > 100:
        return math.inf
    counts = ([space.count for space in market.spaces] for market in wanted.claims)
    return sum(count_of(each, is_unordered(wanted)) for each in counts)


def why_not_listed(wanted: Specification) -> str | None:
    if (count := _count(wanted)) <= MOST_PROFILES:
        return None
    many = f"{count:,}" if count < 10**12 else "over a trillion"
    return f"a rule would have to list {many} profiles, and the limit is {MOST_PROFILES:,}"


def simplest_answers(wanted: Specification, tell: Callable[[str], None]) -> Iterator[Table | Clash]:
    """A rule, or else the first clash and then the simplest that a little more effort finds."""
    search = Search(wanted, tell)
    yield (first := search.first())
    if not isinstance(best := first, Clash):
        return
    is_least = True
    for name in reversed(best.properties):
        if not (rest := [each for each in best.properties if each != name]):
            break
        tell(f"a clash on {len(best.profiles):,} profiles; trying without {name}")
        fewer = Search(less := wanted.with_only(rest), lambda _: None)
        if _count(less) * len(wanted.outcomes(best.profiles[0])) > _FEW_CHOICES:
            fewer.limit = _EFFORT_TO_SIMPLIFY
        found = fewer.clash_in(list(best.profiles)) or fewer.next()
        if isinstance(found, Clash):
            best, search = found, fewer
        is_least &= found is not None
    search.limit = search.judge.effort + _EFFORT_TO_SIMPLIFY
    while len(best.profiles) > _FEW_PROFILES and isinstance(found := search.next(), Clash):
        best = min(best, found, key=lambda clash: len(clash.profiles))
    yield replace(best, is_least=is_least or len(best.properties) == 1)


class Search:
    def __init__(self, wanted: Specification, tell: Callable[[str], None]) -> None:
        self._wanted, self._tell, self.judge = wanted, tell, Judge(wanted)
        self._unordered, self._stream = is_unordered(wanted), Random(0)
        #: The effort at which `next` gives up.
        self.limit = math.inf
        self._turns = self._each_turn()

    def first(self) -> Table | Clash:
        return next(filter(None, self._turns))

    def next(self) -> Table | Clash | None:
        """A rule or another clash, unless the limit is reached first."""
        while self.judge.effort < self.limit:
            if found := next(self._turns):
                return found
        return None

    def _each_turn(self) -> Iterator[Table | Clash | None]:
        """Small samples and grids take turns, with the same effort."""
        wanted, judge, stream = self._wanted, self.judge, self._stream
        whole, about, spent, tried = _count(wanted), 8.0, 0, 0
        while whole > MOST_PROFILES or about * _LAST_LEAP <= whole or not tried:
            self._tell(f"no clash on {tried:,} profiles" if tried else "")
            enough = judge.effort + max(spent, _LEAST_TURN)
            while judge.effort < enough:
                tried, judge.effort = tried + 1, judge.effort + 1
                found = star(judge, wanted.main.random_profile(stream))
                yield self.clash_in(found) if found else None
                found = None if tried % 2 else round_trip(judge, stream)
                yield self.clash_in(found) if found else None
            before = judge.effort
            profiles = self._in(random_grid(wanted.main, round(about), self._unordered, stream))
            clash = self._solved(Encoding(judge, profiles, self._unordered), profiles)
            spent, tried = judge.effort - before, tried + len(profiles)
            about *= 1 if clash or about > _LARGEST_SAMPLE else _GROWTH
            yield clash
        self._tell(f"no clash on {tried:,} profiles; choosing on all {whole:,}")
        profiles = self._in([space.listed for space in wanted.main.spaces])
        judge.effort += 10 * len(profiles) * len(judge.valid(profiles[0]))
        yield None  # so that a search with a limit stops before this work, and not after it
        encoding = Encoding(judge, profiles, self._unordered)
        while clash := self._solved(encoding, profiles):
            yield clash
        chosen = encoding.choice(profiles).items()
        yield Table({profile: judge.outcomes[at] for profile, at in chosen}, self._unordered)

    def _in(self, grid: Grid) -> list[Rankings]:
        """Its profiles, at each size that the claims are about."""
        n = self._wanted.main.n
        grids = ([*grid[: market.n], *grid[n:]] for market in self._wanted.claims)
        return [profile for each in grids for profile in profiles_in(each, self._unordered)]

    def _solved(self, encoding: Encoding, profiles: list[Rankings]) -> Clash | None:
        profiles.sort(key=lambda _: self._stream.random())  # each order gives another core
        self.judge.effort += len(profiles)
        if not (core := encoding.clash(profiles, may_grow=True)):
            return None
        if clash := self.clash_in(self._in_orders(core) if self._unordered else core):
            return clash
        raise Undecided(f"the solver saw a clash, and then did not; {A_BUG}")

    def clash_in(self, profiles: list[Rankings]) -> Clash | None:
        encoding = Encoding(self.judge, profiles)
        if not (core := encoding.clash(profiles)):
            return None
        return Clash(tuple(self._wanted.makers), tuple(Encoding(self.judge, core).minimal(core)))

    def _in_orders(self, core: Sequence[Rankings]) -> list[Rankings]:
        """A proof must lead from each order of the voters to the next, by one swap at a time."""
        core = Encoding(self.judge, core, unordered=True).minimal(core)
        reports, known = sorted({report for each in core for report in each}), set(core)
        placed, found = dict[Rankings, Rankings](), list[Rankings]()
        for start in sorted(core, key=len, reverse=True):
            pending = [] if start in placed else [placed.setdefault(start, start)]
            for profile in pending:
                for other, _ in self.judge.links(profile, lambda _: reports, len(profile)):
                    if (key := in_order(other)) in placed:
                        found += _swaps(other, placed[key]) if key != in_order(profile) else []
                        found += _swaps(other, profile) if key == in_order(profile) else []
                    elif key in known:
                        pending.append(placed.setdefault(key, other))
        return list(dict.fromkeys([*placed.values(), *found]))


def _swaps(start: Rankings, end: Rankings) -> Iterator[Rankings]:
    now = list(start)
    for at, wanted in enumerate(end):
        if now[at] != wanted:
            yield tuple(now)
            other = next(i for i in range(at, len(now)) if now[i] == wanted != end[i])
            now[at], now[other] = wanted, now[at]
