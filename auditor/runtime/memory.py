"""What a rule has returned on real lists, so that no search asks it again.

Nothing that repeats a call on purpose uses this: a replay, a confirmation, a check for state.
"""

import contextlib
import math
from collections.abc import Callable
from functools import cached_property

from auditor.model.calls import Outcome, Rankings
from auditor.model.market import Market

# Among more profiles than this, two searches seldom meet.
_MOST_PROFILES = 2_000_000
_MOST_KEPT = 100_000


class Memory:
    def __init__(self, market: Market, has_draws: bool) -> None:
        self._market = market
        # A search must meet returned floats itself, to know how exact they are.
        self._is_possible = not (has_draws or market.returns.is_random)
        self._known: dict[Rankings, Outcome] = {}
        #: What this process has added, and has yet to tell the parent of.
        self.news: dict[Rankings, Outcome] = {}
        #: Answers from a finished table, or raises `LookupError`.
        self.whole: Callable[[Rankings], Outcome] | None = None

    def __bool__(self) -> bool:
        return self._is_possible and bool(self._known or self.whole)

    def _key(self, profile: Rankings) -> Rankings:
        idle = self._market.idle_slots
        return tuple([e for at, e in enumerate(profile) if at not in idle]) if idle else profile

    def get(self, profile: Rankings) -> tuple[Outcome] | None:
        if not self:
            return None
        if self.whole:
            with contextlib.suppress(LookupError):
                return (self.whole(profile),)
        return (self._known[key],) if (key := self._key(profile)) in self._known else None

    def add(self, profile: Rankings, outcome: Outcome) -> None:
        if self._is_worthwhile and len(self._known) < _MOST_KEPT:
            key = self._key(profile)
            self._known[key] = self.news[key] = outcome

    def learn(self, news: dict[Rankings, Outcome]) -> None:
        self._known |= news

    @cached_property
    def _is_worthwhile(self) -> bool:
        market = self._market
        if not self._is_possible or market.n > 64:
            return False
        idle = math.prod(market.spaces[slot].count for slot in market.idle_slots)
        return market.has_at_most(_MOST_PROFILES * idle)
