"""Every profile of a size, run on plain lists, as a numpy table with one axis per agent."""

import math
import time
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from auditor.explore.runs import Reading
from auditor.model.calls import Call, Rankings
from auditor.model.enumeration import arrangements
from auditor.model.errors import Undecided
from auditor.model.lottery import Branch, branches
from auditor.model.market import Market
from auditor.model.rule import Rule

MOST_PROFILES = 50_000_000
_TRIAL_SECONDS = 0.3

Behaviour = tuple[Branch, ...]


def profile_count(market: Market) -> str:
    """The number of profiles in words. Raises `Undecided` if a table cannot hold them."""
    sizes = (len(list(market.problem.options(a, market.size))) for a in range(min(market.n, 50)))
    digits = sum(math.lgamma(size + 1) for size in sizes) / math.log(10) * max(market.n / 50, 1)
    told = f"{market.profiles:,}" if digits < 30 else f"about 10^{digits:.0f}"
    if digits >= 30 or market.profiles > MOST_PROFILES:
        raise Undecided(
            f"there are {told} profiles, too many to try one by one; "
            "lower -n, or use the search engine without --count"
        )
    return told


class Table:
    """`ids[r0, r1, ...]` numbers the behaviour when each agent i reports `rankings[i][ri]`."""

    def __init__(
        self, rule: Rule, reading: Reading, seconds: float, report: Callable[[int], None]
    ) -> None:
        market = rule.market
        count = profile_count(market)
        self._rule, self._reading = rule, reading
        self.rankings = [list(arrangements(options, len(options))) for options in market.options]
        numbers: dict[Behaviour, int] = {}
        flat = np.empty(market.profiles, dtype=np.int32)
        started = due = time.monotonic()
        for index in range(market.profiles):
            flat[index] = numbers.setdefault(self._run(self.profile(index)), len(numbers))
            if index == 0:  # the first call may pay for imports
                started = time.monotonic()
                due = started + _TRIAL_SECONDS
            elif (now := time.monotonic()) > due:
                due = now + _TRIAL_SECONDS
                report(index)
                needed = (now - started) / index * market.profiles
                if needed > 1.5 * seconds:
                    raise Undecided(
                        f"the {count} profiles would take about {needed:,.0f} s to try one by "
                        "one; raise --timeout, lower -n, or use the search engine"
                    )
        self.behaviours = list(numbers)
        self.ids = flat.reshape([len(rankings) for rankings in self.rankings])

    def profile(self, index: int) -> Rankings:
        reports = []
        for rankings in reversed(self.rankings):
            index, place = divmod(index, len(rankings))
            reports.append(rankings[place])
        return tuple(reversed(reports))

    def _run(self, profile: Rankings) -> Behaviour:
        if not self._reading.sampled:
            return tuple(branches(self._rule, profile))
        count = self._reading.seeds
        outcomes = (self._rule.call(Call(profile, (), seed)) for seed in range(count))
        return tuple(
            Branch(outcome, Fraction(1, count), ((0, (seed, seed + 1, count)),))
            for seed, outcome in enumerate(outcomes)
        )
