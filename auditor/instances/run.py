"""One run of a mechanism on a user's data."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from auditor.data.dataset import Dataset
from auditor.data.writing import returned_table
from auditor.display import Displayed
from auditor.instances.summary import Summary, completed_otherwise, summarise
from auditor.model.calls import Call, Outcome
from auditor.model.errors import Fault, Undecided
from auditor.model.exact import json_of
from auditor.model.market import Market
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import Report, Result
from auditor.verdicts.settle import Covered, covered, settle


@dataclass(frozen=True, kw_only=True)
class RunResult(Displayed):
    """It is true only if there is an outcome."""

    agents: tuple[str, ...] = ()
    #: In names, as a counterexample file has it.
    outcome: Any = None
    #: Gives this outcome again. `None` if nothing was drawn, or a file gave the draws.
    seed: int | None = None
    layout: str | None = None
    #: The agents whose lists were filled in.
    completed: tuple[str, ...] = ()
    #: Whether an agent gets an option that it never ranked, or filling them in the opposite order
    #: changes the outcome. `None` if that was not tried.
    rests_on_completion: bool | None = None
    #: How many got their first, second and later choices, and who got none.
    summary: Summary | None = None
    #: What the reader set aside or assumed.
    notes: tuple[str, ...] = ()
    _settled: Result = field(repr=False, compare=False)
    _market: Market | None = field(default=None, repr=False, compare=False)
    _lottery: bool = field(default=False, repr=False, compare=False)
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
        return json_of(self, "agents outcome seed layout completed rests_on_completion summary")


def run_once(rule: Rule, instance: Dataset, call: Call, supervisor: Supervisor) -> RunResult:
    market, names = rule.market, instance.names
    blank = Result(mechanism=rule.reference, claim="run", n=market.n, params=market.params)
    outcomes: list[Outcome] = []

    def attempt(_: object) -> Covered[Result]:
        outcomes.append(isolated(lambda: rule.call(call), supervisor))
        return covered(blank)

    settled = settle(blank, [rule], supervisor, attempt, names=names, has_size=False)
    result = RunResult(
        agents=names.agents,
        seed=call.seed if instance.lottery is None else instance.lottery,
        layout=instance.layout,
        completed=instance.completed,
        notes=instance.notes,
        _settled=settled,
        _market=market,
        _lottery=instance.lottery is not None,
    )
    if not settled:
        return result
    instance.check_admitted(market, outcomes[-1])
    return replace(
        result,
        outcome=market.returns.named(outcomes[-1], market.problem, names),
        rests_on_completion=rests_on_completion(rule, instance, call, outcomes[-1], supervisor),
        summary=summarise(market, instance, outcomes[-1]),
        _table=returned_table(market, names, outcomes[-1]),
    )


def rests_on_completion(
    rule: Rule, instance: Dataset, call: Call, outcome: Outcome, supervisor: Supervisor
) -> bool | None:
    if not instance.completed:
        return None
    summary = summarise(rule.market, instance, outcome)
    if summary and summary.who_got_unranked and not rule.market.traits.is_public:
        return True
    if rule.market.kind.name not in ("strict", "short"):
        return None
    other = replace(call, profile=completed_otherwise(instance))
    try:
        return bool(isolated(lambda: rule.call(other), supervisor) != outcome)
    except (Fault, Undecided):
        return None  # that profile is not the user's, so a failure on it is no verdict
