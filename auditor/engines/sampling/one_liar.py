"""Looking for a manipulation among sampled instances, lies and draws."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import NamedTuple, TypeVar

from hypothesis import strategies as st

from auditor.engines.engine import Answer, Inquiry
from auditor.engines.one_liar.gains import change, shares
from auditor.engines.one_liar.search import answer_with
from auditor.engines.one_liar.witness import manipulation, most_convincing
from auditor.engines.sampling.hypothesis_driver import (
    Effort,
    Trial,
    edge_weights,
    explore,
    size_of,
    supervised,
)
from auditor.evidence.kinds import Manipulation
from auditor.model.calls import Call
from auditor.model.metric import WholeWeights
from auditor.model.orders import members
from auditor.model.rankings import Profile
from auditor.model.weights import Model
from auditor.runtime.rule import Rule
from auditor.runtime.workers.child import note
from auditor.search.runs import InputMode
from auditor.solvers.paying_weights import gainful_tops, ranked_alike, star
from auditor.strategies import Instance, instances, profiles

T = TypeVar("T")

_EXAMPLES_A_ROUND = 40
_LIES_AN_EXAMPLE = 120
#: In expectation, each lie that pays for the sampled draws costs a whole lottery.
_LOTTERIES_AN_EXAMPLE = 4


class _Lead(NamedTuple):
    weights: WholeWeights
    call: Call
    liar: int
    lie: tuple[int, ...]


def search_instances(inquiry: Inquiry) -> Answer:
    """Raises `Undecided` if it finds no lie."""
    rule, question, supervisor = inquiry.rule, inquiry.claim.question, inquiry.supervisor
    liars = question.liars_in(rule.market)
    sampler = _Sampler(rule, question.model, inquiry.mode, supervisor.timeout, liars)
    return answer_with(supervised(sampler.search, supervisor))


class _Sampler:
    def __init__(
        self, rule: Rule, model: Model, mode: InputMode, timeout: float, liars: Sequence[int]
    ) -> None:
        self._liars = liars
        self._rule = rule
        self._market = rule.market
        self._model = model
        self._averaged = model.notion == "expectation" and rule.takes_rng
        self._seeds = range(mode.seeds if rule.uses_seed else 10_000)
        self._effort = Effort(rule, timeout, examples_a_second=10)
        self._lies = 0
        self._latest: _Lead | None = None

    def search(self) -> Manipulation | None:
        size, model = size_of(self._market), self._model
        # The rounds take turns, and the one whose findings convince most goes first.
        rounds: list[tuple[st.SearchStrategy[Instance | Profile], Model]] = [
            (instances(**size, ties=False), most_convincing(model)),
            (instances(**size, ties=model.ties), model),
        ]
        if model.others == "any":
            rounds.append((profiles(**size), model))
        seed = 0
        while not self._effort.spent:
            cases, allowed = rounds[seed % len(rounds)]
            attempt = partial(self._try, allowed)
            seeded = st.tuples(cases, st.integers(0, 99))
            if lead := explore(seeded, attempt, self._effort, seed, _EXAMPLES_A_ROUND):
                return self._example(lead, shrunk=True)
            seed += 1
        return None

    def _example(self, lead: _Lead, shrunk: bool) -> Manipulation:
        weights = {edge: Fraction(weight) for edge, weight in lead.weights.items()}
        _, call, liar, lie = lead
        kept = () if shrunk else lie
        return manipulation(self._rule, self._model.notion, weights, call, liar, lie, None, kept)

    def _try(self, allowed: Model, case: tuple[Instance | Profile, int]) -> Trial[_Lead]:
        drawn, number = case
        profile = tuple(map(tuple, drawn.profile if isinstance(drawn, Instance) else drawn))
        stream = Random(f"{number} {profile[0]}")
        random = self._rule.takes_rng or self._rule.uses_seed
        call = Call(profile, (), _pick(stream, self._seeds) if random else None)
        for liar, lie, gain in self._gains(call, stream):
            if weights := self._weights(allowed, drawn, liar, profile[liar], gain):
                lead = _Lead(weights, call, liar, lie)
                if self._latest is None:  # in case time runs out while it is being shrunk
                    note(self._example(lead, shrunk=False))
                self._latest = lead
                return Trial(lead)
        tally = f"{self._lies:,} lies on {self._effort.examples:,} sampled instances"
        note(f"no manipulation among {tally}")
        return Trial()

    def _gains(
        self, call: Call, stream: Random
    ) -> Iterator[tuple[int, tuple[int, ...], Mapping[int, int]]]:
        """Lies that pay under some values that fit the liar's ranking, and what they change."""
        market, effort = self._market, self._effort
        expected = shares(market, effort.lottery(call.profile)) if self._averaged else None
        before = shares(market, self._rule.call(call))
        lotteries = 0
        for liar, lie in self._candidates(call, before, stream):
            self._lies += 1
            effort.runs += 1
            truth, lying = call.profile[liar], call.reporting(liar, lie)
            gain = change(before[liar], shares(market, self._rule.call(lying))[liar])
            # A lie that pays on average pays for some draws, and one run is far cheaper.
            if expected is not None and gainful_tops(truth, gain):
                gain = change(expected[liar], shares(market, effort.lottery(lying.profile))[liar])
                lotteries += 1
            if gainful_tops(truth, gain):
                yield liar, lie, gain
            if lotteries == _LOTTERIES_AN_EXAMPLE:
                return

    def _candidates(
        self, call: Call, before: list[int], stream: Random
    ) -> Iterator[tuple[int, tuple[int, ...]]]:
        if self._latest is not None:  # it often still pays on a simpler instance
            yield self._latest.liar, self._latest.lie
        liars = [agent for agent in self._liars if len(call.profile[agent]) > 1]
        seen = {(liar, call.profile[liar]) for liar in liars}
        for _ in range(_LIES_AN_EXAMPLE if liars else 0):
            # Rules that go through the agents in order give the first ones most say.
            liar = _pick(stream, liars, skew=_pick(stream, [1, 1, 1, 4]))
            lie = _random_lie(stream, call.profile[liar], members(before[liar]))
            if (liar, lie) not in seen:
                seen.add((liar, lie))
                yield liar, lie

    def _weights(
        self,
        allowed: Model,
        drawn: Instance | Profile,
        liar: int,
        truth: tuple[int, ...],
        gain: Mapping[int, int],
    ) -> WholeWeights | None:
        market = self._market
        if isinstance(drawn, Instance):
            for weights, metric in ranked_alike(
                market, edge_weights(market, drawn), liar, truth, gain
            ):
                if metric or not allowed.metric:
                    return weights
        return star(market, liar, truth, gain) if allowed.others == "any" else None


def _pick(stream: Random, among: Sequence[T], skew: int = 1) -> T:
    """With a `skew` above 1, the first ones are likelier.

    It uses `Random.random`, the one method whose stream Python promises to keep.
    """
    return among[int(stream.random() ** skew * len(among))]


def _random_lie(stream: Random, truth: tuple[int, ...], partners: Sequence[int]) -> tuple[int, ...]:
    """A few moves: promote an option, bury a partner or a favourite, or rarely shuffle them all."""
    lie = list(truth)
    for _ in range(_pick(stream, [1, 1, 1, 2, 2, 3])):
        move = stream.random()
        if move < 0.65:
            lie.remove(option := _pick(stream, truth[1:], skew=_pick(stream, [1, 3])))
            lie.insert(0 if move < 0.55 else _pick(stream, range(len(truth)), skew=3), option)
        elif move < 0.9:
            option = _pick(stream, partners if partners and move < 0.78 else truth, skew=2)
            lie.remove(option)
            lie.append(option)
        else:
            lie.sort(key=lambda _: stream.random())
    return tuple(lie)
