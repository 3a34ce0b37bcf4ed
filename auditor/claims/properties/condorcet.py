"""Condorcet consistency: a candidate who beats each other one head to head wins."""

from collections.abc import Iterator
from functools import lru_cache

from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.claims.wording import share_text
from auditor.evidence.kinds import Finding
from auditor.model.abilities import is_able, vet_ability
from auditor.model.shares import Share

_MOST_DRAWN = 8


class Condorcet(Property):
    name = "condorcet"
    holds, breaks = "elects each Condorcet winner", "does not always elect the Condorcet winner"
    meaning = "A candidate who beats each other one head to head is the only winner"
    takes_chances = True
    needs_equality = False
    ignores_names = True
    reads = (*Property.reads, "expectation")  # a chance of 1 is a win on every draw

    def why_it_does_not_apply(self) -> str | None:
        if not is_able(self.market, "election"):
            return f"condorcet is for voting, not {self.market.problem.name}"
        return super().why_it_does_not_apply()

    def failures(self, case: Case) -> Iterator[Finding]:
        if self.market.returns.has_outcomes:  # a matrix of chances is held to it as it is read
            vet_ability(self.market, "election", case.outcome, case.entries)
        candidates, elected = range(self.market.width), case.shares[0]
        for winner in _not_surely_elected(elected, candidates):
            others = [other for other in candidates if other != winner]
            if all(_margin(case, winner, other) > 0 for other in others):
                name = case.option_text(winner)
                margins = {
                    case.option_text(other): _margin(case, winner, other) for other in others
                }
                wins = ", ".join(f"{other} by {margin}" for other, margin in margins.items())
                sentence = (
                    f"Head to head {name} beats {wins}, but the rule elects "
                    f"{share_text(elected, case.names)}."
                )
                drawn = [*dict.fromkeys([winner, *elected.options, *others])][:_MOST_DRAWN]
                pairs = ((a, b) for a in drawn for b in drawn if a != b)
                majorities = {pair: m for pair in pairs if (m := _margin(case, *pair)) >= 0}
                details = {"condorcet_winner": name, "margins": margins}
                yield Finding((sentence,), details, majorities=majorities)


@lru_cache(maxsize=64)
def _not_surely_elected(elected: Share, candidates: range) -> list[int]:
    return [c for c in candidates if elected.worth({o: 1 for o in elected.options if o != c})]


def _margin(case: Case, a: int, b: int) -> int:
    return sum([case.compare(voter, a, b) for voter in case.agents])
