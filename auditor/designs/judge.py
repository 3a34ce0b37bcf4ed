"""What the claims say of outcomes, asked once for each case. Outcomes are numbered here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from typing import Any

from auditor.claims.axioms.base import Axiom, Change, Pair
from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.properties.base import Property
from auditor.claims.specification import Specification
from auditor.designs.readings import Readings
from auditor.model.calls import Call, Group, Outcome, Rankings
from auditor.model.enumeration import combinations
from auditor.model.market import Market
from auditor.model.reports.space import Reported
from auditor.model.weights import surely

#: Another profile, and whether an outcome here and one there go together.
Link = tuple[Rankings, Callable[[int, int], bool]]


class Judge:
    def __init__(self, wanted: Specification) -> None:
        self.wanted = wanted
        #: How many questions it has answered. A search counts its effort in these, not in seconds.
        self.effort = 0
        self.outcomes: list[Outcome] = []
        self._number, self._numbers = cache(self._numbered), dict[int, list[int]]()
        self._summary, self.view = cache(self._summary_of), cache(self._view_of)
        self._views: dict[Any, int] = {}
        self._seen: list[Any] = []
        self._pays, self.follows = cache(self._is_violation), cache(self._keeps_axiom)
        self.allowed, self._fails = cache(self._allowed), cache(self._test_of)

    def _numbered(self, outcome: Outcome) -> int:
        self.outcomes.append(outcome)
        return len(self.outcomes) - 1

    def valid(self, profile: Rankings) -> list[int]:
        listed = self.wanted.outcomes(profile)
        if id(listed) not in self._numbers:
            self._numbers[id(listed)] = list(map(self._number, listed))
        return self._numbers[id(listed)]

    def _summary_of(self, claim: Claim, outcome: int) -> Any:
        return claim.summary(surely(self.outcomes[outcome]))

    def allows(self, profile: Rankings, outcomes: Iterable[int]) -> Iterator[int]:
        """Those of these outcomes that the claims about one profile allow there."""
        claims = [claim for claim in self.wanted.claims_on(profile) if claim.is_about_one_profile]
        for outcome in outcomes:
            self.effort += 1
            for claim in claims:
                if self._fails(claim, outcome)(profile):
                    break
            else:
                yield outcome

    def _asks(self) -> None:
        self.effort += 8

    def _test_of(self, claim: Claim, outcome: int) -> Callable[[Rankings], bool]:
        summary = self._summary(claim, outcome)
        if isinstance(claim, Property):
            return Readings(claim, summary, self._asks).fails_on
        return lambda profile: claim.is_broken(profile, {}, [summary])

    def _allowed(self, profile: Rankings) -> list[int]:
        return list(self.allows(profile, self.valid(profile)))

    def _view_of(self, claim: LieClaim, group: Group, outcome: int) -> int:
        """The same number for all the outcomes that look alike to the group."""
        view = claim.view(group, self._summary(claim, outcome))
        if view not in self._views:
            self._views[view] = len(self._seen)
            self._seen.append(view)
        return self._views[view]

    def _is_violation(self, claim: LieClaim, group: Group, own: Rankings, a: int, b: int) -> bool:
        return a != b and claim.is_violation(group, own, self._seen[a], self._seen[b])

    def tempting(
        self, claim: LieClaim, group: Group, profile: Rankings, view: int, others: Iterable[int]
    ) -> list[int]:
        """Those of the other views that no lie by the group may lead to from this one."""
        self.effort += 1
        own, seen = tuple([profile[agent] for agent in group]), self._seen
        found = [other for other in others if self._pays(claim, group, own, view, other)]
        if claim.needs_profile(group):
            return [b for b in found if claim.breaks_on(profile, group, seen[view], seen[b])]
        return found

    def _keeps_axiom(
        self, claim: Axiom, change: Change, report: Reported, market: Market, a: int, b: int
    ) -> bool:
        before = claim.view(claim.market, surely(self.outcomes[a]))
        after = claim.view(market, surely(self.outcomes[b]))
        pair = Pair(claim.default_names, change, report, before, after)
        return next(claim.failures(pair), None) is None

    def changes(self, profile: Rankings, claims: Iterable[Claim]) -> Iterator[Link]:
        """What the axioms among these claims compare the profile with."""
        for claim in (each for each in claims if isinstance(each, Axiom)):
            market = self.wanted.market(claim.market.n - claim.absent)
            for change in claim.changes():
                self.effort += 3
                if (other := claim.changed(change, profile)) is not None:
                    report = () if change.agent is None else profile[change.agent]
                    yield other, partial(self.follows, claim, change, report, market)

    def links(
        self, profile: Rankings, lies: Callable[[int], Sequence[Reported]], most_liars: int
    ) -> Iterator[Link]:
        """Its `changes`, and the profiles that some agents make of it by their `lies`."""
        claims = self.wanted.claims_on(profile)
        yield from self.changes(profile, claims)
        for claim in (each for each in claims if isinstance(each, LieClaim)):
            for group in (each for each in claim.groups if len(each) <= most_liars):
                for told in combinations(list(map(lies, group))):
                    other = Call(profile).lying(dict(zip(group, told, strict=True))).profile
                    if other != profile:
                        yield other, partial(self._is_safe, claim, group, profile, other)

    def _is_safe(
        self, claim: LieClaim, group: Group, profile: Rankings, other: Rankings, a: int, b: int
    ) -> bool:
        """Either profile can be the truth, and the other the lie."""
        here, there = self.view(claim, group, a), self.view(claim, group, b)
        return not (
            self.tempting(claim, group, profile, here, [there])
            or self.tempting(claim, group, other, there, [here])
        )
