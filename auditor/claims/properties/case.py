"""One profile with what came of it, as a property sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.known_values import Valued
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.reports.space import Preferences, Reported
from auditor.model.returns.kind import outcome_text
from auditor.model.shares import Number, Share


@dataclass
class Case:
    market: Market
    names: Names
    #: The profile as a mechanism receives it. Its rankings may be lazy, so read only what you need.
    entries: Sequence[Any]
    #: `None` where the shares are expected ones, unless one outcome is certain.
    outcome: Outcome | None
    shares: Sequence[Share]
    #: What is known of each agent's values. It is usually what its report tells.
    preferences: Sequence[Preferences]

    @property
    def agents(self) -> range:
        return range(self.market.n)

    def input(self, name: str) -> Sequence[Any]:
        return self.entries[self.market.inputs[name]]

    def compare(self, agent: int, a: int | None, b: int | None) -> int:
        """1 if the agent prefers `a`, -1 if `b`, and otherwise 0. `None` is getting nothing."""
        return self.preferences[agent].compare(self.entries[agent], a, b)

    def compare_shares(self, agent: int, new: Share, old: Share) -> tuple[bool, bool]:
        """Whether some values that fit make `new` better for the agent, and whether some worse."""
        return self.preferences[agent].compare_shares(self.entries[agent], new, old)

    def report(self, agent: int) -> Reported:
        """This reads all of it."""
        return self.preferences[agent].read(self.entries[agent])

    def known_worth(self, agent: int, share: Share) -> Number | None:
        """What the share is worth to the agent, if its values for it are known."""
        own = self.preferences[agent]
        if isinstance(own, Valued) and own.values.keys() >= set(share.options):
            return share.total(own.values)
        return None

    def lists(self, agent: int, option: int) -> bool:
        return self.preferences[agent].lists(self.entries[agent], option)

    def partner(self, agent: int) -> int | None:
        """The one option that the agent gets, if it gets any."""
        return next(iter(self.shares[agent].options), None)

    @cached_property
    def holders(self) -> Sequence[Sequence[int]]:
        """For each option, the agents who get it."""
        found: list[list[int]] = [[] for _ in range(self.market.width)]
        for agent, share in enumerate(self.shares):
            for option, _ in share.terms:
                found[option].append(agent)
        return found

    def option_text(self, option: int | None) -> str:
        return "nothing" if option is None else self.names.options[option]

    def outcome_text(self, outcome: Outcome) -> str:
        return outcome_text(outcome, self.market.problem, self.names)

    def named(self, outcome: Outcome) -> Any:
        return self.market.traits.named(outcome, self.names.agents, self.names.options)
