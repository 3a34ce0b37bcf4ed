"""The tree of a mechanism's runs. Each leaf is confirmed on real lists."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache, partial
from random import Random
from typing import Any

from auditor.model.calls import Call, Rankings
from auditor.model.errors import Fault, NeedsPlainLists, NeedsSeeds
from auditor.model.orders import Orders
from auditor.model.shares import Number
from auditor.runtime.draws.branching import OpenDraws, Span, Spans, numbers_in, uniform_draw
from auditor.runtime.draws.lotteries import unstable
from auditor.runtime.draws.rng import Draws, draws_of
from auditor.runtime.rule import Rule
from auditor.runtime.source import INSPECTS_TYPES
from auditor.search.lazy_code import LazyCode, Swallowed
from auditor.search.nodes import DRAW, Leaf, Run, Trail, trail_spans
from auditor.search.stand_ins import StandIns
from auditor.search.tree import Numbers, Tree
from auditor.search.tuning import TUNING

#: How many random whole profiles are sent down the tree before a lazy proof is believed.
RANDOM_PROFILES = 500
_MOST_RANDOM_CELLS = 200_000  # for hundreds of agents, fewer

# A small tree has large leaves, so each of the first few is confirmed on many profiles.
_FIRST_LEAVES, _PROFILES_OF_A_FIRST_LEAF = 4, 16
# These leaves get a profile that is made afresh. The others get one from kept reports.
_VARIED_LEAVES, _VARIED_EVERY = 50, 101
_LEAVES_PER_BATCH = 100


_NARROW = Fraction(1, 10**9)


@dataclass(frozen=True)
class InputMode:
    """How a function is given its inputs. Each reason says why the faster way will not do."""

    #: If set, whole rankings are decided before the call, and passed as real lists.
    plain: str | None = None
    #: If set, the draws come from the seeds `0..seeds-1` and are not enumerated.
    sampled: str | None = None
    seeds: int = 1
    #: How far floats may have rounded the chances, as for a `Share`. If positive, nothing proves.
    margin: Number = 0
    #: If set, a failure counts only on a range of draws that is too wide to come from rounding.
    is_coarse: bool = False
    code: LazyCode = field(default_factory=LazyCode)

    def sees(self, spans: Iterable[tuple[int, Span]]) -> bool:
        return not self.is_coarse or all(
            Fraction(high - low, scale) > _NARROW for _, (low, high, scale) in spans
        )


class _Middles(Draws):
    """Real draws that take a run's way through the tree: each is the middle of its span."""

    def __init__(self, trail: Trail) -> None:
        self.gauss_next = None
        # A later branching on the same number always lies inside the earlier one.
        self._steps = {step[1].number: step for step in trail if step[0] == DRAW}
        self._used = 0

    def _pick(self, count: int) -> int:
        step = self._steps.get(self._used)
        self._used += 1
        if step is None:
            return count // 2
        _, draw, option = step
        return (draw.cuts[option] + draw.cuts[option + 1]) * count // (2 * draw.scale)  # type: ignore[no-any-return]

    def _pick_between(self, cuts: tuple[int, ...]) -> int:
        return bisect_right(cuts, self._pick(cuts[-1])) - 1

    def random(self) -> float:
        return self._pick(2**53) / 2**53


# A worker makes a new tree for each task, and should not complete the same orders again.
_shared_stand_ins = lru_cache(maxsize=1)(StandIns)


