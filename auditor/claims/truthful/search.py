"""The search engine: it hands out the tasks of `sweep`, and joins the scopes that span them."""

import contextlib
from dataclasses import replace

from auditor.claims.faults import GRACE
from auditor.claims.truthful.hunt import Hunt
from auditor.claims.truthful.judge import Judge, Lead
from auditor.claims.truthful.sweep import Scope, Seen, Swept, Task, glance, is_suspect, perform
from auditor.claims.truthful.witness import most_convincing, witness
from auditor.evidence.kinds import Manipulation
from auditor.explore.runs import Reading, RunTree
from auditor.explore.walk import Part
from auditor.model.errors import NeedsSeeds
from auditor.model.rule import Rule
from auditor.model.weights import Model
from auditor.workers.frontier import Frontier
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor


def search(
    rule: Rule, model: Model, reading: Reading, supervisor: Supervisor
) -> Manipulation | None:
    """A manipulation, or `None` once the whole tree is shown to hold none."""
    # A lie that pays on average pays for some draws, so the cheaper question goes first.
    lead = _Search(rule, replace(model, notion="universal"), reading, supervisor).run()
    if lead and model.notion == "expectation" and rule.takes_rng:
        lead = _Search(rule, model, reading, supervisor).run()
    if lead is None:
        return None
    return isolated(lambda: _shrunk(rule, lead, model, reading), supervisor, grace=GRACE)


def _shrunk(rule: Rule, lead: Lead, model: Model, reading: Reading) -> Manipulation:
    best = most_convincing(model)
    if not Judge(rule.market, best).pays(lead):
        # That some other run cannot be enumerated takes nothing from the lead in hand.
        with contextlib.suppress(NeedsSeeds):
            lead = glance(Hunt(RunTree(rule, reading), best)).lead or lead
    return witness(rule, lead, model)


class _Search:
    def __init__(self, rule: Rule, model: Model, reading: Reading, supervisor: Supervisor) -> None:
        self._job = lambda task: perform(Hunt(RunTree(rule, reading), model), task)
        self._supervisor = supervisor
        self._open: dict[Scope, Seen] = {}
        self._sweeps = 1
        self._covered = 0.0

    def run(self) -> Lead | None:
        self._report()
        found = Frontier[Task, Swept]([Task()], Task.key).drain(
            self._job, self._supervisor, self._absorb
        )
        return None if found is None else found.lead

    def _absorb(self, task: Task, swept: Swept) -> list[Task] | None:
        if swept.lead:
            return None
        if task.scope is not None:
            return swept.rest
        for scope, seen in swept.open.items():
            self._open[scope] = self._open.get(scope, frozenset()) | seen
        self._sweeps += len(swept.rest) - 1
        self._covered += task.share - sum(rest.share for rest in swept.rest)
        self._report()
        if self._sweeps:
            return swept.rest
        suspects = ((scope, seen) for scope, seen in self._open.items() if is_suspect(seen))
        return [Task(Part(scope.path), 0.0, scope, seen) for scope, seen in suspects]

    def _report(self) -> None:
        if not self._sweeps:
            told = "every run made, but not every lie compared"
        elif self._covered < 0.001:
            told = "under 0.1% of the cases covered"
        else:
            told = f"about {min(self._covered, 0.999):.1%} of the cases covered"
        self._supervisor.progress = f"{told} and no manipulation found"
