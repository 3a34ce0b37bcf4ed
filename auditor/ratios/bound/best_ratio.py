"""From a market, and perhaps a profile, to a result."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from auditor.data.dataset import Dataset
from auditor.designs.search import Table
from auditor.evidence.kinds import Argument
from auditor.model.calls import Rankings
from auditor.model.errors import Stopped, Undecided
from auditor.model.exact import to_json
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.problem import size_text
from auditor.model.weights import Lottery, surely, tied_agent
from auditor.question import Question
from auditor.ratios.bound.search import BoundSoFar, best_truthful, one_profile, worst_profile
from auditor.ratios.bound.truthful_rule import best_truthful_rule
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.weightings import Weighting, named_rankings, weightings_of
from auditor.runtime.loading.problems import blaming_problem
from auditor.runtime.workers.child import note
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import RatioResult
from auditor.verdicts.settle import settle_bounds


@dataclass(frozen=True, kw_only=True)
class BoundResult(RatioResult):
    """What is known of the best ratio. `mechanism` is the name of the problem."""

    truthful: bool = False
    deterministic: bool = False
    #: The profile that was given, or else the hardest one.
    rankings: Rankings | None = None
    #: The best lottery on `rankings`. None where the question is about a whole mechanism.
    lottery: Lottery | None = None
    #: Together they force `at_least`.
    weightings: tuple[Weighting, ...] = ()
    #: A truthful mechanism that reaches `at_most`: its lottery on each profile, up to renaming.
    lotteries: Mapping[Rankings, Lottery] | None = field(default=None, repr=False)
    #: `None` if there was no time to read the profile.
    _market: Market | None = field(default=None, repr=False, compare=False)
    _names: Names = field(default=Names(()), repr=False)
    _instance: Dataset | None = field(default=None, repr=False, compare=False)
    _by_incentives: bool = field(default=False, repr=False)
    _argument: Argument | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        table = self.lotteries and [
            {"rankings": named_rankings(self._names, profile), "lottery": self._lottery(lottery)}
            for profile, lottery in self.lotteries.items()
        ]
        return super().to_json() | {
            "truthful": self.truthful,
            "deterministic": self.deterministic,
            "rankings": self.rankings and named_rankings(self._names, self.rankings),
            "lottery": self.lottery and self._lottery(self.lottery),
            "weightings": [self._weighting(weighting) for weighting in self.weightings],
            "lotteries": table,
        }

    def _lottery(self, lottery: Lottery) -> list[dict[str, Any]]:
        assert self._market is not None
        return [
            {"chance": to_json(chance), "outcome": self._names.named(self._market, outcome)}
            for outcome, chance in sorted(lottery.items(), key=lambda entry: -entry[1])
        ]

    def _weighting(self, weighting: Weighting) -> dict[str, Any]:
        stated = weighting.in_names(self._names)
        if self.deterministic and self._market:
            stated["outcome"] = self._names.named(self._market, weighting.outcome)
        return stated


def decide_bound(
    market: Market,
    instance: Dataset | None,
    question: Question,
    supervisor: Supervisor,
    prove: Callable[[Market, Table, Supervisor], None],
) -> BoundResult:
    """On one profile `truthful` changes nothing, since a constant mechanism is truthful.

    `prove` raises `Undecided` unless `check` proves that a rule which was found is truthful.
    """
    truthful, draws = question.truthful, not question.deterministic
    model = replace(question.model, notion="expectation")
    profile = None if instance is None else instance.profile
    started, known, reason = time.monotonic(), BoundSoFar(profile=profile), None
    supervisor.question = f"{market.problem.name} ({size_text(market.n, market.params)})"
    supervisor.progress = ""

    def search() -> None:
        if profile is not None:
            steps = one_profile(market, model, profile, draws)
        elif not truthful:
            steps = worst_profile(market, model, draws)
        else:
            steps = best_truthful(market, model) if draws else best_truthful_rule(market, model)
        with blaming_problem(market.problem):
            for step in steps:
                note(step)

    def learn(step: BoundSoFar) -> None:
        nonlocal known
        known = step
        ends = f"from {to_json(step.at_least)} to {to_json(step.at_most)}"
        supervisor.progress = ", ".join(filter(None, [ends, step.progress]))

    try:
        isolated(search, supervisor, learn)
        if known.rule and known.rule[1] <= known.at_most:
            table, ratio = known.rule
            prove(market, table, supervisor)
            lotteries = {each: surely(outcome) for each, outcome in table.outcomes.items()}
            known = replace(known, at_most=ratio, lotteries=lotteries)
    except Stopped as stop:
        covered = f", with {known.progress}" if known.progress else ""
        reason = "; ".join([f"{stop}{covered}", *stop.advised()])
    except Undecided as why:
        reason = str(why)
    weightings = weightings_of(NumberedEdges(market, model), known.threats) if known.threats else ()
    if known.answered:
        answers = zip(weightings, known.answered, strict=True)
        weightings = tuple(replace(w, chance=Fraction(1), outcome=o) for w, o in answers)
    met, whole = known.at_least == known.at_most, truthful and profile is None
    allowed = model.ties or all(tied_agent(market, w.weights) is None for w in weightings)
    result = BoundResult(
        mechanism=market.problem.name,
        claim="bound",
        n=market.n,
        params=market.params,
        seconds=time.monotonic() - started,
        at_least=known.at_least,
        at_most=known.at_most,
        attained=True if met and allowed else None,
        measure=market.measure.name,
        truthful=truthful,
        deterministic=not draws,
        rankings=known.profile,
        lottery=None if whole or known.profile is None else known.lotteries.get(known.profile),
        weightings=weightings,
        lotteries=known.lotteries if whole and known.lotteries else None,
        _model=model,
        _market=market,
        _names=Names.default(market) if instance is None else instance.names,
        _instance=instance,
        _by_incentives=known.by_incentives,
        _argument=known.argument,
    )
    if known.rule and not (met or reason):
        reason = (
            f"{known.at_most} is the best over the outcomes that were found, but another valid "
            f"outcome of {market.problem.name} might let a truthful rule do better"
        )
    return settle_bounds(result, reason)
