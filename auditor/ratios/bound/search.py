"""The three questions: one profile, the worst profile, and the best truthful mechanism.

Each yields what is known so far, ever tighter, and raises `Undecided` if it cannot go on.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from auditor.designs.search import Table
from auditor.evidence.kinds import Argument
from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import Undecided, UsageError
from auditor.model.market import Market
from auditor.model.problems import is_built_in
from auditor.model.valid_outcomes import MOST_OUTCOMES
from auditor.model.weights import Lottery, Model
from auditor.ratios.bound import menus
from auditor.ratios.bound.adversary import Arena
from auditor.ratios.bound.game import Board, Game, GameStanding, Mix, without_draws
from auditor.ratios.bound.orbits import Orbits
from auditor.ratios.bound.screen import Screen
from auditor.ratios.weightings import Threat

# Past these a search would take hours, or more memory than a laptop has.
MOST_ROWS = 100_000
MOST_ROWS_IN_A_ROUND = 30_000_000
MOST_PROFILES = 12_000_000
MOST_PROFILES_IF_TRUTHFUL = 500_000
MOST_GAMES = 100_000
MOST_CHANCES = 10_000


@dataclass(frozen=True)
class BoundSoFar:
    at_least: Fraction | float = Fraction(1)
    at_most: Fraction | float = math.inf
    threats: list[Threat] = field(default_factory=list)
    #: Against a rule without draws, the outcome that each threat is an answer to.
    answered: Sequence[Outcome] = ()
    #: The hardest profile so far.
    profile: Rankings | None = None
    #: The best lottery for that profile or, among truthful mechanisms, one for each orbit.
    lotteries: dict[Rankings, Lottery] = field(default_factory=dict)
    #: Whether the threats hold only against truthful mechanisms, and under a random renaming.
    by_incentives: bool = False
    progress: str = ""
    #: Among truthful rules without draws: why none is below `at_least`, and one with its ratio.
    argument: Argument | None = None
    rule: tuple[Table, Fraction | float] | None = None

    def raised(
        self, standing: GameStanding, menu: menus.Menu, by_incentives: bool = False
    ) -> "BoundSoFar":
        if standing.at_least <= self.at_least:
            return self
        _, likeliest, _ = max(standing.threats, key=lambda threat: threat[0])
        return replace(
            self,
            at_least=standing.at_least,
            threats=standing.threats,
            answered=[menu[edges] for edges in standing.answered],
            profile=likeliest,
            by_incentives=by_incentives,
        )

    def lowered(self, standing: GameStanding, menu: menus.Menu) -> "BoundSoFar":
        if standing.at_most >= self.at_most:
            return self
        return replace(self, at_most=standing.at_most, lotteries=_lotteries(standing.mixes, menu))


def _lotteries(mixes: dict[Rankings, Mix], menu: menus.Menu) -> dict[Rankings, Lottery]:
    return {profile: {menu[edges]: p for edges, p in mix.items()} for profile, mix in mixes.items()}


def _lengths(market: Market) -> list[int]:
    """How long each ranking is. This takes no memory, unlike the market's own tables."""
    return [len(list(market.problem.options(agent, market.size))) for agent in range(market.n)]


