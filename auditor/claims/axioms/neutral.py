"""Neutrality: the rule pays no heed to which item, school or candidate is which."""

from auditor.claims.axioms.swaps import Swaps


class Neutral(Swaps):
    name = "neutral"
    meaning = "Swapping two options throughout the input swaps them in the result"
    of_agents = False

    def why_it_does_not_apply(self) -> str | None:
        if not self.market.items:
            return f"neutral is about items or candidates, and {self.market.problem.name} has none"
        return super().why_it_does_not_apply()

    def are_alike(self, a: int, b: int) -> bool:
        market = self.market
        return market.traits.ranks_everything or all((a in o) == (b in o) for o in market.options)
