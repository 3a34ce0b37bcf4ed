"""The search engine: it hands out the tasks of each stage, and keeps the standing up to date."""

import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from auditor.model.errors import FEW, NeedsPlainLists, Undecided
from auditor.ratios.ratio.cases import Planner, ProofPlan
from auditor.ratios.ratio.envelopes import envelope_share
from auditor.ratios.ratio.growth import agrees, assembled
from auditor.ratios.ratio.instances import BadInstance
from auditor.ratios.ratio.open_regions import Regions
from auditor.ratios.ratio.regions import Brancher, Region, loose_share
from auditor.ratios.ratio.standing import RatioStanding
from auditor.ratios.ratio.survey import LocalSearch, Survey
from auditor.ratios.ratio.witness import First, instance_of, without_ties
from auditor.runtime.workers.pool import isolated, pool_for
from auditor.search.profiles import AllProfiles
from auditor.search.runs import InputMode
from auditor.search.table import table_of

_MOST_FURTHER_SEARCHES = 48
# Branching that takes longer than this many seconds waits for further local searches.
_QUICK = 4.0

Narrowing = tuple[int, list[Region], Fraction]  # the task's number, its regions and the goal
Narrowed = tuple[list[Region], Region | None, BadInstance | None]


class RatioSearch:
    def __init__(
        self,
        standing: RatioStanding,
        mode: InputMode,
        local_search: LocalSearch,
        tabled: bool = False,
    ) -> None:
        """If `tabled`, no upper bound is given until every profile has been run on real lists."""
        self._tabled = tabled
        self._standing = standing
        self._mode = mode
        self._local_search = local_search
        self._supervisor = standing.supervisor
        market = standing.rule.market
        self._key = f"{market.n} {market.params} {mode} {standing.rule.floats} {standing.claim}"
        self._saved = self._supervisor.journal.get(self._key) or {}
        self._survey = Survey.from_json(self._saved["survey"]) if self._saved else Survey()
        if self._saved:
            standing.offer(BadInstance.from_json(self._saved["worst"]))
            standing.share = Fraction(self._saved["share"])
        self._regions: Regions | None = None
        #: Where branching found the worst instance.
        self._known: Region | None = None

    def run(self) -> None:
        """Raises `Stopped`, and the standing then holds whatever was reached."""
        standing = self._standing
        self._go_on(lambda: standing.settled or self._survey.complete)
        if not standing.settled:
            self._narrow()
        if standing.broken or standing.claim is None:
            standing.worst = self._canonical()
        if standing.claim is None and not standing.edges.model.ties:
            standing.show("the ties still to be looked at")
            found = isolated(lambda: without_ties(standing.edges, standing.worst), self._supervisor)
            found = found or self._first(untied=True)
            standing.worst, standing.untied = found or standing.worst, found is not None

    def _record(self) -> None:
        standing, regions = self._standing, self._regions

        def state() -> Any:
            return {
                "survey": self._survey.to_json(),
                "regions": self._saved.get("regions") if regions is None else regions.to_json(),
                "worst": standing.worst and standing.worst.to_json(),
                "share": str(standing.share),
            }

        self._supervisor.journal.put(self._key, state)
        standing.prepare_for_a_timeout()

    def _go_on(self, enough: Callable[[], bool]) -> None:
        if not enough():
            self._survey.go_on(self._standing, self._mode, self._local_search, enough, self._record)

    def _has_the_instance(self) -> bool:
        """Whether the local searches have an instance as good as any for the file."""
        standing, worst = self._standing, self._survey.worst
        assert worst is not None
        return worst.breaks(standing.claim) or (standing.proved and worst.share == standing.goal)

    def _more_local_searches(self) -> None:
        """Their number is fixed, so when they are made has no bearing on what is stored."""
        most = min(self._standing.edges.count**2 // 30, _MOST_FURTHER_SEARCHES)
        self._go_on(lambda: self._has_the_instance() or self._survey.since >= most)

    def _canonical(self) -> BadInstance | None:
        self._more_local_searches()
        if self._has_the_instance():
            return self._survey.worst
        self._standing.show("the first such instance still to be found")
        return self._first(untied=False)

    @cached_property
    def _plan(self) -> ProofPlan:
        edges, survey = self._standing.edges, self._survey
        self._go_on(lambda: survey.complete)
        rule, table = self._standing.rule, None
        if self._tabled:
            real = replace(self._mode, plain=FEW)
            table = table_of(rule, real, AllProfiles(rule.market), self._supervisor)
        self._standing.show("every run made")

        def plan() -> ProofPlan:
            root = assembled(survey.diagram, survey.pieces)
            if table and not agrees(edges, survey.diagram, root, table):
                raise NeedsPlainLists("it gives another lottery on lazy ones")
            return Planner(edges, survey.diagram).exact(root)

        try:
            return isolated(plan, self._supervisor)
        except Undecided:  # a size that is too large to prove can still be refuted
            self._more_local_searches()
            raise

    def _narrow(self) -> None:
        standing, plan, jobs = self._standing, self._plan, self._supervisor.jobs
        rule, brancher = standing.rule, Brancher(standing.edges, plan)
        regions = self._regions = Regions(plan, self._saved.get("regions"))
        slow, loosened, enveloped = time.monotonic() + _QUICK, False, False

        def job(task: Narrowing) -> Narrowed:
            left, worst = brancher.narrow(task[1], task[2])
            return left, worst, worst and instance_of(rule, brancher, worst, worst.weights or ())

        with pool_for(job, self._supervisor) as pool:
            while not standing.broken:
                while pool.has_room and (lent := regions.lend(standing.goal, jobs)):
                    pool.submit((*lent, standing.goal))
                standing.share = max(standing.share, regions.share(standing.goal))
                standing.show(f"{len(regions):,} regions open")
                self._record()
                if standing.proved:
                    return
                task, result = pool.next()
                if isinstance(result, Exception):
                    raise result
                left, worst, instance = result
                if standing.offer(instance):
                    self._known = worst
                regions.take(task[0], left)
                branching = not regions.unopened and any(region.steps for region in left)
                if branching and not loosened and not standing.broken:
                    self._bound_by(loose_share, regions)
                    loosened = True
                if time.monotonic() > slow and len(regions) and not standing.settled:
                    self._more_local_searches()
                    if loosened and not enveloped and not standing.settled:
                        self._bound_by(envelope_share, regions)
                        enveloped = True

    def _bound_by(self, method: Callable[..., Fraction], regions: Regions) -> None:
        """Try another bound on all that is still open. It has no bearing on what is stored."""
        standing, roots = self._standing, {(each.case, each.optimum) for each in regions.all()}
        known = max(standing.share, regions.share(standing.goal))
        bound = partial(method, standing.edges, self._plan, roots, known, standing.goal)
        standing.share = max(standing.share, isolated(bound, self._supervisor))

    def _first(self, untied: bool) -> BadInstance | None:
        standing, plan, known = self._standing, self._plan, None if untied else self._known
        wanted = standing.goal, standing.claim is None, untied
        return isolated(
            lambda: First(Brancher(standing.edges, plan), *wanted).instance(standing.rule, known),
            self._supervisor,
        )
