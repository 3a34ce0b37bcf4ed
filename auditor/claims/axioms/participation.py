"""Participation: no voter gains by staying away. A failure is called the no-show paradox."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from auditor.claims.axioms.base import Axiom, Change, Entry, Pair
from auditor.claims.comparisons import (
    Allotment,
    conditions,
    gaining_values,
    telling_values,
    tied_shares,
)
from auditor.claims.lies import gain_text
from auditor.claims.options import why_not_by_sets
from auditor.evidence.kinds import Finding
from auditor.model.abilities import is_able, vet_ability
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.weights import Lottery, expected_share


class Participation(Axiom):
    name = "participation"
    holds, breaks = "never rewards a voter for staying away", "can reward a voter for staying away"
    meaning = "No voter gains by staying away, under any values that fit its ballot"
    reads = (*Axiom.reads, "weak", "sets")
    fewest_agents, absent = 3, 1

    @property
    def needs_equality(self) -> bool:  # type: ignore[override]
        return self.question.notion == "weak"

    def why_it_does_not_apply(self) -> str | None:
        market = self.market
        if not (market.traits.is_public or is_able(market, "election")) or market.inputs:
            return f"participation is for voting and committees, not {market.problem.name}"
        if market.n < self.fewest_agents:
            return f"participation needs at least {self.fewest_agents} voters"
        fewer = replace(market.size, n=market.n - 1)
        if market.problem.allows(fewer) and market.problem.items(fewer) != market.items:
            return f"in {market.problem.name}, a voter who stays away changes the candidates"
        return why_not_by_sets(self.question, market, self.is_fixed)

    @property
    def notion(self) -> str:
        if self.question.notion == "weak":
            return "even if no values may make that a loss"
        is_by_sets = self.question.sets != "uniform"
        return (
            f"with sets compared by --sets {self.question.sets}" if is_by_sets else super().notion
        )

    def provisos(self) -> list[str]:
        found = ["unless some values make that a loss"] if self.question.notion == "weak" else []
        if self.market.returns.is_tied_set:
            found.append(f"with sets compared by --sets {self.question.sets}")
        return super().provisos() + found

    def changes(self) -> Iterator[Change]:
        return map(Change, range(self.market.n))

    def entries(self, change: Change) -> list[Entry]:
        return [Entry(voter) for voter in range(self.market.n) if voter != change.agent]

    def stated(self, change: Change, names: Names) -> dict[str, Any]:
        return {"absent": names.agents[change.agent or 0]}

    def told(self, change: Change, names: Names) -> str:
        moved = "" if change.agent == self.market.n - 1 else " (the later voters move up)"
        return f"without {names.agents[change.agent or 0]}{moved}"

    def view(self, market: Market, result: Lottery) -> Allotment:
        """What every voter gets, whether it votes or not."""
        if not market.traits.is_public and market.returns.has_outcomes:
            for outcome in {
                each for returned in result for each in market.returns.outcomes(returned)
            }:
                vet_ability(market, "election", outcome, ())
        if self.question.sets != "uniform":
            return tied_shares(market, *result)[0]
        return self.judged(expected_share(market, result, 0))

    def failures(self, pair: Pair) -> Iterator[Finding]:
        voter, how = pair.change.agent or 0, self.question.comparison
        space = self.market.spaces[voter]
        ways = conditions(space, pair.report, pair.before, pair.after, how)
        if any(gaining_values(space.steps(pair.report), way) for way in ways):
            values = telling_values(space, pair.report, ways)
            gain = pair.names, [voter], [values], [pair.before], [pair.after], how, None
            found = gain_text.finding(*gain, act="staying away")
            who, ballot = pair.names.agents[voter], space.text(pair.report, pair.names.options)
            yield Finding((f"{who} {space.verb} {ballot}, and stays away.", *found.sentences), {})
