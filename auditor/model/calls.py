"""The input of one call of a mechanism, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

#: A profile: each agent's report, then the problem's other inputs, such as priorities.
Rankings = tuple[tuple[int, ...], ...]
#: Some agents, in rising order.
Group = tuple[int, ...]
Outcome = Any  # hashable, in the canonical form that the problem gives it


@dataclass(frozen=True)
class Call:
    """A profile with its randomness: the listed draws or, if there are none, those of `seed`."""

    profile: Rankings
    draws: tuple[Fraction, ...] = ()
    seed: int | None = None

    def reporting(self, agent: int, ranking: tuple[int, ...]) -> "Call":
        """The same call with one agent's report replaced."""
        profile = (*self.profile[:agent], ranking, *self.profile[agent + 1 :])
        return Call(profile, self.draws, self.seed)

    def lying(self, lies: Mapping[int, tuple[int, ...]]) -> "Call":
        """The same call with these agents' reports replaced."""
        profile = tuple([lies.get(slot, entry) for slot, entry in enumerate(self.profile)])
        return Call(profile, self.draws, self.seed)

    def and_lying(self, lies: Mapping[int, tuple[int, ...]]) -> list["Call"]:
        """This call and, if any reports change, the one in which they do."""
        return [self, self.lying(lies)] if lies else [self]
