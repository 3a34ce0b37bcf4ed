"""How far a change of result breaks a claim about lies, for one group on one instance."""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, cmp_to_key, partial

from auditor.claims.claim import Claim
from auditor.claims.comparisons import (
    Allotment,
    Condition,
    conditions,
    gaining_values,
    holds,
    telling_values,
    worth,
)
from auditor.claims.lies import gain_text
from auditor.claims.lies.base import LieClaim, View
from auditor.claims.lies.truthful import Truthful
from auditor.evidence.kinds import Finding, is_basic_lie
from auditor.instances.situation import Situation
from auditor.model.calls import Group, Rankings
from auditor.model.known_values import Ordered, Valued
from auditor.model.market import Market
from auditor.model.problem import MOST_AGENTS
from auditor.model.reports.space import Preferences, Reported
from auditor.model.shares import Share, Values
from auditor.model.weights import Lottery, Weights, expected_share, values_under
from auditor.solvers.paying_weights import Heights, joined

NOTHING, SOMETHING = Fraction(0), Fraction(1)


class Payoff:
    """For any claim about lies: a change breaks it, or does not."""

    def __init__(self, situation: Situation[LieClaim], group: Group) -> None:
        self._situation, self._claim, self._group = situation, situation.claim, group
        self._market = situation.rule.market
        #: The members' true reports.
        self.reports: Rankings = tuple(situation.call.profile[agent] for agent in group)

    @cached_property
    def _profile(self) -> Rankings:
        return self._situation.call.lying(dict(zip(self._group, self.reports, strict=True))).profile

    def view(self, result: Lottery) -> View:
        return self._claim.view(self._group, self._claim.summary(result))

    def ceiling(self, before: View) -> Fraction:
        """No lie has a greater advantage."""
        return SOMETHING

    def advantage(self, before: View, after: View) -> Fraction:
        """It is positive exactly if the change breaks the claim. The search makes it largest."""
        return Fraction(self._claim.breaks_on(self._profile, self._group, before, after))

    def gains(self, before: View, after: View) -> tuple[Fraction, ...] | None:
        """What the change is worth to each member, if their values are known."""
        return None

    def finding(self, lies: Rankings, results: Sequence[Lottery]) -> Finding:
        reported = dict(zip(self._group, lies, strict=True))
        names = self._situation.dataset.names
        return next(self._claim.findings(names, self._profile, reported, results))


class _Utilities(Payoff):
    """For truthfulness. It uses the values that the data states, and reads only members' shares."""

    _claim: Truthful

    def __init__(self, situation: Situation[LieClaim], group: Group) -> None:
        super().__init__(situation, group)
        self._members = [
            _Member(self._claim, a, r) for a, r in zip(group, self.reports, strict=True)
        ]
        self.reports = tuple(member.report for member in self._members)
        self._are_known = all(member.values is not None for member in self._members)

    @property
    def _weights(self) -> Weights | None:
        return self._situation.weights if uses_values(self._claim) else None

    def view(self, result: Lottery) -> View:
        if self._claim.question.sets != "uniform":
            return super().view(result)
        return tuple(
            [self._claim.judged(expected_share(self._market, result, a)) for a in self._group]
        )

    def _least(self, before: View, after: View) -> Fraction:
        least = min(map(_Member.gain, self._members, before, after))
        return max(least if len(self._group) == 1 else Fraction(least > 0), NOTHING)

    def ceiling(self, before: View) -> Fraction:
        return self._least(before, [member.ideal for member in self._members])

    def advantage(self, before: View, after: View) -> Fraction:
        if before == after or not (least := self._least(before, after)):
            return NOTHING
        if self._are_known or not self._claim.needs_profile(self._group):
            return least
        return SOMETHING if self._shared(before, after) else super().advantage(before, after)

    def gains(self, before: View, after: View) -> tuple[Fraction, ...] | None:
        return tuple(map(_Member.gain, self._members, before, after)) if self._are_known else None

    def _shared(self, before: View, after: View) -> Weights | None:
        """One weighting under which all gain, if it can be had without a solver."""
        values = list(map(_Member.telling_values, self._members, before, after))
        weights = joined(self._market, self._group, values)
        pays = weights is not None and all(
            any(
                holds(condition, member.values_in(weights))
                for condition in member.conditions(old, new)
            )
            for member, old, new in zip(self._members, before, after, strict=True)
        )
        return weights if pays else None

    def finding(self, lies: Rankings, results: Sequence[Lottery]) -> Finding:
        (before, after), claim, weights = map(self.view, results), self._claim, self._weights
        if is_basic(claim, self._group):
            change = after[0].less(before[0])
            return Finding(
                (), {}, None if self._are_known else Heights(self._market, self.reports[0], change)
            )
        if self._are_known:
            values = [member.values or {} for member in self._members]
        elif not claim.needs_profile(self._group):
            values = list(map(_Member.telling_values, self._members, before, after))
        elif (weights := self._shared(before, after)) is not None:
            values = [member.values_in(weights) for member in self._members]
        else:
            return super().finding(lies, results)
        names = self._situation.dataset.names
        found = gain_text.finding(names, self._group, values, before, after, claim.how, None)
        # The data's own weights are too many to send along, and whoever stores the lie has them.
        return found._replace(weights=None if self._are_known else weights)


