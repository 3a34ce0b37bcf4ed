"""Comparing two rules: the same runs if that is all it takes, and else the same chances."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from auditor.diffs.terms import Sum, add, sums_of, where_not_zero
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import NeedsPlainLists, Undecided
from auditor.model.market import Market
from auditor.model.shares import Number
from auditor.model.weights import Lottery
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.rule import Rule
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.nodes import Leaf
from auditor.search.profiles import AllProfiles
from auditor.search.runs import InputMode, RunTree
from auditor.search.table import MOST_PROFILES, Numbering, chances_of, table_of
from auditor.search.tuning import TUNING
from auditor.search.walk import Part, Walk, Walked, covered_share, first_found, percent_text

_FIRST_RUNS, _LATER_RUNS = 1_000, 10_000
_MOST_TERMS = 3_000_000

Differing = tuple[Rankings, Lottery, Lottery]  # a profile, with the old lottery and the new
_Signed = tuple[int, Part]  # -1 for a part of the old tree, and 1 for one of the new
_Summed = tuple[list[Part], dict[Outcome, Sum]]


def _differ(market: Market, before: Lottery, after: Lottery, margin: Number) -> bool:
    return before != after and market.returns.distance(before, after) > max(margin, 0)


def difference_on(old: Rule, new: Rule, profile: Rankings, margin: Number = 0) -> Differing | None:
    if not (old.takes(profile) and new.takes(profile)):
        return None
    before, after = lottery(old, profile), lottery(new, profile)
    return (profile, before, after) if _differ(new.market, before, after, margin) else None


def _leaves_of(tree: RunTree, part: Part) -> tuple[list[Leaf], list[Part]]:
    """As many of a part's leaves as one worker should take on, and the rest of the part."""
    walk, leaves = Walk(tree, part), []
    for node in walk:
        if isinstance(node, Leaf):
            leaves.append(node)
            if len(leaves) == TUNING.steps(_FIRST_RUNS if part == Part() else _LATER_RUNS):
                break
    return leaves, walk.rest()


@dataclass(frozen=True)
class Comparison:
    _old: Rule
    _new: Rule
    _mode: InputMode
    _supervisor: Supervisor
    #: Random searches for outcomes that differ, and for lotteries that do. If they find nothing,
    #: the whole comparison is still made, so no proof rests on them.
    _random_mismatch: Callable[[Rule, Rule, InputMode, Part], Call | None]
    _random_difference: Callable[[Rule, Rule, Rankings, Number], Differing | None]

    def difference(self) -> Differing | None:
        mode, markets = self._mode, (self._old.market, self._new.market)
        is_alike = markets[0].idle_slots == markets[1].idle_slots
        profiles = AllProfiles(markets[1], lists_unread=not is_alike)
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
        if found := self._near(mismatch):
            return found
        sums = self._sums()
        return isolated(lambda: self._uncancelled(sums), self._supervisor)

    def _near(self, mismatch: Call) -> Differing | None:
        given = self._old, self._new, mismatch.profile, self._mode.margin
        return isolated(lambda: self._random_difference(*given), self._supervisor)

    def _on_tables(self, profiles: AllProfiles) -> Differing | None:
        old, new, mode, supervisor = self._old, self._new, self._mode, self._supervisor
        call = isolated(lambda: self._random_mismatch(old, new, mode, Part()), supervisor)
        if call and (found := self._near(call)):
            return found
        lotteries, columns = Numbering(), []
        for rule in (old, new):
            table = table_of(rule, mode, profiles, supervisor)
            mixed = rule.market.returns.mixed
            drawn = (mixed(chances_of(each)) if each else {} for each in table.behaviours)
            columns.append(table.mapped([lotteries[frozenset(each.items())] for each in drawn]))
        listed = list(lotteries)

        @cache
        def differ(a: int, b: int) -> bool:
            return _differ(new.market, dict(listed[a]), dict(listed[b]), mode.margin)

        left_out = lotteries.get(frozenset(), len(listed))
        is_valid = (columns[0].astype(int) != left_out) & (columns[1].astype(int) != left_out)
        for at in (is_valid & (columns[0] != columns[1])).nonzero()[0]:
            supervisor.check_time()
            if differ(int(columns[0][at]), int(columns[1][at])):
                again = partial(difference_on, old, new, profiles.profile(int(at)))
                if found := isolated(again, supervisor):
                    return found
                raise NeedsPlainLists(
                    "a difference that was found does not show when it is run again"
                )
        return None

    def _mismatch(self) -> Call | None:
        """An input on which the outcomes differ. If there is none, the lotteries agree."""

        def record(left: list[Part]) -> None:
            covered = percent_text(covered_share(left))
            self._supervisor.progress = f"{covered} of the cases covered and no difference found"

        return first_found([Part()], self._mismatch_in, self._supervisor, record)

    def _mismatch_in(self, part: Part) -> Walked[Call]:
        """Hold each old run against the new runs that share a profile and draws with it.

        Each rule makes all its runs in one go, as changing between two users' modules is slow.
        """
        before, after = RunTree(self._old, self._mode), RunTree(self._new, self._mode)
        leaves, rest = _leaves_of(before, part)
        if mismatch := self._random_mismatch(self._old, self._new, self._mode, part):
            return mismatch, []
        for leaf in leaves:
            for other, orders, spans in after.leaves(None, leaf.orders, leaf.spans()):
                if other.outcome != leaf.outcome:
                    return after.call_at(orders, spans, max(leaf.draws, other.draws)), []
        return None, rest

    def _sums(self) -> dict[Outcome, Sum]:
        """For each outcome, the new rule's terms less the old rule's."""
        sums: dict[Outcome, Sum] = {}

        def job(task: _Signed) -> _Summed:
            sign, part = task
            tree = RunTree(self._new if sign > 0 else self._old, self._mode)
            leaves, rest = _leaves_of(tree, part)
            return rest, sums_of(leaves, sign)

        def absorb(task: _Signed, summed: _Summed) -> list[_Signed]:
            for outcome, terms in summed[1].items():
                add(sums.setdefault(outcome, {}), terms.items())
            if sum(map(len, sums.values())) > _MOST_TERMS:
                raise Undecided(
                    "the two use their draws differently, and have too many runs to add up their "
                    "chances; lower -n"
                )
            return [(task[0], rest) for rest in summed[0]]

        tasks = [(-1, Part()), (1, Part())]
        frontier = Frontier[_Signed, _Summed](tasks, lambda task: (task[0], task[1].start))
        frontier.drain(job, self._supervisor, absorb)
        return sums

    def _uncancelled(self, sums: dict[Outcome, Sum]) -> Differing | None:
        for outcome in sorted(sums, key=repr):
            if (orders := where_not_zero(sums[outcome])) is not None:
                call = RunTree(self._new, self._mode).call_at(orders, {}, 0)
                if found := difference_on(self._old, self._new, call.profile):
                    return found
                raise NeedsPlainLists("a difference that was found does not show on plain lists")
        return None
