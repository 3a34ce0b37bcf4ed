"""The search engine: it hands out the tasks of `sweep`, and shrinks what they find."""

import contextlib
from dataclasses import replace

from auditor.claims.truthful.coverage import Coverage
from auditor.claims.truthful.hunt import Hunt
from auditor.claims.truthful.judge import Judge, Lead
from auditor.claims.truthful.sweep import Swept, Task, glance, perform
from auditor.claims.truthful.witness import most_convincing, witness
from auditor.evidence.kinds import Manipulation
from auditor.explore.runs import Reading, RunTree
from auditor.model.errors import NeedsSeeds
from auditor.model.rule import Rule
from auditor.model.weights import Model
from auditor.solve.reals import preload
from auditor.workers.frontier import Frontier
from auditor.workers.pool import isolated
from auditor.workers.supervisor import GRACE, Supervisor


def search(
    rule: Rule, model: Model, reading: Reading, supervisor: Supervisor
) -> Manipulation | None:
    """A manipulation, or `None` once the whole tree is shown to hold none."""
    # A lie that pays on average pays for some draws, so the cheaper question goes first.
    lead = _first_lead(rule, replace(model, notion="universal"), reading, supervisor)
    if lead and model.notion == "expectation" and rule.takes_rng:
        lead = _first_lead(rule, model, reading, supervisor)
    if lead is None:
        return None
    preload()
    return isolated(lambda: _shrunk(rule, lead, model, reading), supervisor, grace=GRACE)


def _shrunk(rule: Rule, lead: Lead, model: Model, reading: Reading) -> Manipulation:
    best = most_convincing(model)
    if not Judge(rule.market, best).pays(lead):
        # That some other run cannot be enumerated takes nothing from the lead in hand.
        with contextlib.suppress(NeedsSeeds):
            lead = glance(Hunt(RunTree(rule, reading), best)).lead or lead
    return witness(rule, lead, model)


def _first_lead(rule: Rule, model: Model, reading: Reading, supervisor: Supervisor) -> Lead | None:
    key = f"{rule.market.n} {rule.market.params} {model.notion} {reading}"
    coverage = Coverage(supervisor.journal.get(key))
    frontier = Frontier[Task, Swept](coverage.first_tasks, Task.key)

    def job(task: Task) -> Swept:
        # A tree of its own makes a task's result independent of what its worker did before.
        return perform(Hunt(RunTree(rule, reading), model), task)

    def record() -> None:
        supervisor.progress = coverage.told()
        supervisor.journal.put(key, lambda: coverage.to_json(frontier.unfinished()))

    supervisor.progress = coverage.told()
    found = frontier.drain(job, supervisor, coverage.absorb, record)
    return None if found is None else found.lead
