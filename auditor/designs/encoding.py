"""The choice of an outcome on each of some profiles, as clauses. No verdict rests on them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from auditor.claims.axioms.anonymous import Anonymous
from auditor.claims.axioms.base import Axiom
from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.specification import NotChosen
from auditor.designs.judge import Judge
from auditor.model.calls import Group, Rankings
from auditor.model.weights import Lottery, surely
from auditor.solvers.sat import Sat

#: The number of the outcome on each profile.
Choice = dict[Rankings, int]


def in_order(profile: Rankings) -> Rankings:
    return tuple(sorted(profile))


class Encoding:
    """If `unordered`, the claims include anonymity, and each profile stands for all its orders."""

    def __init__(self, judge: Judge, profiles: Sequence[Rankings], unordered: bool = False) -> None:
        self._judge, self._sat, self._unordered = judge, Sat(), unordered
        #: For each profile, the variable of each outcome that the claims about it alone allow.
        self._gives: dict[Rankings, dict[int, int]] = {}
        #: For each profile, a variable that says that the rule must give something there.
        self._counts: dict[Rankings, int] = {}
        self._choice: Choice = {}
        self._asked: Choice = {}
        self.market = judge.wanted.market
        for profile in profiles:
            self._add_profile(profile)
        self._calling: list[tuple[Claim, Rankings]] = []
        for market, claims in judge.wanted.claims.items():
            own = [profile for profile in profiles if judge.wanted.market_of(profile) is market]
            for claim in claims:
                if isinstance(claim, LieClaim):
                    self._add_lies(claim, own)
                elif isinstance(claim, Axiom):
                    self._add_axiom(claim, () if unordered and type(claim) is Anonymous else own)
                elif claim.calls_the_rule:
                    asking = claim.asking(self)
                    self._calling += [(asking, profile) for profile in own]

    def _add_profile(self, profile: Rankings) -> None:
        sat = self._sat
        gives = self._gives[profile] = {o: sat.variable() for o in self._judge.allowed(profile)}
        counts = self._counts[profile] = sat.variable()
        sat.add([-counts, *gives.values()])
        sat.at_most_one(list(gives.values()))

    def _add_lies(self, claim: LieClaim, profiles: Sequence[Rankings]) -> None:
        """On a line of profiles only a group's reports differ, so it can reach any of them."""
        lines = defaultdict[tuple[object, ...], dict[Rankings, Group]](dict)
        for group in claim.groups:
            rest = [at for at in range(len(claim.market.spaces)) if at not in group]
            who = () if self._unordered else group
            for profile in profiles:
                lines[who, *[profile[at] for at in rest]].setdefault(profile, group)
        judge, sat = self._judge, self._sat
        for line in (each for each in lines.values() if len(each) > 1):
            offered = defaultdict[int, int](sat.variable)
            members = []
            for profile, group in line.items():
                for outcome, gives in self._gives[profile].items():
                    view = judge.view(claim, group, outcome)
                    sat.add([-gives, offered[view]])
                    members.append((gives, group, profile, view))
            for gives, group, profile, view in members:
                for other in judge.tempting(claim, group, profile, view, offered):
                    sat.add([-gives, -offered[other]])

    def _add_axiom(self, claim: Axiom, profiles: Iterable[Rankings]) -> None:
        for profile in profiles:
            for changed, follows in self._judge.changes(profile, [claim]):
                other = in_order(changed) if self._unordered else changed
                for a, gives in self._gives[profile].items() if other in self._gives else ():
                    there = [v for b, v in self._gives[other].items() if follows(a, b)]
                    self._judge.effort += 1 + len(self._gives[other]) // 8
                    if len(there) < len(self._gives[other]):
                        self._sat.add([-gives, -self._counts[other], *there])

    def on(self, profile: Rankings) -> Lottery:
        """What the present choice gives, for a property that calls the rule."""
        if profile not in self._choice:
            raise NotChosen(profile)
        self._asked[profile] = self._choice[profile]
        return surely(self._judge.outcomes[self._choice[profile]])

    def _is_accepted(self, profiles: list[Rankings], may_grow: bool) -> bool:
        """Whether the properties that call the rule hold. If not, what they read is forbidden."""
        self._choice, is_accepted = self.choice(profiles), True
        for claim, profile in (each for each in self._calling if each[1] in self._choice):
            self._asked = {}
            try:
                if claim.fails(profile, {}, [self.on(profile)]):
                    self._sat.add([-self._gives[p][outcome] for p, outcome in self._asked.items()])
                    is_accepted = False
            except NotChosen as asked:
                [other] = asked.args
                is_accepted &= not may_grow
                if may_grow and other not in self._gives:
                    self._add_profile(other)
                    profiles.append(other)
            self._judge.effort += 10 * len(self._asked)
        return is_accepted

    def clash(self, profiles: list[Rankings], may_grow: bool = False) -> list[Rankings] | None:
        """Some of these profiles on which no choice works, or `None` if one works on them all.

        If it `may_grow`, it adds to them any other that a property asks about.
        """
        while self._sat.solve([self._counts[profile] for profile in profiles]):
            if not self._calling or self._is_accepted(profiles, may_grow):
                return None
        core = self._sat.core()
        return [profile for profile in profiles if self._counts[profile] in core]

    def choice(self, profiles: Iterable[Rankings]) -> Choice:
        """The one that was just found."""
        true = self._sat.true()
        return {p: o for p in profiles for o, gives in self._gives[p].items() if gives in true}

    def minimal(self, profiles: Sequence[Rankings]) -> list[Rankings]:
        """Some of these profiles, which clash, such that none can be dropped. The last go first."""
        needed, doubtful = list[Rankings](), list(profiles)
        while doubtful:
            last = doubtful.pop()
            self._judge.effort += len(self._gives) // 2
            if (smaller := self.clash([*needed, *doubtful])) is None:
                needed.append(last)
            else:
                doubtful = list(filter(set(smaller).__contains__, doubtful))
        return needed
