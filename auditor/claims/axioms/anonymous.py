"""Anonymity: the rule pays no heed to which agent is which."""

from auditor.claims.axioms.swaps import Swaps


class Anonymous(Swaps):
    name = "anonymous"
    meaning = "Swapping two agents throughout the input swaps them in the result"
    of_agents = True

    def are_alike(self, a: int, b: int) -> bool:
        market = self.market
        if sides := market.traits.sides(market.size):
            return (a in sides[0]) == (b in sides[0])
        apart = set() if market.items else {a, b}
        return (
            market.traits.ranks_everything or {*market.options[a]} ^ {*market.options[b]} <= apart
        )
