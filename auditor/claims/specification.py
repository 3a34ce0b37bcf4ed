"""Some claims that one rule should have at once, and the outcomes among which it must choose."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from auditor.claims.axioms.base import Axiom
from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.registry import Maker
from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.problem import Size
from auditor.model.valid_outcomes import knows_every_outcome, valid_outcomes
from auditor.question import Question

#: The options about lies. Each goes to the claims that read it.
ABOUT_LIES = ("liars", "coalition")


class Specification:
    """The rule makes no draws. If an axiom leaves agents out, the other claims hold there too."""

    def __init__(self, market: Market, makers: Mapping[str, Maker], question: Question) -> None:
        self.main, self.makers, self.question = market, makers, question
        self._markets = {(market.n, market.size.k): market}
        self._outcomes: dict[tuple[Market, Rankings], list[Outcome]] = {}
        own = self._made(market, makers)
        #: For each size that the claims are about, those that must hold there.
        self.claims = {market: own}
        for absent in {claim.absent for claim in own if isinstance(claim, Axiom)} - {0}:
            fewer = self.market(market.n - absent)
            made = self._made(fewer, [c.name for c in own if not getattr(c, "absent", 0)])
            self.claims[fewer] = [c for c in made if not isinstance(c, LieClaim) or c.liars]

    def _made(self, market: Market, names: Iterable[str]) -> list[Claim]:
        made = []
        for name in names:
            make = self.makers[name]
            read = [each for each in ABOUT_LIES if each in getattr(make, "reads", ())]
            made.append(make(Question(**self.question.given(*read)), market, False))
        return made

    def with_only(self, names: Iterable[str]) -> "Specification":
        makers = {name: self.makers[name] for name in names}
        other = Specification(self.main, makers, self.question)
        other._outcomes = self._outcomes
        return other

    def stated(self) -> dict[str, Any]:
        """The options about lies that bear on these claims."""
        asked = (claim.question.given(*ABOUT_LIES) for claim in self.claims[self.main])
        return {name: value for options in asked for name, value in options.items()}

    def other_sizes(self) -> list[str]:
        return [
            f"Since an agent may stay away, it also covers {other.size_text}, and has the other "
            "properties there."
            for other in list(self.claims)[1:]
        ]

    def remarks(self) -> list[str]:
        """What an answer is about, in sentences."""
        market = self.main
        said = [f"The reports are {market.kind.plural}."]
        if market.traits.limits(market.size)[0] != 1 and not market.kind.states_values:
            said.append("A gain counts if it is one under some values that fit the reports.")
        if market.feasible:
            said.append(f"The outcomes are those that {market.feasible.name} accepts.")
        if not knows_every_outcome(market):
            said.append(
                f"The outcomes found are those that {market.problem.name} lists, and the valid "
                "ones that come of dropping or replacing their parts."
            )
        return said

    def market(self, n: int, items: int | None = None) -> Market:
        """The same problem at another size. Raises `UsageError` if it has none."""
        main, k = self.main, self.main.k_for(n, items)
        if (n, k) not in self._markets:
            size = replace(main.size, n=n, k=k)
            other = Market(main.problem, size, main.kind.name, purpose=main.purpose)
            if other.input_count != main.input_count:
                raise UsageError(f"with {n} agents, {main.problem.name} has other inputs")
            self._markets[n, k] = other
        return self._markets[n, k]

    def market_of(self, profile: Rankings) -> Market:
        return self.market(*self.main.counts_in(profile))

    def claims_on(self, profile: Rankings) -> list[Claim]:
        """A user's property may ask about any size. Any valid outcome will do there."""
        return self.claims.get(self.market_of(profile), [])

    def outcomes(self, profile: Rankings) -> list[Outcome]:
        market = self.market_of(profile)
        size: Size = market.size_at(profile)
        key = market, tuple(size.params.get(name, ()) for name in market.inputs)
        if key not in self._outcomes:
            self._outcomes[key] = valid_outcomes(market, size)
        return self._outcomes[key]


class NotChosen(Exception):
    """A claim asked what the rule gives on `args[0]`, and that is still open."""
