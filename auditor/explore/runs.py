"""The tree of a mechanism's runs, with the checks that lazy inputs behave like plain ones."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from types import FrameType
from typing import Any

from auditor.explore.lazy import LazyRanking
from auditor.explore.nodes import DRAW, Leaf, Orders, Run, trail_spans
from auditor.explore.orders import mask_of
from auditor.explore.places import shorten_extremes
from auditor.explore.tree import Tree
from auditor.model.calls import Call, Outcome
from auditor.model.chance import OpenDraws, Spans, numbers_in, uniform_draw
from auditor.model.draws import draws_of
from auditor.model.errors import Fault, NeedsPlainLists, NeedsSeeds
from auditor.model.lottery import unstable
from auditor.model.rule import Rule

# Each of a tree's first runs is repeated on plain lists, and then one in every so many.
_ALWAYS_CHECKED = 200
_CHECK_STRIDE = 31
_VARIANTS = 4
# Compiled code can tell stand-ins apart without a sign. So if it may be reached, every run is
# repeated, and the first few, whose leaves may be huge, on many profiles each.
_FIRST_LEAVES = 4
_MANY_VARIANTS = 16


@dataclass(frozen=True)
class Reading:
    """How a function is given its inputs. Each reason says why the faster way will not do."""

    #: If set, whole rankings are decided before the call, and passed as real lists.
    plain: str | None = None
    #: If set, the draws come from the seeds `0..seeds-1` and are not enumerated.
    sampled: str | None = None
    seeds: int = 1


class RunTree(Tree):
    """With sampled seeds, the seed is the tree's one draw.

    Agents in `fixed` always report that ranking, and a given `seed` or `draws` fixes the draws.
    """

    def __init__(
        self,
        rule: Rule,
        reading: Reading,
        fixed: Mapping[int, tuple[int, ...]] | None = None,
        seed: int | None = None,
        draws: tuple[Fraction, ...] = (),
    ) -> None:
        super().__init__(rule.market)
        if rule.uses_seed and seed is None and not draws and not reading.sampled:
            raise NeedsSeeds("it takes an integer `seed`")
        if rule.source.inspects_types and not reading.plain:
            raise NeedsPlainLists("it uses `type` or `id`")
        if not reading.plain:
            shorten_extremes(rule.source)
        self.rule = rule
        self.reading = reading
        self._fixed = fixed or {}
        self._given = Call((), draws, seed) if draws or seed is not None else None
        problem, size = rule.market.problem, rule.market.size
        free = (agent for agent in range(size.n) if agent not in self._fixed)
        self._options = {agent: mask_of(problem.options(agent, size)) for agent in free}
        self._watchful = rule.source.catches and not reading.plain
        self._swallowed = False
        self._thorough = rule.source.uses_libraries and not reading.plain
        self._wary = self._thorough or rule.source.compares_identity

    def call_at(self, orders: Orders, spans: Spans, draws: int, variant: int = 0) -> Call:
        """One plain input that fits `orders` and `spans`."""
        # In the later variants, each agent settles what is open in its own way.
        fixed, step = self._fixed, _MANY_VARIANTS * (variant >= _VARIANTS)
        profile = tuple(
            fixed[a] if a in fixed else order.completion(self._options[a], variant + a * step)
            for a, order in enumerate(orders)
        )
        if self._given is not None:
            return replace(self._given, profile=profile)
        if self.reading.sampled:
            return Call(profile, (), int(numbers_in(spans, 1)[0] * self.reading.seeds))
        return Call(profile, numbers_in(spans, max(draws, max(spans, default=-1) + 1)))

    def _describe(self, run: Run, rng: Any, variant: int = 0) -> Call:
        draws = rng._used if rng else 0
        return self.call_at(tuple(run.orders), trail_spans(run.trail), draws, variant)

    def _run(self, run: Run) -> Leaf:
        rule, given = self.rule, self._given
        run.wary = self._wary
        if given is None and self.reading.sampled:
            count = self.reading.seeds
            given = Call((), (), run.draw(DRAW, uniform_draw(0, count)) if count > 1 else 0)
        rng: Any = None
        if rule.takes_rng:
            rng = OpenDraws(run.draw) if given is None else draws_of(given)
        seed = None if given is None else given.seed
        prefs: list[Any] = [LazyRanking(run, a, rest) for a, rest in self._options.items()]
        if self._fixed or self.reading.plain:
            prefs = self._prepared(prefs)
        describe = partial(self._describe, run, rng)
        try:
            if self._watchful:
                outcome = self._invoke_watchfully(prefs, rng, seed, describe)
            else:
                outcome = rule.invoke(prefs, rng, seed, describe)
        except Fault as fault:
            rule.call(fault.call)
            raise self._unlike_plain(fault.call, rng, f"on lazy ones {fault.message}") from None
        rule.vet_entropy(describe)
        leaf = run.finish(outcome, rng._used if rng else 0)
        if run.strayed or Run.haunted or self._swallowed or getattr(rng, "_trouble", None):
            rule.call(describe())
            raise self._unlike_plain(
                describe(), rng, "it does not treat lazy ones as it does lists"
            )
        if self._thorough or self.work <= _ALWAYS_CHECKED or self.work % _CHECK_STRIDE == 0:
            # A run that takes places and asks nothing may have handed them to unseen code.
            unasked = not run.trail and "index" in rule.source.names
            many = (self._thorough or unasked) and self.work <= _FIRST_LEAVES
            variants = range(_MANY_VARIANTS) if many else [self.work % _VARIANTS]
            for call in dict.fromkeys(self._describe(run, rng, variant) for variant in variants):
                if rule.call(call) != outcome:
                    raise self._unlike_plain(call, rng, "it gives another outcome on lazy ones")
        return leaf

    def _prepared(self, lazy: list[LazyRanking]) -> list[Any]:
        free: dict[int, Any] = dict(zip(self._options, lazy, strict=True))
        if self.reading.plain:
            free = {agent: self.rule.ranking(ranking._force()) for agent, ranking in free.items()}
        return [
            free[agent] if agent in free else self.rule.ranking(self._fixed[agent])
            for agent in range(self.market.n)
        ]

    def _invoke_watchfully(self, *arguments: Any) -> Outcome:
        """Notice if the user's code catches the kind of error that only a stand-in would cause."""

        def on_call(frame: FrameType, event: str, _: Any) -> Any:
            if frame.f_code.co_exceptiontable and self.rule.source.owns(frame.f_code.co_filename):
                frame.f_trace_lines = False
                return on_event
            return None

        def on_event(frame: FrameType, event: str, argument: Any) -> Any:
            if event == "exception" and issubclass(argument[0], _STANDIN_ERRORS):
                self._swallowed = True
            return on_event

        previous = sys.gettrace()
        sys.settrace(on_call)
        try:
            return self.rule.invoke(*arguments)
        finally:
            # Python drops a trace function that fails, as it may when the stack is full.
            self._swallowed = self._swallowed or sys.gettrace() is not on_call
            sys.settrace(previous)

    def _unlike_plain(self, call: Call, rng: Any, how: str) -> Exception:
        """What to try next, now that a run was not what plain inputs give."""
        Run.haunted = False
        if trouble := getattr(rng, "_trouble", None):
            return NeedsSeeds(trouble)
        if not self.reading.plain:
            return NeedsPlainLists(how)
        if isinstance(rng, OpenDraws) and len({self.rule.call(call) for _ in range(3)}) == 1:
            return NeedsSeeds("it does not treat enumerated draws as it does real ones")
        return unstable(self.rule, call)

    def _strayed(self) -> Exception:
        return self._unlike_plain(self.call_at(self.blank, {}, 0), None, "its questions change")


_STANDIN_ERRORS = (TypeError, AttributeError, SystemError, RecursionError)