def payoff_of(situation: Situation[LieClaim], group: Group) -> Payoff:
    return (_Utilities if isinstance(situation.claim, Truthful) else Payoff)(situation, group)


def uses_values(claim: Claim) -> bool:
    """The other comparisons are about all the values that fit a report, whichever are true."""
    return isinstance(claim, Truthful) and claim.how not in ("weak", "kelly")


def is_basic(claim: LieClaim, group: Group) -> bool:
    """Whether a lie by this group is stored with the weights on all edges."""
    is_small = claim.market.n <= MOST_AGENTS
    return is_small and is_basic_lie(claim.market, len(group), uses_values(claim))


class _Member:
    def __init__(self, claim: Truthful, agent: int, report: Reported) -> None:
        self._claim, self._agent, self._space = claim, agent, claim.market.spaces[agent]
        self._preferences: Preferences = self._space
        self.report = report
        self.values: Values | None = None
        if claim.known is not None:
            values = claim.known.values_of(agent)
            self._preferences = (Valued if uses_values(claim) else Ordered)(self._space, values)
            if uses_values(claim) and len(values) == len(self._space.options):
                self.values = values
            if claim.known.weights is not None:
                # A stored counterexample may hold a report that is not the agent's true ranking.
                self.report = tuple(sorted(report, key=values.__getitem__, reverse=True))
        elif self._space.states_values and uses_values(claim):
            [stated] = self._space.steps(report)
            self.values = {option: stated.get(option, 0) for option in self._space.options}

    def values_in(self, weights: Weights) -> Values:
        return values_under(self._claim.market, weights, self._agent)

    @property
    def ideal(self) -> Allotment:
        """No result gives it more than its favourites, as many as it can have."""
        space, most = self._space, _most_options(self._claim.market)
        compare = partial(space.compare, space.argument(self.report))
        best = (
            self.report[:most]
            if space.lazy
            else heapq.nlargest(most, space.options, cmp_to_key(compare))
        )
        share = Share.of(option for option in best if compare(option, None) >= 0)
        return share if self._claim.question.sets == "uniform" else (share,)

    def conditions(self, old: Allotment, new: Allotment) -> list[Condition]:
        return conditions(self._preferences, self.report, old, new, self._claim.how)

    def gain(self, old: Allotment, new: Allotment) -> Fraction:
        """With no known values: 1 if some that fit the report make it a gain, and otherwise 0."""
        choices, values = self.conditions(old, new), self.values
        if values is None:
            return Fraction(any(map(self._can_hold, choices)))
        if not any(holds(condition, values) and self._can_hold(condition) for condition in choices):
            return NOTHING
        was, now = (
            worth(allotment, values, self._claim.how) or NOTHING for allotment in (old, new)
        )
        return now - was

    def _can_hold(self, condition: Condition) -> bool:
        if not all(self._preferences.signs(self.report, change)[0] for change in condition):
            return False
        return (
            len(condition) == 1
            or gaining_values(self._preferences.steps(self.report), condition) is not None
        )

    def telling_values(self, old: Allotment, new: Allotment) -> Values:
        return telling_values(self._preferences, self.report, self.conditions(old, new))


def _most_options(market: Market) -> int:
    return market.traits.limits(market.size)[0] or market.width