def arena_of(market: Market, model: Model) -> Arena:
    lengths = _lengths(market)
    triangles = sum(math.comb(length, 2) for length in lengths) if model.metric else 0
    rows = sum(lengths) + triangles
    if rows > MOST_ROWS:
        limit = f"more than the limit of {MOST_ROWS:,}"
        raise Undecided(f"the weights obey about {rows:,} inequalities, {limit}")
    most = min(MOST_OUTCOMES, MOST_ROWS_IN_A_ROUND // max(rows, 1))
    return Arena(market, menus.listed(market, most), model)


def _check_profiles(market: Market, most: int) -> None:
    digits = sum(math.lgamma(length + 1) for length in _lengths(market)) / math.log(10)
    if digits >= 30 or market.profiles > most:
        count = f"{market.profiles:,}" if digits < 30 else f"about 10^{digits:.0f}"
        limit = f"more than the limit of {most:,}"
        raise Undecided(f"there are {count} profiles, {limit}; lower -n, or give one in a file")


def _played(
    arena: Arena, profile: Rankings, draws: bool, anytime: bool = False
) -> Iterable[GameStanding]:
    if not draws:
        return [without_draws(arena, profile)]
    return Game(arena, Board.of(profile, arena)).play(anytime=anytime)


def one_profile(
    market: Market, model: Model, profile: Rankings, draws: bool = True
) -> Iterator[BoundSoFar]:
    yield (known := BoundSoFar(profile=profile))
    arena = arena_of(market, model)
    # Where some weighting without ties fits, every other one is a limit of such weightings.
    if not model.ties and arena.needs_ties(profile):
        raise UsageError("these rankings form a cycle, so only weights with ties fit them")
    for standing in _played(arena, profile, draws, anytime=True):
        yield (known := known.raised(standing, arena.menu).lowered(standing, arena.menu))


def worst_profile(market: Market, model: Model, draws: bool) -> Iterator[BoundSoFar]:
    _check_profiles(market, MOST_PROFILES)
    yield from _worst(arena_of(market, model), None, draws)


def _worst(arena: Arena, orbits: Orbits | None, draws: bool = True) -> Iterator[BoundSoFar]:
    """The upper end is that of the best lottery that reads no ranking, until all are covered."""
    *_, blind = _played(arena, (), draws)
    yield (known := BoundSoFar(at_most=blind.at_most))
    # A cycle forces its edges to tie. Breaking those ties by edge number gives a profile with no
    # cycle that all the same weightings fit, so a profile with a cycle is never the only worst.
    firsts = (orbits or Orbits(arena.market, arena.menu)).profiles
    if len(firsts) > MOST_GAMES:
        limit = f"more than the limit of {MOST_GAMES:,}"
        raise Undecided(f"there are {len(firsts):,} profiles up to symmetry, {limit}; lower -n")
    profiles = [profile for profile in firsts if not arena.needs_ties(profile)]
    screen = Screen(arena)
    for done, profile in enumerate(profiles, 1):
        if not screen.passes(profile, known.at_least):
            *_, standing = _played(arena, profile, draws)
            for mix in standing.mixes.values():
                screen.keep(mix)
            if known.profile is None or standing.at_least > known.at_least:
                lotteries = _lotteries(standing.mixes, arena.menu)
                known = replace(
                    known.raised(standing, arena.menu), profile=profile, lotteries=lotteries
                )
        if known.at_least == known.at_most:
            break
        yield replace(known, progress=f"{done:,} of {len(profiles):,} kinds of profile covered")
    yield replace(known, at_most=known.at_least)


def check_all_are_served(arena: Arena) -> None:
    """Otherwise an agent would lie to get fewer partners, which the incentive rows do not see."""
    market = arena.market
    if len({tuple(map(len, market.partners(each))) for each in arena.menu.values()}) > 1:
        raise UsageError(
            f"--truthful has no meaning for costs here ({market.size_text}): someone can go "
            "unserved, which costs nothing, and so would lie to be left out"
        )


def best_truthful(market: Market, model: Model) -> Iterator[BoundSoFar]:
    if is_cost := market.measure.is_cost:
        check_all_are_served(arena_of(market, model))
    _check_profiles(market, MOST_PROFILES_IF_TRUTHFUL)
    arena = arena_of(market, model)
    menu = arena.menu if is_cost else menus.with_lesser(market, arena.menu)
    orbits = Orbits(market, menu)
    if len(orbits.profiles) * len(menu) > MOST_CHANCES:
        raise Undecided(
            f"{len(orbits.profiles):,} profiles up to symmetry, with {len(menu):,} outcomes each, "
            f"are more than the limit of {MOST_CHANCES:,} chances; lower -n, or drop --truthful"
        )
    # A lottery that reads no ranking is truthful, so that upper end holds here too.
    search = _worst(arena, orbits)
    yield (known := next(search))
    blind = known.at_most
    for found in search:
        yield (known := replace(found, at_most=blind, lotteries={}))
    known = replace(known, progress="")
    if known.at_least == math.inf:
        return
    board = orbits.truthful_board(arena, model.ties)
    # The built-in problems have no valid outcome outside `menu`. Another problem may have, so
    # what holds for `menu` bounds its mechanisms from above only.
    wider = menu if is_cost or is_built_in(market.problem) else menus.relaxed(menu)
    reached = replace(known, at_most=math.inf)
    for standing in Game(arena, board, menu).play(known.at_least):
        reached = reached.lowered(standing, menu)
        known = known.raised(standing, menu, True) if len(wider) == len(menu) else known
        if reached.at_most <= blind:
            known = replace(known, at_most=reached.at_most, lotteries=reached.lotteries)
        yield known
    if known.at_least < known.at_most:
        for standing in Game(arena, board, wider).play(known.at_least):
            yield (known := known.raised(standing, wider, True))
    if known.at_least < known.at_most:
        raise Undecided(
            f"{known.at_most} is the best over the outcomes that {market.problem.name} lists, but "
            "a valid outcome that it leaves out might let a truthful mechanism do better"
        )
