"""The search that solves one linear program for each case and optimum. It serves any measure.

Every task starts from the same goal, so what is found does not depend on the number of workers.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from auditor.model.calls import Outcome
from auditor.model.errors import NeedsPlainLists, NotSearched, Stopped, Undecided
from auditor.model.exact import frozen
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.exactly import Sums, Weigher, ordered
from auditor.ratios.ratio.instances import BadInstance
from auditor.ratios.ratio.listing import Case, Leaves, Profiles
from auditor.ratios.ratio.rounds import LocalSearches
from auditor.ratios.ratio.standing import RatioStanding
from auditor.ratios.ratio.witness import without_ties
from auditor.ratios.worst_weights import Worst, WorstWeights
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.rule import Rule
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.pool import isolated
from auditor.search.profiles import AllProfiles, count_text
from auditor.search.route import FEW_PROFILES, Route, UsesTable, route_for
from auditor.search.runs import InputMode
from auditor.search.table import Table
from auditor.search.tuning import TUNING
from auditor.search.walk import Part, covered_text

_MOST_PROFILES = 12_000_000
_MOST_NODES = 40
_PROGRAMS_PER_TASK = 2_000
# A scan that has taken this share of its time waits for further local searches.
_SLOW = 1 / 3
_MOST_EDGES_TO_TIDY = 40
# Any margin would do: a program gives the least share, and only one that equals the goal is kept.
_MARGIN = Fraction(1, 16)

_Scanned = tuple[BadInstance | None, list[Part]]


class Scan:
    def __init__(
        self,
        standing: RatioStanding,
        mode: InputMode,
        profiles: AllProfiles,
        table: Callable[[], Table],
    ) -> None:
        self._standing, self._mode, self._profiles = standing, mode, profiles
        self._rule, self._edges = standing.rule, standing.edges
        self._supervisor, self._table = standing.supervisor, table

    def run(self, searches: LocalSearches) -> None:
        """Raises `Undecided`, and the standing then holds whatever was reached."""
        standing, supervisor, mode = self._standing, self._supervisor, self._mode
        route = route_for(self._rule, mode, self._profiles, supervisor, bool(mode.plain))
        if route.uses_table and not mode.plain:
            raise UsesTable(f"{route.line or 'it'} reads most of each profile")
        searches.begin(is_brief=self._profiles.has_at_most(FEW_PROFILES))
        if standing.broken or (standing.settled and self._edges.model.ties):
            return self._tidy()
        try:
            job = self._job(route)
        except (Stopped, NotSearched):
            raise
        except Undecided as why:
            searches.go_on()
            raise Undecided(f"{why}, so only a search for a bad instance was made") from None
        if not standing.settled:
            first, found = standing.worst, self._scan(job, searches)
            # What was offered on the way depends on timing, so it is kept only if it is worse.
            standing.worst, offered = found or first, standing.worst
            if not standing.broken:
                standing.offer(offered)
            if not standing.broken:
                standing.share = found.share if found else job.goal
        if standing.claim is not None or self._edges.model.ties:
            return self._tidy()
        standing.show("the ties still to be looked at")
        found = isolated(lambda: without_ties(self._edges, standing.worst), supervisor)
        found = found or self._scan(replace(job, goal=standing.goal, untied=True), None)
        standing.worst, standing.untied = found or standing.worst, found is not None

    def _job(self, route: Route) -> "_Job":
        """Raises `Undecided` if there can be no proof."""
        rule, edges, standing = self._rule, self._edges, self._standing
        profiles, supervisor = self._profiles, self._supervisor
        if forecast := route.out_of_reach(profiles, supervisor):
            raise Undecided(forecast)
        if route.uses_table and not profiles.has_at_most(_MOST_PROFILES):
            raise Undecided(f"there are {count_text(profiles)} profiles, too many to weigh")
        if not route.uses_table and rule.market.nodes > _MOST_NODES:
            raise Undecided(f"a proof takes at most {_MOST_NODES} agents and items")
        optima = isolated(edges.optima, supervisor)
        cases: Leaves | Profiles = Leaves(rule, self._mode, edges)
        if route.uses_table:
            table = self._table()
            standing.show("every profile run")
            cases = isolated(lambda: Profiles(table, edges, optima), supervisor)
        return _Job(rule, edges, cases, optima, standing.goal, standing.claim, self._mode)

    def _scan(self, job: "_Job", searches: LocalSearches | None) -> BadInstance | None:
        """The first of the worst instances below the goal, or the first that is all we need."""
        standing, supervisor, market = self._standing, self._supervisor, self._rule.market
        how = self._mode, self._rule.floats, job.most, job.goal, job.untied
        key = f"scan {market.n} {market.params} {type(job.cases).__name__} {how}"
        parts, finds = job.cases.parts(job.most), dict[tuple[int, ...], BadInstance]()
        if saved := frozen(supervisor.journal.get(key)):
            parts = [Part(*part) for part in saved[0]]
            finds = {start: BadInstance.from_json(found) for start, found in saved[1]}
        frontier = Frontier[Part, _Scanned](parts, lambda part: part.start)
        slow = time.monotonic() + supervisor.remaining * _SLOW

        def worst() -> list[tuple[tuple[int, ...], BadInstance]]:
            return sorted(finds.items(), key=lambda find: (find[1].share, find[0]))[:1]

        def absorb(part: Part, scanned: _Scanned) -> list[Part] | None:
            found, rest = scanned
            standing.offer(found)
            if standing.broken or job.is_final(found):
                return None
            finds.update({part.start: found} if found else {})
            return rest

        def record() -> None:
            nonlocal searches
            left, kept = frontier.unfinished(), [(at, found.to_json()) for at, found in worst()]
            standing.show(covered_text(left))
            supervisor.journal.put(key, lambda: [left, kept])
            standing.prepare_for_a_timeout()
            if searches and left and time.monotonic() > slow and not standing.broken:
                searches.go_on(supervisor.remaining * _SLOW)
                searches = None

        if last := frontier.drain(job, supervisor, absorb, record):
            return last[0] if job.is_final(last[0]) else None
        return next((found for _, found in worst()), None)

    def _tidy(self) -> None:
        """Take the least weights that do as badly. They are easier to read, and to draw."""
        edges, worst = self._edges, self._standing.worst
        if worst and edges.count <= _MOST_EDGES_TO_TIDY and edges.model.ties:
            sums = Sums.of(edges, *edges.chances(worst.lottery), edges.mask(worst.better))
            rows = sums.within(worst.share) + ordered(edges.profile_pairs(worst.profile))
            weights = isolated(lambda: Weigher(edges).weights(rows), self._supervisor)
            share = Fraction(*edges.sums(*edges.chances(worst.lottery), worst.better, weights))
            self._standing.worst = replace(worst, weights=weights, share=share)


@dataclass(frozen=True)
class _Job:
    rule: Rule
    edges: NumberedEdges
    cases: Leaves | Profiles
    optima: dict[int, Outcome]
    goal: Fraction
    claim: Fraction | None
    mode: InputMode
    #: Whether it looks for weights without ties that have just the goal, which is the least share.
    untied: bool = False

    @property
    def most(self) -> int:
        """How many cases a task has."""
        return TUNING.steps(max(_PROGRAMS_PER_TASK // len(self.optima), 1))

    def is_final(self, found: BadInstance | None) -> bool:
        return found is not None and (self.untied or found.breaks(self.claim) or not found.share)

    def __call__(self, part: Part) -> _Scanned:
        edges, programs = self.edges, WorstWeights(self.edges)
        worst: BadInstance | None = None

        def visit(case: Case) -> bool:
            nonlocal worst
            if not edges.model.ties and edges.levels(edges.pairs(case.orders)) is None:
                return True
            for optimum, better in self.optima.items():
                goal = worst.share if worst else self.goal + _MARGIN * self.untied
                # Inexact floats prove no bound, so it is then enough to look for an instance.
                found = programs.below(goal, *case, optimum, surely=self.mode.margin <= 0)
                if found and self.untied:
                    found = self._untied(case, optimum) if found.share == self.goal else None
                if found and self.is_final(worst := self._instance(case, better, found)):
                    return False
            return True

        rest = self.cases.walk(part, self.most, visit)
        return worst, rest

    def _untied(self, case: Case, optimum: int) -> Worst | None:
        rows = Sums.of(self.edges, case.chances, case.scale, optimum).within(self.goal)
        weights = Weigher(self.edges).untied(self.edges.pairs(case.orders), rows)
        return None if weights is None else Worst(self.goal, weights)

    def _instance(self, case: Case, better: Outcome, found: Worst) -> BadInstance:
        """A whole profile for the weights, with its lottery on real lists."""
        profile = self.edges.completed(case.orders, found.weights)
        drawn = lottery(self.rule, profile)
        bottom, top = self.edges.sums(*self.edges.chances(drawn), better, found.weights)
        if not top or bottom != found.share * top:
            how = "than the assumption says" if self.mode.plain else "on lazy ones"
            raise NeedsPlainLists(f"it gives another lottery {how}")
        return BadInstance(profile, found.weights, drawn, better, found.share)
