"""One run of a mechanism on a user's data."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from auditor.claims.results import Report, Result, Verdict
from auditor.claims.settle import settle
from auditor.data.instance import Instance
from auditor.data.writing import outcome_table
from auditor.model.calls import Call, Outcome
from auditor.model.rule import Rule
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """It is true only if there is an outcome."""

    agents: tuple[str, ...] = ()
    #: In names, as a counterexample file has it.
    outcome: Any = None
    #: Gives this outcome again. `None` if the mechanism draws nothing, or a file gave the draws.
    seed: int | None = None
    layout: str | None = None
    #: The agents whose lists were filled in.
    completed: tuple[str, ...] = ()
    #: What the reader skipped or assumed.
    notes: tuple[str, ...] = ()
    _settled: Result = field(repr=False, compare=False)
    _table: list[list[str]] = field(default_factory=list, repr=False, compare=False)

    @property
    def verdict(self) -> str:
        """`ran`, `fault` or `undecided`."""
        return "ran" if self else self._settled.verdict.value

    @property
    def reason(self) -> str | None:
        return self._settled.reason

    @property
    def counterexample(self) -> Path | None:
        """The stored input, after a fault."""
        return self._settled.counterexample

    def __bool__(self) -> bool:
        return bool(self._settled)

    def to_json(self) -> dict[str, Any]:
        if not self:
            return Report((self._settled,)).to_json()
        return {
            "agents": list(self.agents),
            "outcome": self.outcome,
            "seed": self.seed,
            "layout": self.layout,
            "completed": list(self.completed),
        }


def run_once(rule: Rule, instance: Instance, call: Call, supervisor: Supervisor) -> RunResult:
    market, names = rule.market, instance.names
    blank = Result(mechanism=rule.reference, claim="run", n=market.n, params=market.params)
    # One call may fairly take long here. The rest of the time is for confirming a hang.
    supervisor.patience = max(supervisor.patience, supervisor.timeout / 3)
    outcomes: list[Outcome] = []

    def attempt(_: object) -> Result:
        outcomes.append(isolated(lambda: rule.call(call), supervisor))
        return replace(blank, verdict=Verdict.PROVED)

    settled = settle(blank, [rule], supervisor, attempt, names=names)
    reason = settled.reason and settled.reason.replace(" or lower -n", "")
    return RunResult(
        agents=names.agents,
        outcome=names.named(market, outcomes[-1]) if settled else None,
        seed=call.seed,
        layout=instance.layout,
        completed=instance.completed,
        notes=instance.notes,
        _settled=replace(settled, reason=reason),
        _table=outcome_table(market, names, outcomes[-1]) if settled else [],
    )