class RunTree(Tree):
    """With sampled seeds, the seed is the tree's one draw.

    The entries in `fixed` always have that report, and a given `seed` or `draws` fixes the draws.
    """

    def __init__(
        self,
        rule: Rule,
        mode: InputMode,
        fixed: Mapping[int, tuple[int, ...]] | None = None,
        seed: int | None = None,
        draws: tuple[Fraction, ...] = (),
    ) -> None:
        self.stand_ins = StandIns(rule.market, fixed) if fixed else _shared_stand_ins(rule.market)
        super().__init__(rule.market, self.stand_ins.blank)
        if rule.uses_seed and seed is None and not draws and not mode.sampled:
            raise NeedsSeeds("it takes an integer `seed`")
        if rule.source.inspects_types and not mode.plain:
            raise NeedsPlainLists(f"it {INSPECTS_TYPES}")
        if rule.needs_whole_inputs and not mode.plain:
            raise NeedsPlainLists("its `requires` reads them")
        self.rule = rule
        self.mode = mode
        self._fixed = fixed or {}
        self._given = Call((), draws, seed) if draws or seed is not None else None
        self._code = LazyCode() if mode.plain else mode.code
        self._batch = 1
        #: Leaves that are still to be confirmed, each with its number, its fixed draws and its rng.
        self._waiting: list[tuple[Leaf, int, Call | None, Any]] = []

    def call_at(self, orders: Orders, spans: Spans, draws: int, variant: int | None = None) -> Call:
        """One plain input that fits `orders` and `spans`."""
        profile = self.stand_ins.profile(orders, variant)
        if self._given is not None:
            return replace(self._given, profile=profile)
        if self.mode.sampled:
            return Call(profile, (), int(numbers_in(spans, 1)[0] * self.mode.seeds))
        if not (spans or draws):
            return Call(profile)
        return Call(profile, numbers_in(spans, max(draws, max(spans, default=-1) + 1)))

    def _describe(self, run: Run, rng: Any, variant: int | None = None) -> Call:
        spans = trail_spans(run.trail) if rng or self.mode.sampled else {}
        return self.call_at(tuple(run.orders), spans, rng._used if rng else 0, variant)

    def leaf_of(self, run: Run) -> Leaf:
        rule, mode, given = self.rule, self.mode, self._given
        if given is None and mode.sampled:
            given = Call(
                (), (), run.draw(DRAW, uniform_draw(0, mode.seeds)) if mode.seeds > 1 else 0
            )
        rng: Any = None
        if rule.takes_rng:
            rng = OpenDraws(run.draw) if given is None else draws_of(given)
        entries = self.stand_ins.entries(run, rule.makers, bool(mode.plain))
        describe = partial(self._describe, run, rng)
        if mode.plain and rng is None:  # nothing is left to stand in for
            return run.finish(rule, rule.call(describe()), 0)
        try:
            outcome = self._code.run(rule.invoke, entries, rng, given and given.seed, describe)
        except (Fault, Swallowed) as error:
            rule.call(call := error.call if isinstance(error, Fault) else describe())
            how = f"on lazy ones {error.message}" if isinstance(error, Fault) else _UNLIKE
            raise self._unlike_plain(call, rng, how) from None
        leaf = run.finish(rule, outcome, rng._used if rng else 0)
        if run.diverged or rule.met_a_kept_ranking or getattr(rng, "_trouble", None):
            rule.call(describe())
            raise self._unlike_plain(describe(), rng, _UNLIKE)
        if self.work > _VARIED_LEAVES and self.work % _VARIED_EVERY:
            self._waiting.append((leaf, self.work, given, rng))
            if len(self._waiting) >= self._batch:
                self._confirm_waiting()
            return leaf
        is_first = self.work <= _FIRST_LEAVES and TUNING.tries_random_inputs
        count = _PROFILES_OF_A_FIRST_LEAF if is_first else 1
        for call in dict.fromkeys(map(describe, range(self.work * count, (self.work + 1) * count))):
            self._confirm(call, leaf, rng)
        return leaf

    @contextmanager
    def confirming_in_batches(self) -> Iterator[None]:
        """Inside, leaves are confirmed some at a time, which is quicker. All are before it ends."""
        self._batch = _LEAVES_PER_BATCH
        try:
            yield
        finally:  # an error may itself come of a leaf that real lists do not give
            self._batch = 1
            self._confirm_waiting()

    def _confirm_waiting(self) -> None:
        """`_confirm` on each, without spelling out a call unless something goes wrong."""
        if not self._waiting:
            return
        leaves, variants, givens, lazy_rngs = zip(*self._waiting, strict=True)
        self._waiting = []
        profiles = [*map(self.stand_ins.mixed_profile, [leaf.orders for leaf in leaves], variants)]
        seeds = [given and given.seed for given in givens]
        rngs: list[Draws] = []
        if self.rule.takes_rng:
            pairs = zip(leaves, givens, strict=True)
            rngs += [draws_of(given) if given else _Middles(leaf.trail) for leaf, given in pairs]

        def call_at(at: int) -> Call:
            return self._call_on(profiles[at], leaves[at])

        try:
            outcomes = self.rule.invoke_all(profiles, call_at, rngs, seeds)
        except Fault as fault:
            self.rule.call(fault.call)
            raise self._unlike_plain(fault.call, lazy_rngs[0], _UNLIKE) from None
        for at, leaf in enumerate(leaves):
            if outcomes[at] != leaf.outcome:
                self._confirm(call_at(at), leaf, lazy_rngs[at])
                raise self._unlike_plain(call_at(at), lazy_rngs[at], _UNLIKE)

    def _call_on(self, profile: Rankings, leaf: Leaf) -> Call:
        return replace(self.call_at(leaf.orders, leaf.spans(), leaf.draws), profile=profile)

    def _confirm(self, call: Call, leaf: Leaf, rng: Any) -> None:
        if self.rule.call(call) != leaf.outcome:
            raise self._unlike_plain(call, rng, "it gives another outcome on lazy ones")

    def confirm_at_random(self, most: int = RANDOM_PROFILES) -> None:
        """One profile says little of a large leaf, so send random whole profiles down the tree."""
        stream = Random("whole profiles")
        cells = (len(self.blank) - len(self._fixed)) * self.market.width
        for _ in range(min(most, max(_MOST_RANDOM_CELLS // cells, 10))):
            spaces = enumerate(self.market.spaces)
            profile = tuple(
                self._fixed[s] if s in self._fixed else x.random(stream) for s, x in spaces
            )
            leaf = self.follow(self.stand_ins.rankings(profile), Numbers(stream).__getitem__)
            self._confirm(self._call_on(profile, leaf), leaf, None)

    def _unlike_plain(self, call: Call, rng: Any, how: str) -> Exception:
        """What to try next, now that a run was not what plain inputs give."""
        self.rule.met_a_kept_ranking = False
        if trouble := getattr(rng, "_trouble", None):
            return NeedsSeeds(trouble)
        if not self.mode.plain:
            return NeedsPlainLists(how)
        if isinstance(rng, OpenDraws) and len({self.rule.call(call) for _ in range(3)}) == 1:
            return NeedsSeeds("it does not treat enumerated draws as it does real ones")
        return unstable(self.rule, call)

    def divergence(self) -> Exception:
        return self._unlike_plain(self.call_at(self.blank, {}, 0), None, "its questions change")


_UNLIKE = "it does not treat lazy ones as it does lists"
