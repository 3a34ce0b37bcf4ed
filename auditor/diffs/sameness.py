"""The question at one size, and its result."""

from dataclasses import dataclass, replace
from typing import Any

from auditor.diffs.comparison import Comparison, Differing
from auditor.diffs.sampling import random_difference, random_mismatch
from auditor.engines.short_search import searched_shortly
from auditor.evidence.kinds import Difference
from auditor.model.calls import Call
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.runtime.rule import Rule
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.profiles import AllProfiles
from auditor.search.runs import InputMode
from auditor.verdicts.results import Result, Verdict
from auditor.verdicts.settle import DEFAULT_SEEDS, Covered, covered, settle


@dataclass(frozen=True, kw_only=True)
class DiffResult(Result):
    """`mechanism` is the new version, and `baseline` the old."""

    baseline: str | None = None

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"baseline": self.baseline}


def _blank(old: Rule, new: Rule, market: Market) -> DiffResult:
    return DiffResult(
        mechanism=new.reference,
        baseline=old.reference,
        claim="same",
        n=market.n,
        params=market.params,
    )


def _refuted(old: Rule, new: Rule, market: Market, found: Differing) -> DiffResult:
    profile, before, after = found
    common = new.reference, market, Names.default(market), Call(profile)
    example = Difference(*common, old.reference, before, after)
    return replace(_blank(old, new, market), verdict=Verdict.REFUTED, _evidence=example)


def short_search_for_a_difference(
    old: Rule, new: Rule, market: Market, supervisor: Supervisor, seconds: float
) -> DiffResult | None:
    """A difference or a fault, if a few random profiles show one within `seconds`."""
    if old.uses_seed or new.uses_seed:
        return None
    return searched_shortly(
        _blank(old, new, market),
        [new, old],
        supervisor,
        seconds,
        lambda: random_difference(old, new, seconds=seconds),
        lambda found, _: _refuted(old, new, market, found),
    )


def decide_same(
    old: Rule, new: Rule, market: Market, supervisor: Supervisor, seeds: int = DEFAULT_SEEDS
) -> DiffResult:
    blank = _blank(old, new, market)

    def attempt(mode: InputMode) -> DiffResult | Covered[DiffResult]:
        comparison = Comparison(old, new, mode, supervisor, random_mismatch, random_difference)
        found = comparison.difference()
        return _refuted(old, new, market, found) if found else covered(blank)

    # Only a table compares lotteries, and not the forms in which two calls returned them.
    plain = market.returns.is_random or not market.kind.lazy
    return settle(
        blank,
        [new, old],
        supervisor,
        attempt,
        seeds=seeds,
        profiles=AllProfiles(market),
        plain=plain,
    )
