"""Reading what a mechanism returns. Most values recur, and each is worked out only once."""

import marshal
from collections import defaultdict
from typing import Any

from auditor.model.completeness import check_complete
from auditor.model.market import Market
from auditor.model.problem import Size
from auditor.model.problems import is_built_in
from auditor.model.returns.floats import Floats
from auditor.model.returns.kind import Returned

# Where few values recur, a larger store only slows the processor's caches.
_MOST_KEY_BYTES = 1_000_000


class ReturnReader:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._is_users = not is_built_in(market.problem) and market.returns.has_outcomes
        # The market keeps each of its sizes, which differ in numbers such as capacities.
        self._known: dict[int, dict[bytes, Returned]] = defaultdict(dict)
        #: What has been read for the first time, and is still to be given to `vet`.
        self.unvetted: list[Returned] = []

    def __reduce__(self) -> tuple[object, ...]:
        return ReturnReader, (self._market,)

    def known(self, size: Size) -> dict[bytes, Returned]:
        """By `marshal.dumps(value, 2)`. Unlike equality, that tells 1 from 1.0 and from True."""
        return self._known[id(size)]

    def read(self, value: Any, size: Size) -> Returned:
        """The canonical form. Raises `ValueError`, or whatever a generator raises as it is read."""
        known = self._known[id(size)]
        try:
            key = marshal.dumps(value, 2)
        except ValueError:
            key = b""
        if key in known:
            return known[key]
        market = self._market
        returned = market.returns.read(value, market.problem, size)
        market.check_feasible(returned, size)
        if market.measure.is_cost:
            check_complete(market, returned)
        if self._is_users or market.returns.is_random:
            self.unvetted.append(returned)
        # Marshal writes a numpy value as its bare memory, under the code "s".
        if key and b"s" not in key and not market.returns.is_random:
            if len(known) * len(key) > _MOST_KEY_BYTES:
                known.clear()
            known[key] = returned
        return returned

    def vet(self) -> list[Floats]:
        """How the new values were read. Raises if a user's problem broke its contract."""
        market, unvetted, self.unvetted = self._market, self.unvetted, []
        for returned in unvetted if self._is_users else ():
            for outcome in market.returns.outcomes(returned):
                market.vet(outcome)
        return list(map(market.returns.floats, unvetted))
