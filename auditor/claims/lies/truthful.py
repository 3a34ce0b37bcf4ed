"""Truthfulness, which the literature calls strategyproofness, for single liars and for groups."""

import math
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, final

from auditor.claims.comparisons import (
    Condition,
    conditions,
    gaining_values,
    holds,
    telling_values,
    tied_shares,
)
from auditor.claims.lies import gain_text
from auditor.claims.lies.base import LieClaim, View
from auditor.claims.options import why_not_by_sets
from auditor.claims.wording import weighting_text
from auditor.evidence.kinds import Finding, Lies, Violation
from auditor.model.calls import Call, Group, Rankings
from auditor.model.enumeration import combinations
from auditor.model.errors import UsageError
from auditor.model.known_values import Ordered
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.orders import Order, Orders, whole_orders
from auditor.model.shares import Share
from auditor.model.weights import Lottery, true_profile, values_under
from auditor.options import SIDES
from auditor.question import Question
from auditor.solvers.weight_query import Lead, WeightQuery, convincing_weights

_SETS = ("kelly", "optimist", "pessimist")


@final
class Truthful(LieClaim):
    name = "truthful"
    reads = (*LieClaim.reads, "coalition", "weak", "sets", "others", "assume")

    def __init__(self, question: Question, market: Market, has_draws: bool) -> None:
        self.holds = "is weakly truthful" if question.notion == "weak" else "is truthful"
        self.needs_equality = question.notion == "weak"
        super().__init__(question, market, has_draws)

    @property
    def how(self) -> str:
        return self.question.comparison

    def why_it_does_not_apply(self) -> str | None:
        return (
            why_not_by_sets(self.question, self.market, self.is_fixed)
            or super().why_it_does_not_apply()
        )

    @property
    def notion(self) -> str:
        if self.how == "weak":
            return "nor weakly truthful in expectation"
        return super().notion if self.how == "uniform" else self._for_sets

    @property
    def _for_sets(self) -> str:
        return f"with sets compared by --sets {self.question.sets}"

    def provisos(self) -> list[str]:
        question, found = self.question, super().provisos()
        if self.market.returns.is_tied_set:
            found.append(self._for_sets)
        if question.others == "truthful" and self.market.kind.shares_weights:
            found.append("ex post (if the others are truthful)")
        if not question.ties and self.needs_profile(tuple(self.liars[: question.coalition])):
            found.append("without ties")
        return found

    def variants(self) -> dict[str, dict[str, Any]]:
        """Those that have no meaning for the market are refused when they are asked."""
        found = super().variants()
        if self.has_draws or self.market.returns.is_random:
            found["weakly truthful"] = {"notion": "weak"}
        found |= {f"truthful for the {side} side": {"liars": side} for side in SIDES}
        found |= {f"truthful for sets, by {how}": {"sets": how} for how in _SETS}
        return found | {"truthful for pairs": {"coalition": 2}}

    def covers(self) -> list[str]:
        question, kind = self.question, self.market.kind
        honest = question.others == "truthful" and kind.shares_weights
        others = "if the others are truthful" if honest else "whatever the others report"
        draws = "in expectation" if self.is_averaged else "for any fixed draws"
        values = (
            weighting_text(question.model)
            if kind.shares_weights
            else "all values that fit the reports"
        )
        notes = {
            (
                f"No group of up to {question.coalition} can lie so that each member gains."
            ): question.coalition > 1,
            f"Only {self.liars_text} may lie.": question.liars is not None,
            "A lie counts only if no values that fit make it a loss.": self.how == "weak",
            (
                f"Sets of tied outcomes are compared by --sets {question.sets}."
            ): self.market.returns.is_tied_set,
        }
        first = [
            f"No lie {'dominates the truth' if self.how == 'weak' else 'pays'} {draws}, {others}.",
            f"This covers every profile, lie and draw, and {values}.",
        ]
        return first + [note for note, applies in notes.items() if applies]

    def summary(self, result: Lottery) -> Sequence[Hashable]:
        if self.question.sets == "uniform":
            return super().summary(result)
        return tied_shares(self.market, *result)

    def view(self, group: Group, allotments: Sequence[Hashable]) -> View:
        return tuple([allotments[agent] for agent in group])

    def _conditions(
        self, group: Group, reports: Rankings, before: View, after: View
    ) -> Iterator[list[Condition]]:
        for agent, report, old, new in zip(group, reports, before, after, strict=True):
            yield conditions(self.market.spaces[agent], report, old, new, self.how)

    def is_violation(self, group: Group, reports: Rankings, before: View, after: View) -> bool:
        members = zip(group, reports, self._conditions(group, reports, before, after), strict=True)
        return all(
            any(
                gaining_values(self.market.spaces[agent].steps(report), condition)
                for condition in choices
            )
            for agent, report, choices in members
        )

    def relevant(self, group: Group, member: int, before: View, after: View) -> set[int]:
        if self.question.sets == "uniform":
            return set(after[member].less(before[member]).options)
        return {option for share in (*before[member], *after[member]) for option in share.options}

    def is_content(self, agent: int, order: Order, allotment: Hashable) -> bool:
        """One who can get just one option, and surely gets its favourite, cannot gain."""
        space, (most, _) = self.market.spaces[agent], self.market.traits.limits(self.market.size)
        if most != 1 or not isinstance(allotment, Share) or any(p != 1 for _, p in allotment.terms):
            return False
        got = next(iter(allotment.options), space.nothing)
        return got is not None and all(x == got or order.above[x] >> got & 1 for x in space.symbols)

    def needs_profile(self, group: Group) -> bool:
        # One agent's own values always extend to a metric, so only others' reports can forbid them.
        return self.market.kind.shares_weights and (
            len(group) > 1 or self.question.others == "truthful"
        )

    @cached_property
    def _query(self) -> WeightQuery:
        return WeightQuery(self.market, self.question.model)

    def _paying_lead(self, group: Group, orders: Orders, before: View, after: View) -> Lead | None:
        reports = tuple(orders[agent].nearest(self.market.options[agent]) for agent in group)
        for chosen in combinations(list(self._conditions(group, reports, before, after))):
            gains = [
                (a, _whole(change))
                for a, condition in zip(group, chosen, strict=True)
                for change in condition
            ]
            lead = Lead(
                group[0], orders, orders[group[0]], gains[0][1], Call(()), further=tuple(gains[1:])
            )
            if self._query.pays(lead):
                return lead
        return None

    def profile_within(
        self, group: Group, orders: Orders, before: View, after: View
    ) -> Rankings | None:
        if (lead := self._paying_lead(group, orders, before, after)) is None:
            return None
        wishes = self.market.options
        if not all(
            order.ranks_all(options) for order, options in zip(orders, wishes, strict=False)
        ):
            wishes = true_profile(self.market, self._query.weights(lead) or {})
        return tuple(order.nearest(wish) for order, wish in zip(orders, wishes, strict=False))

    def findings(
        self, names: Names, profile: Rankings, changed: Lies, results: Sequence[Lottery]
    ) -> Iterator[Finding]:
        group, weights = tuple(changed), None
        before, after = (self.view(group, self.summary(result)) for result in results)
        if self.needs_profile(group):
            orders = whole_orders(profile[: self.market.n], self.market.width)
            lead = self._paying_lead(group, orders, before, after)
            assert lead is not None
            weights = convincing_weights(self.market, lead, self.question.model)
            values = [values_under(self.market, weights, agent) for agent in group]
        else:
            reports = tuple(profile[agent] for agent in group)
            members = zip(
                group, reports, self._conditions(group, reports, before, after), strict=True
            )
            values = [telling_values(self.market.spaces[a], r, each) for a, r, each in members]
        yield gain_text.finding(names, group, values, before, after, self.how, weights)

    def verified(self, example: Violation) -> Finding:
        group, names, weights = tuple(example.lies), example.names, example.finding.weights
        if not group or (weights is None and self.needs_profile(group)):
            raise UsageError('"lies" is missing' if not group else '"weights" is missing')
        before, after = (self.view(group, self.summary(result)) for result in example.results)
        values = gain_text.read_values(example.finding.details, names, group)
        reports = tuple(example.call.profile[agent] for agent in group)
        for agent, own, choices in zip(
            group, values, self._conditions(group, reports, before, after), strict=True
        ):
            fits = self.market.spaces[agent].fits(example.call.profile[agent], own)
            if not fits or (
                weights is not None and own != values_under(self.market, weights, agent)
            ):
                raise UsageError(
                    f"the values of {names.agents[agent]} do not fit its report or the weights"
                )
            if not choices:  # the values may tie what the report had to rank
                at, tied = group.index(agent), Ordered(self.market.spaces[agent], own)
                choices += conditions(tied, reports[at], before[at], after[at], self.how)
            if not any(holds(condition, own) for condition in choices):
                raise UsageError(
                    f"by its own numbers, the lie does not pay for {names.agents[agent]}"
                )
        finding = gain_text.finding(names, group, values, before, after, self.how, weights)
        if finding.details != example.finding.details:
            raise UsageError("the utilities that it states do not follow from its values")
        return finding


def _whole(change: Share) -> dict[int, int]:
    """The change up to a positive factor, less the margin if its floats are not exact."""
    terms = {o: Fraction(term) - max(change.margin, 0) for o, term in change.terms}
    scale = math.lcm(*(term.denominator for term in terms.values()))
    return {option: int(term * scale) for option, term in terms.items()}
