"""The question at one size: the same runs if that is all it takes, and else the same chances."""

import math
import time
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from auditor.diffs.coupling import (
    Compared,
    CompareTask,
    compare,
    dive,
    leaves_of,
    random_profiles,
)
from auditor.diffs.terms import Sum, add, sums_of, where_not_zero
from auditor.engines.short_search import glanced
from auditor.evidence.kinds import Difference
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import NeedsPlainLists, Undecided
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.shares import Number
from auditor.model.weights import Lottery
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.rule import Rule
from auditor.runtime.watch import WATCH
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.profiles import AllProfiles
from auditor.search.runs import InputMode, RunTree
from auditor.search.table import MOST_PROFILES, Numbering, results_in, table_of
from auditor.search.tuning import TUNING
from auditor.verdicts.results import Result, Verdict
from auditor.verdicts.settle import DEFAULT_SEEDS, Covered, covered, settle

_RUNS_ON_RANDOM_PROFILES = 5_000
_MOST_RANDOM_PROFILES = 50
_MOST_TERMS = 3_000_000

_Found = tuple[Rankings, Lottery, Lottery]  # a profile, with the old lottery and the new
_Summed = tuple[list[CompareTask], dict[Outcome, Sum]]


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


def _refuted(old: Rule, new: Rule, market: Market, found: _Found) -> DiffResult:
    profile, before, after = found
    common = new.reference, market, Names.default(market), Call(profile)
    example = Difference(*common, old.reference, before, after)
    return replace(_blank(old, new, market), verdict=Verdict.REFUTED, _evidence=example)


def glance_at_same(
    old: Rule, new: Rule, market: Market, supervisor: Supervisor, seconds: float
) -> DiffResult | None:
    """A difference or a fault, if a few random profiles show one within `seconds`."""
    if old.uses_seed or new.uses_seed:
        return None
    return glanced(
        _blank(old, new, market),
        [new, old],
        supervisor,
        seconds,
        lambda: _at_random(old, new, None, seconds),
        lambda found, _: _refuted(old, new, market, found),
    )


def _differ(market: Market, before: Lottery, after: Lottery, margin: Number) -> bool:
    return before != after and market.returns.distance(before, after) > max(margin, 0)


def _on(old: Rule, new: Rule, profile: Rankings, margin: Number = 0) -> _Found | None:
    before, after = lottery(old, profile), lottery(new, profile)
    return (profile, before, after) if _differ(new.market, before, after, margin) else None


def _at_random(
    old: Rule, new: Rule, first: Rankings | None, seconds: float = math.inf, margin: Number = 0
) -> _Found | None:
    """Most changes show on the profile where the runs parted, or on a few random ones."""
    others = random_profiles(new.market, "lotteries")
    last, end = WATCH.ticks[0] + 2 * _RUNS_ON_RANDOM_PROFILES, time.monotonic() + seconds
    for number in range(_MOST_RANDOM_PROFILES if TUNING.tries_random_inputs else 1):
        found = _on(old, new, next(others) if number or first is None else first, margin)
        if found or WATCH.ticks[0] > last or time.monotonic() > end:
            break
    return found


def decide_same(
    old: Rule, new: Rule, market: Market, supervisor: Supervisor, seeds: int = DEFAULT_SEEDS
) -> DiffResult:
    blank = _blank(old, new, market)

    def attempt(mode: InputMode) -> DiffResult | Covered[DiffResult]:
        found = _Comparison(old, new, mode, supervisor).difference()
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


