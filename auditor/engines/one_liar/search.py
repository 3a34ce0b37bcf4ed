"""The engine for one liar: it hands out the tasks of `sweep`, and shrinks what they find."""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from auditor.claims.claim import Claim
from auditor.claims.lies.truthful import Truthful
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect
from auditor.engines.one_liar.pairing import LeafPairs
from auditor.engines.one_liar.sweep import (
    RandomSearch,
    Scope,
    Seen,
    SweepTask,
    Swept,
    first_look,
    is_suspect,
    perform,
)
from auditor.engines.one_liar.witness import most_convincing, witness
from auditor.evidence.kinds import Manipulation, is_basic_lie
from auditor.model.errors import NeedsSeeds
from auditor.model.exact import frozen
from auditor.model.orders import order_of
from auditor.model.weights import Model
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE
from auditor.search.runs import RunTree
from auditor.search.walk import Part, covered_text
from auditor.solvers.reals import preload
from auditor.solvers.weight_query import Lead, WeightQuery


@dataclass(frozen=True)
class Sweep(Engine):
    """For one liar whose values are weights on the edges."""

    #: Tries random lies between the tasks. It can only add a lead, so no proof rests on it.
    random_search: RandomSearch
    #: Whether it only takes a first look: a small part of the tree, and the random search.
    is_brief: bool = False

    def takes(self, claim: Claim) -> bool:
        return (
            isinstance(claim, Truthful)
            and claim.sizes == range(1, 2)
            and claim.market.is_weighted
            and claim.how == "uniform"
            and not (claim.margin or claim.question.assume or claim.market.requires)
        )

    def search(self, inquiry: Inquiry) -> Answer:
        model, rule = inquiry.claim.question.model, inquiry.rule
        find = self._first_look if self.is_brief else self._first_lead
        # A lie that pays on average pays for some draws, so the cheaper question goes first.
        lead = find(inquiry, replace(model, notion="universal"))
        if lead and model.notion == "expectation" and rule.takes_rng:
            lead = find(inquiry, model)
        if lead is None:
            return Answer(is_complete=not self.is_brief)
        preload()
        shrunk = isolated(lambda: self._shrunk(inquiry, lead), inquiry.supervisor, grace=GRACE)
        return answer_with(shrunk)

    def _shrunk(self, inquiry: Inquiry, lead: Lead) -> Manipulation:
        model = inquiry.claim.question.model
        best = most_convincing(model)
        if not WeightQuery(inquiry.rule.market, best).pays(lead):
            # That some other run cannot be enumerated takes nothing from the lead in hand.
            with contextlib.suppress(NeedsSeeds):
                lead = first_look(_pairs(inquiry, best)(), self.random_search).lead or lead
        return witness(inquiry.rule, lead, model)

    def _first_lead(self, inquiry: Inquiry, model: Model) -> Lead | None:
        market, supervisor, pairs = inquiry.rule.market, inquiry.supervisor, _pairs(inquiry, model)
        key = f"{market.n} {market.params} {model.notion} {inquiry.mode}"
        coverage = _Coverage(supervisor.journal.get(key))
        frontier = Frontier[SweepTask, Swept](coverage.first_tasks, SweepTask.key)

        def job(task: SweepTask) -> Swept:
            # A tree of its own makes a task's result independent of what its worker did before.
            return perform(pairs(), task, self.random_search)

        def record() -> None:
            supervisor.progress = coverage.text()
            supervisor.journal.put(key, lambda: coverage.to_json(frontier.unfinished()))

        supervisor.progress = coverage.text()
        found = frontier.drain(job, supervisor, coverage.absorb, record)
        return None if found is None else found.lead

    def _first_look(self, inquiry: Inquiry, model: Model) -> Lead | None:
        pairs = _pairs(inquiry, model)
        return isolated(lambda: first_look(pairs(), self.random_search).lead, inquiry.supervisor)


def answer_with(found: Manipulation) -> Answer:
    is_kept = is_basic_lie(found.market)  # any other is made again in the usual way
    return Answer(found if is_kept else Suspect(found.call, {found.liar: found.lie}))


def _pairs(inquiry: Inquiry, model: Model) -> Callable[[], LeafPairs]:
    rule, mode = inquiry.rule, inquiry.mode
    liars = inquiry.claim.question.liars_in(rule.market)
    return lambda: LeafPairs(RunTree(rule, mode), model, liars=liars)


class _Coverage:
    """What has been covered so far, and the scopes that span several tasks."""

    def __init__(self, saved: Any = None) -> None:
        """Start afresh, or from what `to_json` gave."""
        tasks, scopes = frozen(saved) if saved else ([(Part(), None, ())], ())
        self.first_tasks = [
            SweepTask(Part(*part), scope and Scope(*scope), _seen(seen))
            for part, scope, seen in tasks
        ]
        self._sweeps = {task.part for task in self.first_tasks if task.scope is None}
        self._open: dict[Scope, Seen] = {Scope(*scope): _seen(seen) for scope, seen in scopes}
        self._suspects: set[Scope] = set()

    def absorb(self, task: SweepTask, swept: Swept) -> list[SweepTask] | None:
        """The tasks that follow from a finished one, or `None` if it found a lead."""
        if swept.lead:
            return None
        if task.scope is not None:
            return swept.rest
        self._sweeps.remove(task.part)
        self._sweeps |= {rest.part for rest in swept.rest}
        for scope, seen in swept.open.items():
            self._open[scope] = self._open.get(scope, frozenset()) | seen
        # A scope that has been entered is complete once no part is left at or below its top.
        above = {part.path[:depth] for part in self._sweeps for depth in range(len(part.path) + 1)}
        for scope in [s for s in self._open if s.path not in above and s not in self._suspects]:
            if is_suspect(self._open[scope]):
                self._suspects.add(scope)
            else:
                del self._open[scope]
        if self._sweeps:
            return swept.rest
        suspects, self._open = self._open, {}
        return [SweepTask(Part(scope.path), scope, seen) for scope, seen in suspects.items()]

    def text(self) -> str:
        if not self._sweeps:
            return "every run made, but not every lie compared, and no manipulation found"
        return f"{covered_text(self._sweeps)} and no manipulation found"

    def to_json(self, unfinished: Iterable[SweepTask]) -> Any:
        tasks = [[t.part, t.scope, _listed(t.seen)] for t in unfinished]
        return [tasks, [[scope, _listed(seen)] for scope, seen in self._open.items()]]


def _listed(seen: Seen) -> list[Any]:
    return [[order.above, share] for order, share in seen]


def _seen(listed: Any) -> Seen:
    return frozenset((order_of(above), share) for above, share in listed)
