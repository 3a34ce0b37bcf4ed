"""The question of truthfulness at one size, put to the engine that was asked for."""

from dataclasses import dataclass, replace
from typing import Any

from auditor.claims.results import Result, Verdict
from auditor.claims.settle import DEFAULT_SEEDS, settle
from auditor.claims.truthful.search import search
from auditor.evidence.kinds import Manipulation
from auditor.explore.runs import Reading
from auditor.model.errors import NeedsSeeds, Undecided
from auditor.model.rule import Rule
from auditor.model.weights import Model
from auditor.workers.supervisor import Supervisor

ENGINES = ("search", "exhaustive", "sample")


@dataclass(frozen=True, kw_only=True)
class CountResult(Result):
    """A result of `check --count`. The counts are `None` unless every case was tried."""

    manipulable: int | None = None
    profiles: int | None = None
    #: For each agent, the number of profiles on which it can gain.
    by_agent: tuple[int, ...] | None = None

    def to_json(self) -> dict[str, Any]:
        by_agent = None if self.by_agent is None else list(self.by_agent)
        counts = {"manipulable": self.manipulable, "profiles": self.profiles, "by_agent": by_agent}
        return super().to_json() | counts


def decide_truthful(
    rule: Rule,
    model: Model,
    supervisor: Supervisor,
    engine: str = "search",
    seeds: int = DEFAULT_SEEDS,
    count: bool = False,
) -> Result:
    market = rule.market
    blank = (CountResult if count else Result)(
        mechanism=rule.reference, claim="truthful", n=market.n, params=market.params, _model=model
    )

    def attempt(reading: Reading) -> Result:
        check_sampling(rule, model, reading)
        if engine == "sample":
            from auditor.claims.sampling.truthful import sample_truthful

            return concluded(blank, sample_truthful(rule, model, reading, supervisor), reading)
        if engine == "search" and not count:
            return concluded(blank, search(rule, model, reading, supervisor), reading)
        from auditor.claims.truthful.exhaustive import exhaust

        tally = exhaust(rule, model, reading, supervisor, count)
        result = concluded(blank, tally.example, reading)
        if not isinstance(result, CountResult) or reading.sampled:
            return result
        return replace(
            result, manipulable=tally.manipulable, profiles=market.profiles, by_agent=tally.by_agent
        )

    return settle(blank, [rule], supervisor, attempt, seeds=seeds)


def check_sampling(rule: Rule, model: Model, reading: Reading) -> None:
    if rule.uses_seed and not reading.sampled:
        raise NeedsSeeds("it takes an integer `seed`")
    if reading.sampled and model.notion == "expectation":
        raise Undecided(
            f"sampled seeds decide nothing about an expectation, and {reading.sampled}"
            + ("; take `rng` to cover all draws" if rule.uses_seed else "")
        )


def concluded(blank: Result, example: Manipulation | None, reading: Reading) -> Result:
    """The result of an engine that either found `example` or tried every case."""
    if example is not None:
        return replace(blank, verdict=Verdict.REFUTED, _evidence=example)
    if reading.sampled is None:
        return replace(blank, verdict=Verdict.PROVED)
    advice = "take `rng` to cover all" if "`seed`" in reading.sampled else reading.sampled
    return replace(
        blank, reason=f"no manipulation on any profile for {reading.seeds} seeds; {advice}"
    )
