"""The search engine: it hands out the tasks of each stage, and keeps the standing up to date."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from auditor.claims.ratio.cases import Plan, Planner
from auditor.claims.ratio.edges import Edges
from auditor.claims.ratio.exactly import Weigher, within
from auditor.claims.ratio.frontier import WORK_PER_TASK, Regions
from auditor.claims.ratio.growth import Grown, assembled
from auditor.claims.ratio.hunt import Hunted
from auditor.claims.ratio.instances import Instance
from auditor.claims.ratio.regions import Brancher, Region, roots
from auditor.claims.ratio.standing import Standing
from auditor.claims.ratio.survey import Survey, Task, confirm, perform
from auditor.claims.ratio.witness import First, instance_of
from auditor.explore.orders import members
from auditor.explore.runs import Reading
from auditor.model.errors import Undecided
from auditor.workers.pool import isolated, pool_for

_MOST_NODES_PROVED = 40
_MOST_LOOSE_CASES = 16
_MOST_LOOSE_SHAPES = 200

Narrowing = tuple[int, list[Region], Fraction]  # the task's number, its regions and the goal
Narrowed = tuple[list[Region], Region | None, Instance | None]


class Search:
    def __init__(self, standing: Standing, reading: Reading) -> None:
        self._standing = standing
        self._reading = reading
        self._supervisor = standing.supervisor
        market = standing.rule.market
        self._key = f"{market.n} {market.params} {reading}"
        saved = self._supervisor.journal.get(self._key) or {}
        self._survey = Survey.from_json(saved["survey"]) if saved else Survey()
        standing.offer(Instance.from_json(saved["worst"]) if saved.get("worst") else None)
        standing.share = Fraction(saved.get("share", 0))
        #: Whether the worst instance was found by a path that timing and floats have no part in.
        self._canonical = saved.get("canonical", True)
        self._saved_regions = saved.get("regions")
        self._regions: Regions | None = None
        self._plan: Plan | None = None
        self._known: Region | None = None

    def run(self) -> None:
        """Raises `Stopped`, and the standing then holds whatever was reached."""
        standing = self._standing
        self._take_survey(lambda: standing.broken or standing.proved)
        if not (standing.broken or standing.proved):
            self._narrow()
        if not self._canonical:
            standing.show("the first such instance still to be found")
            standing.worst = self._first(standing.goal, least=standing.claim is None)
            self._canonical = True
            self._record()
        if standing.claim is None and not standing.edges.model.ties:
            standing.show("the ties still to be looked at")
            found = isolated(lambda: _untied(standing.edges, standing.worst), self._supervisor)
            found = found or self._first(standing.goal, least=True, untied=True)
            standing.worst, standing.untied = found or standing.worst, found is not None

    def _record(self) -> None:
        standing = self._standing
        self._supervisor.journal.put(
            self._key,
            lambda: {
                "survey": self._survey.to_json(),
                "regions": self._saved_regions
                if self._regions is None
                else self._regions.to_json(),
                "worst": standing.worst and standing.worst.to_json(),
                "share": str(standing.share),
                "canonical": self._canonical,
            },
        )

    def _take_survey(self, enough: Callable[[], bool]) -> None:
        standing, survey, reading = self._standing, self._survey, self._reading
        rule, edges, claim = standing.rule, standing.edges, standing.claim

        def job(given: tuple[int, Task, Fraction | None]) -> Grown | Hunted:
            _, task, known = given
            result = perform(rule, edges, reading, claim, task)
            # When time runs out there may be none left for a replay, so it is made now. One
            # that breaks the claim ends the search, and is replayed then.
            if isinstance(result, Hunted) and result.instance:
                share = result.instance.share
                if (known is None or share < known) and not (claim and share * claim < 1):
                    confirm(rule, result)
            return result

        results: dict[int, Any] = {}
        sent = survey.taken
        with pool_for(job, self._supervisor) as pool:
            while not (survey.finished or enough()):
                standing.show(survey.told())
                while pool.has_room and sent < survey.taken + len(survey.listed):
                    known = standing.worst.share if standing.worst else None
                    pool.submit((sent, survey.listed[sent - survey.taken], known))
                    sent += 1
                if survey.taken not in results:
                    (number, _, _), results[number] = pool.next()
                elif isinstance(result := results.pop(survey.taken), Exception):
                    raise result
                else:
                    survey.take(result, standing)
                    self._record()

    def _planned(self) -> Plan:
        if self._plan is None:
            self._take_survey(lambda: False)
            edges, survey = self._standing.edges, self._survey
            if edges.market.nodes > _MOST_NODES_PROVED:
                raise Undecided(f"a proof takes at most {_MOST_NODES_PROVED} agents and items")
            self._standing.show("every run made")
            self._plan = isolated(
                lambda: Planner(edges, survey.diagram).exact(
                    assembled(survey.diagram, survey.pieces)
                ),
                self._supervisor,
            )
        return self._plan

    def _narrow(self) -> None:
        standing, plan = self._standing, self._planned()
        rule, brancher = standing.rule, Brancher(standing.edges, plan)
        regions = self._regions = Regions(plan, self._saved_regions)
        loosened = False

        def job(task: Narrowing) -> Narrowed:
            left, worst = brancher.narrow(task[1], task[2], WORK_PER_TASK)
            return left, worst, worst and instance_of(rule, brancher, worst, worst.weights or ())

        with pool_for(job, self._supervisor) as pool:
            while True:
                while pool.has_room and (
                    lent := regions.lend(standing.goal, self._supervisor.jobs)
                ):
                    pool.submit((*lent, standing.goal))
                standing.share = max(standing.share, regions.share(standing.goal))
                standing.show(f"{len(regions):,} regions open")
                self._record()
                if standing.broken or standing.proved:
                    return
                task, result = pool.next()
                if isinstance(result, Exception):
                    raise result
                if standing.offer(result[2]):
                    self._canonical, self._known = False, result[1]
                if standing.broken:
                    self._record()
                    return
                regions.take(task[0], result[0])
                if not (loosened or regions.unopened) and any(r.steps for r in result[0]):
                    loosened = True
                    standing.share = max(standing.share, self._loose_share(plan, regions))

    def _loose_share(self, plan: Plan, regions: Regions) -> Fraction:
        """A bound from single runs. It settles what branching cannot, when each run is good."""
        edges, goal = self._standing.edges, self._standing.goal
        cases = [plan.cases[number] for number in sorted({r.case for r in regions.all()})]
        known = regions.share(goal)

        def bound() -> Fraction:
            loose = Planner(edges, plan.diagram).loose(cases, _MOST_LOOSE_SHAPES)
            if loose is None:
                return known
            brancher, share = Brancher(edges, loose), goal
            for root in roots(loose):
                if region := brancher.bounded(root, share):
                    share = region.share
                    if share <= known:
                        break
            return share

        return known if len(cases) > _MOST_LOOSE_CASES else isolated(bound, self._supervisor)

    def _first(self, share: Fraction, least: bool, untied: bool = False) -> Instance | None:
        standing, plan = self._standing, self._planned()
        known = None if untied else self._known
        return isolated(
            lambda: First(Brancher(standing.edges, plan), share, least, untied).instance(
                standing.rule, known
            ),
            self._supervisor,
        )


def _untied(edges: Edges, worst: Instance | None) -> Instance | None:
    """The same profile and share without ties, if that can be."""
    assert worst is not None
    rows = within(*edges.chances(worst.lottery), members(edges.mask(worst.better)), worst.share)
    weights = Weigher(edges).untied(edges.profile_pairs(worst.profile), rows)
    return None if weights is None else replace(worst, weights=weights)
