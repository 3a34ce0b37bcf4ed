"""The search engine: it hands out the tasks of `sweep`, and shrinks what they find."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from auditor.engines.one_liar.coverage import Coverage
from auditor.engines.one_liar.pairing import LeafPairs
from auditor.engines.one_liar.sweep import SweepTask, Swept, glance, perform
from auditor.engines.one_liar.witness import most_convincing, witness
from auditor.evidence.kinds import Manipulation
from auditor.model.errors import NeedsSeeds
from auditor.model.weights import Model
from auditor.runtime.rule import Rule
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.search.runs import InputMode, RunTree
from auditor.solvers.reals import preload
from auditor.solvers.weight_query import Lead, WeightQuery


def search(
    rule: Rule,
    model: Model,
    mode: InputMode,
    supervisor: Supervisor,
    liars: Sequence[int],
    briefly: bool = False,
) -> Manipulation | None:
    """A manipulation, or `None` once the whole tree is shown to hold none.

    `briefly`, only the first look is taken: a small part of the tree, and random dives.
    """
    find = _first_look if briefly else _first_lead
    # A lie that pays on average pays for some draws, so the cheaper question goes first.
    lead = find(rule, replace(model, notion="universal"), mode, supervisor, liars)
    if lead and model.notion == "expectation" and rule.takes_rng:
        lead = find(rule, model, mode, supervisor, liars)
    if lead is None:
        return None
    preload()
    return isolated(lambda: _shrunk(rule, lead, model, mode, liars), supervisor, grace=GRACE)


def _shrunk(
    rule: Rule, lead: Lead, model: Model, mode: InputMode, liars: Sequence[int]
) -> Manipulation:
    best = most_convincing(model)
    if not WeightQuery(rule.market, best).pays(lead):
        # That some other run cannot be enumerated takes nothing from the lead in hand.
        with contextlib.suppress(NeedsSeeds):
            lead = glance(LeafPairs(RunTree(rule, mode), best, liars=liars)).lead or lead
    return witness(rule, lead, model)


def _first_lead(
    rule: Rule, model: Model, mode: InputMode, supervisor: Supervisor, liars: Sequence[int]
) -> Lead | None:
    key = f"{rule.market.n} {rule.market.params} {model.notion} {mode}"
    coverage = Coverage(supervisor.journal.get(key))
    frontier = Frontier[SweepTask, Swept](coverage.first_tasks, SweepTask.key)

    def job(task: SweepTask) -> Swept:
        # A tree of its own makes a task's result independent of what its worker did before.
        return perform(LeafPairs(RunTree(rule, mode), model, liars=liars), task)

    def record() -> None:
        supervisor.progress = coverage.text()
        supervisor.journal.put(key, lambda: coverage.to_json(frontier.unfinished()))

    supervisor.progress = coverage.text()
    found = frontier.drain(job, supervisor, coverage.absorb, record)
    return None if found is None else found.lead


def _first_look(
    rule: Rule, model: Model, mode: InputMode, supervisor: Supervisor, liars: Sequence[int]
) -> Lead | None:
    return isolated(
        lambda: glance(LeafPairs(RunTree(rule, mode), model, liars=liars)).lead, supervisor
    )
