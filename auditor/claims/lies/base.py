"""What all claims about lies share. Each only has to say when a change of result breaks it."""

import copy
from abc import abstractmethod
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, final

from auditor.claims.claim import NO_CHOICE, Claim
from auditor.evidence.kinds import Lies
from auditor.model.calls import Group, Rankings
from auditor.model.enumeration import combinations, subsets
from auditor.model.orders import Order, Orders, whole_orders
from auditor.model.weights import Lottery

#: All that matters of a result to a group. Lies that leave it alone break nothing.
View = Any


class LieClaim(Claim):
    """Whether it fails depends on the true reports and the two results, and never on the lie."""

    averages = True
    reads_orders = False
    reads: tuple[str, ...] = ("liars", "expectation", "ties", "metric")

    @property
    def is_about_one_profile(self) -> bool:
        return False

    @cached_property
    def liars(self) -> Sequence[int]:
        return self.question.liars_in(self.market)

    @property
    def liars_text(self) -> str:
        if isinstance(self.question.liars, str):
            return f"the {self.question.liars} side"
        listed = self.question.liars or ()
        return f"{'agents' if len(listed) > 1 else 'agent'} {', '.join(map(str, listed))}"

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

    def stages(self) -> list[Claim]:
        stages: list[Claim] = []
        for size in self.sizes:
            stages.append(stage := copy.copy(self))
            vars(stage).pop("groups", None)
            vars(stage)["sizes"] = range(size, size + 1)
        return stages

    @final
    def lies(self) -> Iterator[Lies]:
        """All that it compares a profile with, as the reports that change."""
        for group in self.groups:
            for reports in combinations([self.market.spaces[agent].listed for agent in group]):
                yield dict(zip(group, reports, strict=True))

    @final
    def compares(self, profile: Rankings, changed: Lies) -> bool:
        return len(changed) in self.sizes and all(agent in self.liars for agent in changed)

    def summary(self, result: Lottery) -> Sequence[Hashable]:
        """Each agent's allotment: what it gets of the result."""
        return self.shares(result)

    def view(self, group: Group, allotments: Sequence[Hashable]) -> View:
        return tuple(allotments)

    @abstractmethod
    def is_violation(self, group: Group, reports: Rankings, before: View, after: View) -> bool:
        """Whether the change breaks the claim, as far as the members' true reports tell."""

    def relevant(self, group: Group, member: int, before: View, after: View) -> Collection[int]:
        """The options whose order, in the `member`-th report, bears on `is_violation`."""
        return self.market.options[group[member]]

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

    @final
    def breaks_on(self, profile: Rankings, group: Group, before: View, after: View) -> bool:
        if before == after or not self.is_violation(
            group, tuple(profile[a] for a in group), before, after
        ):
            return False
        return (
            not self.needs_profile(group)
            or self.profile_within(
                group, whole_orders(profile[: self.market.n], self.market.width), before, after
            )
            is not None
        )

    @final
    def is_broken(self, profile: Rankings, changed: Lies, summaries: Sequence[Any]) -> bool:
        group = tuple(changed)
        return self.breaks_on(profile, group, *(self.view(group, each) for each in summaries))