class _Comparison:
    def __init__(self, old: Rule, new: Rule, mode: InputMode, supervisor: Supervisor) -> None:
        self._old = old
        self._new = new
        self._mode = mode
        self._supervisor = supervisor

    def difference(self) -> _Found | None:
        mode, profiles = self._mode, AllProfiles(self._new.market)
        if (
            (mode.plain or mode.margin > 0)
            and not mode.sampled
            and profiles.has_at_most(MOST_PROFILES)
        ):
            return self._on_tables(profiles)
        mismatch = self._mismatch()
        if mode.sampled:
            seen = f"the outcomes agree on every profile for {mode.seeds} seeds"
            if mismatch is not None:
                seen = f"the outcomes differ on some profile with seed={mismatch.seed}"
            advice = (
                "; take `rng` to compare them" if self._old.uses_seed or self._new.uses_seed else ""
            )
            raise Undecided(
                f"{seen}, but seeds decide nothing about lotteries, and they are all that can be "
                f"tried: {mode.sampled}{advice}"
            )
        if mismatch is None:
            return None
        self._supervisor.progress = "runs that differ, and their chances not yet all compared"
        if found := isolated(
            lambda: _at_random(self._old, self._new, mismatch.profile, math.inf, mode.margin),
            self._supervisor,
        ):
            return found
        sums = self._sums()
        return isolated(lambda: self._uncancelled(sums), self._supervisor)

    def _on_tables(self, profiles: AllProfiles) -> _Found | None:
        old, new, mode, supervisor = self._old, self._new, self._mode, self._supervisor
        call = isolated(lambda: dive(old, new, mode, CompareTask()), supervisor)
        if call and (
            found := isolated(
                lambda: _at_random(old, new, call.profile, margin=mode.margin), supervisor
            )
        ):
            return found
        lotteries, columns = Numbering(), []
        for rule in (old, new):
            table = table_of(rule, mode, profiles, supervisor)
            drawn = (results_in(each, is_fixed=False)[0][0] for each in table.behaviours)
            numbers = [
                lotteries[frozenset(rule.market.returns.mixed(each).items())] for each in drawn
            ]
            columns.append(table.mapped(numbers))
        listed = list(lotteries)

        @cache
        def differ(a: int, b: int) -> bool:
            return _differ(new.market, dict(listed[a]), dict(listed[b]), mode.margin)

        for at in (columns[0] != columns[1]).nonzero()[0]:
            supervisor.check_time()
            if differ(int(columns[0][at]), int(columns[1][at])):
                if found := isolated(partial(_on, old, new, profiles.profile(int(at))), supervisor):
                    return found
                raise NeedsPlainLists(
                    "a difference that was found does not show when it is run again"
                )
        return None

    def _mismatch(self) -> Call | None:
        old, new, mode, done = self._old, self._new, self._mode, 0.0

        def absorb(task: CompareTask, compared: Compared) -> list[CompareTask] | None:
            nonlocal done
            done += task.share - sum(rest.share for rest in compared.rest)
            share = "under 0.1%" if done < 0.001 else f"about {min(done, 0.999):.1%}"
            self._supervisor.progress = f"{share} of the cases covered and no difference found"
            return None if compared.mismatch else compared.rest

        frontier = Frontier[CompareTask, Compared]([CompareTask()], lambda task: task.part.start)
        last = frontier.drain(lambda t: compare(old, new, mode, t), self._supervisor, absorb)
        return None if last is None else last.mismatch

    def _sums(self) -> dict[Outcome, Sum]:
        """For each outcome, the new rule's terms less the old rule's."""
        rules, mode = {-1: self._old, 1: self._new}, self._mode
        sums: dict[Outcome, Sum] = {}

        def job(signed: tuple[int, CompareTask]) -> _Summed:
            leaves, rest = leaves_of(RunTree(rules[signed[0]], mode), signed[1])
            return rest, sums_of(leaves, signed[0])

        def absorb(
            signed: tuple[int, CompareTask], summed: _Summed
        ) -> list[tuple[int, CompareTask]]:
            for outcome, terms in summed[1].items():
                add(sums.setdefault(outcome, {}), terms.items())
            if sum(map(len, sums.values())) > _MOST_TERMS:
                raise Undecided(
                    "the two use their draws differently, and have too many runs to add up their "
                    "chances; lower -n"
                )
            return [(signed[0], rest) for rest in summed[0]]

        tasks = [(sign, CompareTask()) for sign in rules]
        frontier = Frontier[tuple[int, CompareTask], _Summed](
            tasks, lambda t: (t[0], t[1].part.start)
        )
        frontier.drain(job, self._supervisor, absorb)
        return sums

    def _uncancelled(self, sums: dict[Outcome, Sum]) -> _Found | None:
        for outcome in sorted(sums, key=repr):
            if (orders := where_not_zero(sums[outcome])) is not None:
                call = RunTree(self._new, self._mode).call_at(orders, {}, 0)
                if found := _on(self._old, self._new, call.profile):
                    return found
                raise NeedsPlainLists("a difference that was found does not show on plain lists")
        return None
