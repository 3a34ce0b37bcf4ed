"""The engine for one liar: it hands out the tasks of `sweep`, and shrinks what they find."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace

from auditor.claims.claim import Claim
from auditor.claims.lies.truthful import Truthful
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect
from auditor.engines.one_liar.coverage import Coverage
from auditor.engines.one_liar.pairing import LeafPairs
from auditor.engines.one_liar.sweep import RandomSearch, SweepTask, Swept, first_look, perform
from auditor.engines.one_liar.witness import most_convincing, witness
from auditor.evidence.kinds import Manipulation
from auditor.model.errors import NeedsSeeds
from auditor.model.weights import Model
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE
from auditor.search.runs import RunTree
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
            and not (claim.margin or claim.question.assume)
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
        coverage = Coverage(supervisor.journal.get(key))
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
    # Version 1 holds it as it is. For version 2 it is made again in the usual way.
    is_kept = found.market.version == 1
    return Answer(found if is_kept else Suspect(found.call, {found.liar: found.lie}))


def _pairs(inquiry: Inquiry, model: Model) -> Callable[[], LeafPairs]:
    rule, mode = inquiry.rule, inquiry.mode
    liars = inquiry.claim.question.liars_in(rule.market)
    return lambda: LeafPairs(RunTree(rule, mode), model, liars=liars)
