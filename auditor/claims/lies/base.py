"""What all claims about lies share. Each only has to say when a change of result breaks it."""

import copy
from abc import abstractmethod
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import cached_property
from random import Random
from typing import Any

from auditor.claims.claim import NO_CHOICE, Claim, Suspect, Tally
from auditor.engines.expected import as_lottery
from auditor.engines.table.lies import LieTable
from auditor.evidence.kinds import Lies
from auditor.model.calls import Group, Rankings
from auditor.model.enumeration import combinations, subsets
from auditor.model.orders import Order, Orders, starting_with
from auditor.model.reports.space import below, shuffled
from auditor.model.weights import Lottery
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.nodes import Leaf, path_of
from auditor.search.runs import InputMode, RunTree
from auditor.search.table import Table
from auditor.search.tree import Tree

#: All that matters of a result to a group. Lies that leave it alone break nothing.
View = Any

_GUESSES_ON_A_PROFILE = 12


class LieClaim(Claim):
    averages = True
    reads: tuple[str, ...] = ("liars", "expectation", "ties", "metric")

    @cached_property
    def liars(self) -> Sequence[int]:
        return self.question.liars_in(self.market)

    @property
    def liars_text(self) -> str:
        if isinstance(self.question.liars, str):
            return f"the {self.question.liars} side"
        listed = self.question.liars or ()
        return f"agent{'s' * (len(listed) > 1)} {', '.join(map(str, listed))}"

    @cached_property
    def sizes(self) -> range:
        """How many members a group of liars may have."""
        return range(1, min(self.question.coalition, len(self.liars)) + 1)

    @cached_property
    def groups(self) -> list[Group]:
        return [group for size in self.sizes for group in subsets(self.liars, size)]

    def why_it_cannot_fail(self) -> str | None:
        return NO_CHOICE if self.market.has_one_outcome else None

    def why_it_does_not_apply(self) -> str | None:
        if isinstance(self.question.liars, str) and not self.liars:
            return (
                f"--liars {self.question.liars} needs two sides, and "
                f"{self.market.problem.name} has none"
            )
        return super().why_it_does_not_apply()

    def provisos(self) -> list[str]:
        found = [] if self.question.liars is None else [f"for {self.liars_text}"]
        if self.question.coalition > 1:
            found.append(f"for groups of up to {self.question.coalition}")
        return super().provisos() + found

    def allows(self, liars: Collection[int]) -> bool:
        return len(liars) in self.sizes and all(agent in self.liars for agent in liars)

    def stages(self) -> list[Claim]:
        stages: list[Claim] = []
        for size in self.sizes:
            stages.append(stage := copy.copy(self))
            vars(stage).pop("groups", None)
            vars(stage)["sizes"] = range(size, size + 1)
        return stages

    def allotments(self, result: Lottery) -> Sequence[Hashable]:
        """What each agent gets of a result."""
        return self.shares(result)

    @abstractmethod
    def view(self, group: Group, allotments: Sequence[Hashable]) -> View: ...

    @abstractmethod
    def is_violation(self, group: Group, reports: Rankings, before: View, after: View) -> bool:
        """Whether the change breaks the claim, as far as the members' true reports tell."""

    def relevant(self, member: int, before: View, after: View) -> set[int]:
        """The options whose order, in the `member`-th report, bears on `is_violation`."""
        return set()

    def is_content(self, agent: int, order: Order, allotment: Hashable) -> bool:
        """Whether the agent is in no group that `is_violation`, whatever comes of the lies."""
        return False

    def needs_profile(self, group: Group) -> bool:
        """Whether `is_violation` is not enough, and `profile_within` must be asked too."""
        return False

    def profile_within(
        self, group: Group, orders: Orders, before: View, after: View
    ) -> Rankings | None:
        """The agents' reports, fitting `orders`, on which the change does break the claim."""
        raise NotImplementedError

    def whole_orders(self, profile: Rankings) -> Orders:
        return tuple(starting_with(r, (), self.market.width) for r in profile[: self.market.n])

    def breaks_on(self, profile: Rankings, group: Group, before: View, after: View) -> bool:
        if before == after or not self.is_violation(
            group, tuple(profile[a] for a in group), before, after
        ):
            return False
        return (
            not self.needs_profile(group)
            or self.profile_within(group, self.whole_orders(profile), before, after) is not None
        )

    def fails(self, profile: Rankings, lies: Lies, results: Sequence[Lottery]) -> bool:
        group = tuple(lies)
        return results[0] != results[1] and self.breaks_on(
            profile, group, *(self.view(group, self.allotments(r)) for r in results)
        )

    def guesses(self, profile: Rankings, stream: Random) -> Iterator[Lies]:
        for _ in range(_GUESSES_ON_A_PROFILE):
            size, lies = self.sizes[below(stream, len(self.sizes))], {}
            for agent in sorted(shuffled(stream, self.liars)[:size]):
                space = self.market.spaces[agent]
                choices = [*space.near(profile[agent]), *[profile[agent]] * (size > 1)]
                is_near = choices and stream.random() < 0.7
                lies[agent] = (
                    choices[below(stream, len(choices))] if is_near else space.random(stream)
                )
            yield lies

    def on_table(self, table: Table, mode: InputMode, supervisor: Supervisor) -> Tally:
        supervisor.progress = "every run made, but not every lie compared"
        return isolated(lambda: LieTable(self, table, mode).tally(self.question.count), supervisor)

    def on_leaf(self, tree: Tree, runs: RunTree, leaf: Leaf) -> Suspect | None:
        """Hold the leaf against each that the same others and draws reach with other answers."""
        allotments = self._allotments_of(leaf)
        content = {a for a in self.liars if self.is_content(a, leaf.orders[a], allotments[a])}
        for group in filter(content.isdisjoint, self.groups):
            # Above the first question to a member, the members' reports have played no part.
            depth = next((at for at, step in enumerate(leaf.trail) if step[0] in group), None)
            if depth is None:
                continue
            start, before = tree.at(path_of(leaf)[:depth]), self.view(group, allotments)
            own = tuple(leaf.orders[agent] for agent in group)
            forgotten = _replaced(leaf.orders, group, [tree.blank[agent] for agent in group])
            for lying, orders, spans in tree.leaves(start, forgotten, leaf.spans()):
                tree.visits += 1
                after = self.view(group, self._allotments_of(lying))
                if after == before or not runs.mode.sees(spans.items()):
                    continue
                for narrowed in self._violating(runs, group, own, before, after):
                    truthful = _replaced(orders, group, narrowed)
                    call = runs.call_at(truthful, spans, max(leaf.draws, lying.draws))
                    reports: Rankings | None = call.profile[: self.market.n]
                    if self.needs_profile(group):
                        reports = self.profile_within(group, truthful, before, after)
                    if reports is not None:
                        lies = {
                            agent: runs.stand_ins.report(agent, orders[agent]) for agent in group
                        }
                        return Suspect(call.lying(dict(enumerate(reports))), lies)
        return None

    def _allotments_of(self, leaf: Leaf) -> Sequence[Hashable]:
        if leaf.summary is None:
            leaf.summary = self.allotments(as_lottery(leaf))
        return leaf.summary  # type: ignore[no-any-return]

    @cached_property
    def _known(self) -> dict[Hashable, list[Orders]]:
        return {}

    def _violating(
        self, runs: RunTree, group: Group, own: Orders, before: View, after: View
    ) -> list[Orders]:
        """The ways to settle what is relevant in the members' orders that give a violation."""
        if (found := self._known.get(key := (group, own, before, after))) is None:
            ways = [
                list(
                    order.settled(
                        self.relevant(member, before, after), self.market.spaces[agent].nothing
                    )
                )
                for member, (agent, order) in enumerate(zip(group, own, strict=True))
            ]
            if len(self._known) > 500_000:
                self._known.clear()
            found = self._known[key] = [
                orders
                for orders in combinations(ways)
                if self.is_violation(
                    group, tuple(map(runs.stand_ins.report, group, orders)), before, after
                )
            ]
        return found


def _replaced(orders: Orders, group: Group, new: Sequence[Order]) -> Orders:
    changed = list(orders)
    for agent, order in zip(group, new, strict=True):
        changed[agent] = order
    return tuple(changed)
