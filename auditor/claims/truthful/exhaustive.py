"""The exhaustive engine: every profile against every misreport of every agent.

It is the search engine's check, so it takes none of that engine's shortcuts: no lazy ranking, no
tree and no pruning.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from auditor.claims.truthful.judge import Judge, Lead
from auditor.claims.truthful.table import Table, profile_count
from auditor.claims.truthful.witness import most_convincing, witness
from auditor.evidence.kinds import Manipulation
from auditor.explore.orders import starting_with
from auditor.explore.runs import Reading
from auditor.model.calls import Call
from auditor.model.chance import Span, numbers_in, overlap
from auditor.model.rule import Rule
from auditor.model.weights import Model
from auditor.workers.child import note
from auditor.workers.pool import isolated
from auditor.workers.supervisor import Supervisor

Gain = tuple[tuple[int, int], ...]  # (option, whole coefficient)


@dataclass(frozen=True)
class Tally:
    example: Manipulation | None
    #: If they were counted: the manipulable profiles, and those that each agent can manipulate.
    manipulable: int | None = None
    by_agent: tuple[int, ...] | None = None


def exhaust(
    rule: Rule, model: Model, reading: Reading, supervisor: Supervisor, count: bool
) -> Tally:
    total = profile_count(rule.market)

    def progress(done: int) -> None:
        supervisor.progress = f"{done:,} of {total} profiles run"

    def work() -> Tally:
        table = Table(rule, reading, supervisor.remaining, note)
        note(rule.market.profiles)
        comparison = _Comparison(rule, table, model.notion, reading)
        lead = comparison.first_lead(model)
        if lead is not None:
            lead = comparison.first_lead(most_convincing(model)) or lead
        example = None if lead is None else witness(rule, lead, model)
        return Tally(example, *comparison.count(model)) if count else Tally(example)

    return isolated(work, supervisor, progress)


class _Comparison:
    def __init__(self, rule: Rule, table: Table, notion: str, reading: Reading) -> None:
        self._market = rule.market
        self._table = table
        self._notion = notion
        self._reading = reading
        self._partners = cache(rule.market.partners)
        self._gains = cache(self._find_gains)
        self._tempts = cache(self._could_pay)
        self._suspects = [self._suspect_profiles(agent) for agent in range(rule.market.n)]

    def _find_gains(self, agent: int, truthful: int, lying: int) -> dict[Gain, Call]:
        """The ways the agent's partners differ between two behaviours, each with its draws."""
        before, after = (self._table.behaviours[number] for number in (truthful, lying))
        if self._notion == "expectation":
            terms = [(b.outcome, -b.chance) for b in before] + [
                (b.outcome, b.chance) for b in after
            ]
            return {self._gain(agent, terms): Call(())}
        found = {}
        for a in before:
            for b in after:
                if self._partners(a.outcome)[agent] == self._partners(b.outcome)[agent]:
                    continue
                if (spans := _both(dict(a.spans), dict(b.spans))) is not None:
                    gain = self._gain(agent, [(a.outcome, Fraction(-1)), (b.outcome, Fraction(1))])
                    if gain not in found:
                        found[gain] = self._randomness(spans, max(a.draws, b.draws))
        return found

    def _gain(self, agent: int, terms: list[tuple[object, Fraction]]) -> Gain:
        total: dict[int, Fraction] = defaultdict(Fraction)
        for outcome, factor in terms:
            for option in self._partners(outcome)[agent]:
                total[option] += factor
        scale = math.lcm(*(value.denominator for value in total.values()))
        return tuple((option, int(v * scale)) for option, v in sorted(total.items()) if v)

    def _randomness(self, spans: dict[int, Span], draws: int) -> Call:
        if self._reading.sampled:
            return Call((), (), spans[0][0])
        return Call((), numbers_in(spans, draws))

    def _could_pay(self, agent: int, place: int, truthful: int, lying: int) -> bool:
        ranking = self._table.rankings[agent][place]
        return any(_some_top_gains(ranking, gain) for gain in self._gains(agent, truthful, lying))

    def _suspect_profiles(self, agent: int) -> np.ndarray:
        """Where the agent has a lie that pays under some values that fit its own ranking."""
        moved = np.moveaxis(self._table.ids, agent, -1)
        rows, which = np.unique(moved.reshape(-1, moved.shape[-1]), axis=0, return_inverse=True)
        tempted = [
            [
                any(self._tempts(agent, place, truthful, lying) for lying in reachable - {truthful})
                for place, truthful in enumerate(row)
            ]
            for row in rows.tolist()
            for reachable in [set(row)]
        ]
        return np.moveaxis(np.array(tempted)[which.ravel()].reshape(moved.shape), -1, agent).ravel()

    def _leads(self, index: int, agent: int) -> Iterator[Lead]:
        table, market = self._table, self._market
        profile = table.profile(index)
        orders = tuple(starting_with(ranking, (), market.width) for ranking in profile)
        at = [int(place) for place in np.unravel_index(index, table.ids.shape)]
        line = np.moveaxis(table.ids, agent, -1)[(*at[:agent], *at[agent + 1 :])].tolist()
        tried = set()
        for lie, lying in zip(table.rankings[agent], line, strict=True):
            for gain, call in self._gains(agent, line[at[agent]], lying).items():
                if gain not in tried and _some_top_gains(profile[agent], gain):
                    tried.add(gain)
                    yield Lead(
                        agent, orders, starting_with(lie, (), market.width), dict(gain), call
                    )

    def first_lead(self, model: Model) -> Lead | None:
        judge = Judge(self._market, model)
        for agent, suspects in enumerate(self._suspects):
            for index in np.flatnonzero(suspects):
                for lead in filter(judge.pays, self._leads(int(index), agent)):
                    return lead
        return None

    def count(self, model: Model) -> tuple[int, tuple[int, ...]]:
        judge, found = Judge(self._market, model), [mask.copy() for mask in self._suspects]
        # One agent's own weights always extend to a metric, so only the others' can forbid it.
        if model.others == "truthful":
            for agent, mask in enumerate(found):
                for index in np.flatnonzero(mask):
                    mask[index] = any(map(judge.pays, self._leads(int(index), agent)))
        return int(np.any(found, axis=0).sum()), tuple(int(mask.sum()) for mask in found)


def _both(a: dict[int, Span], b: dict[int, Span]) -> dict[int, Span] | None:
    for number, span in b.items():
        if (common := overlap(span, a.get(number, span))) is None:
            return None
        a[number] = common
    return a


def _some_top_gains(ranking: tuple[int, ...], gain: Gain) -> bool:
    terms, running = dict(gain), 0
    return any((running := running + terms.get(option, 0)) > 0 for option in ranking)
