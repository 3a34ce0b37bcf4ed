"""The `rule` that a user's property may call. It keeps each profile that it is asked about."""

from collections.abc import Iterable
from typing import Any

from auditor.claims.claim import Claim
from auditor.claims.properties.case import Case
from auditor.evidence.kinds import Compared
from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import LeftOut
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.weights import Lottery


class Calling:
    def __init__(self, claim: Claim, case: Case) -> None:
        self._results, self._case = claim.results, case
        self._asked: dict[Rankings, tuple[Market, Lottery]] = {}
        #: What the rule raised, if anything.
        self.trouble: Exception | None = None

    def __call__(self, prefs: Iterable[Any], *more: Any, **inputs: Iterable[Any]) -> Outcome:
        """Inputs such as `priorities` stay as they are, unless they are given."""
        own = self._case.market.inputs
        if more or inputs.keys() - own.keys():
            named = f", and {' and '.join(own)} by name" if own else ""
            raise ValueError(
                f"`rule` takes only the reports{named}; the parameters stay as they are, and k "
                "follows the length of complete rankings"
            )
        try:
            market, profile = self._read(list(prefs), inputs)
        except (ValueError, TypeError) as error:
            kept = [name for name in own if name not in inputs]
            hint = f"; {' and '.join(kept)} stay as they are unless they are given" if kept else ""
            raise ValueError(f"`rule` needs a valid profile: {error}{hint}") from None
        if profile not in self._asked:
            try:
                self._asked[profile] = market, self._results.on(profile)
            except LeftOut as why:
                raise ValueError(f"`rule` needs a valid profile: {why}") from None
            except Exception as error:
                self.trouble = self.trouble or error
                raise
        [outcome] = self._asked[profile][1]
        return outcome

    def _read(self, prefs: list[Any], inputs: dict[str, Iterable[Any]]) -> tuple[Market, Rankings]:
        own, items = self._case.market, None
        if own.rankings_tell_k and prefs:
            prefs = list(map(list, prefs))
            items = len(prefs[0])
        market = self._results.market(len(prefs), items)
        entries = [
            *prefs,
            *(e for name in own.inputs for e in inputs.get(name, self._case.input(name))),
        ]
        if len(entries) != len(market.spaces):
            raise ValueError(f"its {' or '.join(inputs)} have the wrong number of entries")
        return market, tuple(
            [space.read(e) for space, e in zip(market.spaces, entries, strict=True)]
        )

    def compared(self) -> tuple[Compared, ...]:
        return tuple(
            Compared(market, self._names(market, profile), profile, result)
            for profile, (market, result) in self._asked.items()
        )

    def _names(self, market: Market, profile: Rankings) -> Names:
        """If one agent is left out and nothing else differs, the rest keep their names."""
        case = self._case
        own = tuple(map(case.report, case.agents))
        if market.n == case.market.n - 1 and market.items == case.market.items > 0:
            absent = next((a for a in range(market.n) if own[a] != profile[a]), market.n)
            if own[absent + 1 :] == profile[absent : market.n]:
                return case.names.without(absent)
        return case.names.resized(market)
