"""The question at one size: the same runs if that is all it takes, and else the same chances."""

from dataclasses import dataclass, replace
from typing import Any

from auditor.claims.difference.coupling import (
    Compared,
    Task,
    compare,
    leaves_of,
    random_profiles,
)
from auditor.claims.difference.terms import Sum, add, sums_of, where_not_zero
from auditor.claims.results import Result, Verdict
from auditor.claims.settle import DEFAULT_SEEDS, settle
from auditor.evidence.kinds import Difference
from auditor.evidence.names import Names
from auditor.explore.runs import Reading, RunTree
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import NeedsPlainLists, Undecided
from auditor.model.lottery import lottery
from auditor.model.market import Market
from auditor.model.rule import Rule
from auditor.model.watch import WATCH
from auditor.model.weights import Lottery
from auditor.workers.frontier import Frontier
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor

_RUNS_ON_RANDOM_PROFILES = 5_000
_MOST_RANDOM_PROFILES = 50
_MOST_TERMS = 3_000_000

_Found = tuple[Rankings, Lottery, Lottery]  # a profile, with the old lottery and the new
_Summed = tuple[list[Task], dict[Outcome, Sum]]


@dataclass(frozen=True, kw_only=True)
class DiffResult(Result):
    """`mechanism` is the new version, and `baseline` the old."""

    baseline: str | None = None

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"baseline": self.baseline}


def decide_same(
    old: Rule, new: Rule, market: Market, supervisor: Supervisor, seeds: int = DEFAULT_SEEDS
) -> DiffResult:
    blank = DiffResult(
        mechanism=new.reference,
        baseline=old.reference,
        claim="same",
        n=market.n,
        params=market.params,
    )

    def attempt(reading: Reading) -> DiffResult:
        found = _Comparison(old, new, reading, supervisor).difference()
        if found is None:
            return replace(blank, verdict=Verdict.PROVED)
        profile, before, after = found
        common = new.reference, market, Names.default(market), Call(profile)
        example = Difference(*common, old.reference, before, after)
        return replace(blank, verdict=Verdict.REFUTED, _evidence=example)

    return settle(blank, [new, old], supervisor, attempt, seeds=seeds)


class _Comparison:
    def __init__(self, old: Rule, new: Rule, reading: Reading, supervisor: Supervisor) -> None:
        self._old = old
        self._new = new
        self._reading = reading
        self._supervisor = supervisor

    def difference(self) -> _Found | None:
        mismatch, reading = self._mismatch(), self._reading
        if reading.sampled:
            seen = f"the outcomes agree on every profile for {reading.seeds} seeds"
            if mismatch is not None:
                seen = f"the outcomes differ on some profile with seed={mismatch.seed}"
            advice = "; take `rng` to compare them" if "`seed`" in reading.sampled else ""
            raise Undecided(
                f"{seen}, but seeds decide nothing about lotteries, and they are all that can be "
                f"tried: {reading.sampled}{advice}"
            )
        if mismatch is None:
            return None
        self._supervisor.progress = "runs that differ, and their chances not yet all compared"
        if found := isolated(lambda: self._glance(mismatch.profile), self._supervisor):
            return found
        sums = self._sums()
        return isolated(lambda: self._uncancelled(sums), self._supervisor)

    def _mismatch(self) -> Call | None:
        old, new, reading, covered = self._old, self._new, self._reading, 0.0

        def absorb(task: Task, compared: Compared) -> list[Task] | None:
            nonlocal covered
            covered += task.share - sum(rest.share for rest in compared.rest)
            share = "under 0.1%" if covered < 0.001 else f"about {min(covered, 0.999):.1%}"
            self._supervisor.progress = f"{share} of the cases covered and no difference found"
            return None if compared.mismatch else compared.rest

        frontier = Frontier[Task, Compared]([Task()], lambda task: task.part.start)
        last = frontier.drain(lambda t: compare(old, new, reading, t), self._supervisor, absorb)
        return None if last is None else last.mismatch

    def _on(self, profile: Rankings) -> _Found | None:
        before, after = lottery(self._old, profile), lottery(self._new, profile)
        return None if before == after else (profile, before, after)

    def _glance(self, profile: Rankings) -> _Found | None:
        """Most changes show on the profile where the runs parted, or on a few random ones."""
        others = random_profiles(self._new.market, "lotteries")
        started = WATCH.ticks[0]
        for _ in range(_MOST_RANDOM_PROFILES):
            found = self._on(profile)
            if found or WATCH.ticks[0] - started > 2 * _RUNS_ON_RANDOM_PROFILES:
                break
            profile = next(others)
        return found

    def _sums(self) -> dict[Outcome, Sum]:
        """For each outcome, the new rule's terms less the old rule's."""
        rules, reading = {-1: self._old, 1: self._new}, self._reading
        sums: dict[Outcome, Sum] = {}

        def job(signed: tuple[int, Task]) -> _Summed:
            leaves, rest = leaves_of(RunTree(rules[signed[0]], reading), signed[1])
            return rest, sums_of(leaves, signed[0])

        def absorb(signed: tuple[int, Task], summed: _Summed) -> list[tuple[int, Task]]:
            for outcome, terms in summed[1].items():
                add(sums.setdefault(outcome, {}), terms.items())
            if sum(map(len, sums.values())) > _MOST_TERMS:
                raise Undecided(
                    "the two use their draws differently, and have too many runs to add up their "
                    "chances; lower -n"
                )
            return [(signed[0], rest) for rest in summed[0]]

        tasks = [(sign, Task()) for sign in rules]
        frontier = Frontier[tuple[int, Task], _Summed](tasks, lambda t: (t[0], t[1].part.start))
        frontier.drain(job, self._supervisor, absorb)
        return sums

    def _uncancelled(self, sums: dict[Outcome, Sum]) -> _Found | None:
        for outcome in sorted(sums, key=repr):
            if (orders := where_not_zero(sums[outcome])) is not None:
                call = RunTree(self._new, self._reading).call_at(orders, {}, 0)
                if found := self._on(call.profile):
                    return found
                raise NeedsPlainLists("a difference that was found does not show on plain lists")
        return None
