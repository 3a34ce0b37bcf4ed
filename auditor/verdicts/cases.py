"""A proof by cases that no choice of outcomes on some profiles has all the claims.

This plain search stands behind each impossibility. It asks the claims themselves, and has no
solver. An outcome is struck out only if a claim fails with it whatever else is chosen, and a
split tries every outcome that is left.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from auditor.claims.axioms.base import Axiom, Change
from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.specification import NotChosen, Specification
from auditor.evidence.kinds import Lies
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.weights import Lottery, surely

_MOST_STARTS = 12

#: The outcomes that are still possible on each profile.
Left = Mapping[Rankings, Sequence[Outcome]]


class Demand:
    """What one claim asks on one profile, perhaps about one lie or one change."""

    def __init__(
        self,
        wanted: Specification,
        claim: Claim,
        profile: Rankings,
        lies: Lies | None = None,
        change: Change | None = None,
    ) -> None:
        self.market, self.profile, self.lies, self.change = wanted.market, profile, lies, change
        self.claim = claim.asking(self)
        #: The profiles that it has asked about so far.
        self.reads = {profile: None}
        self._chosen: dict[Rankings, Outcome] = {}
        self._answers: dict[tuple[Outcome, ...], bool | Rankings] = {}

    def on(self, profile: Rankings) -> Lottery:
        if profile not in self._chosen:
            raise NotChosen(profile)
        return surely(self._chosen[profile])

    def _answer(self, chosen: dict[Rankings, Outcome]) -> bool | Rankings:
        """Whether it holds with these outcomes, or else the next profile that it asks about."""
        if (key := tuple(chosen.values())) not in self._answers:
            self._chosen, lies = chosen, self.lies or {}
            try:
                results = [self.on(call.profile) for call in Call(self.profile).and_lying(lies)]
                self._answers[key] = not self.claim.fails(self.profile, lies, results)
            except NotChosen as asked:
                self._answers[key] = asked.args[0]
        return self._answers[key]

    def example(self, left: Left) -> dict[Rankings, Outcome]:
        """The profiles that it asks about in turn, if each has the first outcome that is left."""
        chosen: dict[Rankings, Outcome] = {}
        while not isinstance(asked := self._answer(dict(chosen)), bool):
            chosen[asked] = left[asked][0]
        return chosen

    def can_hold(self, left: Left, given: Left, chosen: dict[Rankings, Outcome]) -> bool:
        """Whether it holds for some outcomes among those `given`, and elsewhere those `left`."""
        if isinstance(asked := self._answer(chosen), bool):
            return asked
        if asked not in left:  # nothing is known of a profile outside the set
            return True
        self.reads[asked] = None
        outcomes = given.get(asked, left[asked])
        return any(self.can_hold(left, given, chosen | {asked: each}) for each in outcomes)


class Step(NamedTuple):
    """By `demand`, only the outcomes `kept` are possible on `profile`."""

    demand: Demand
    profile: Rankings
    kept: Sequence[Outcome]
    #: What was left before, on each profile that the demand had asked about.
    before: Left


@dataclass(frozen=True)
class Proof:
    """Its last step leaves no outcome, or else each outcome on `split` has a proof of its own."""

    steps: Sequence[Step]
    #: The profiles whose outcomes, as they were left before its first step, it rests on.
    uses: frozenset[Rankings]
    split: Rankings = ()
    cases: "Sequence[tuple[Outcome, Proof]]" = ()

    def __len__(self) -> int:
        return len(self.steps) + sum(len(proof) + 1 for _, proof in self.cases)


class Cases:
    def __init__(self, wanted: Specification, profiles: Sequence[Rankings]) -> None:
        self.wanted = wanted
        #: What the claims about one profile alone leave there.
        self.allowed = {profile: self._allowed(profile) for profile in profiles}
        self._demands = [each for profile in profiles for each in self._demands_on(profile)]
        self._askers = defaultdict[Rankings, dict[Demand, None]](dict)
        self._dead_ends = dict.fromkeys(profiles, 1)

    def _allowed(self, profile: Rankings) -> list[Outcome]:
        claims = [claim for claim in self.wanted.claims_on(profile) if claim.is_about_one_profile]
        outcomes = self.wanted.outcomes(profile)
        return [o for o in outcomes if not any(c.fails(profile, {}, [surely(o)]) for c in claims)]

    def _demands_on(self, profile: Rankings) -> Iterator[Demand]:
        wanted = self.wanted
        for claim in wanted.claims_on(profile):
            if isinstance(claim, LieClaim):
                for other in self.allowed:
                    if other != profile and wanted.market_of(other) is claim.market:
                        differ = {at for at, entry in enumerate(other) if entry != profile[at]}
                        for group in filter(differ.issubset, claim.groups):
                            yield Demand(wanted, claim, profile, {a: other[a] for a in group})
            elif isinstance(claim, Axiom):
                for change in claim.changes():
                    if claim.changed(change, profile) in self.allowed:
                        yield Demand(wanted, claim.only(change), profile, change=change)
            elif not claim.is_about_one_profile:
                yield Demand(wanted, claim, profile)

    def proof(self) -> Proof | None:
        """`None` if some choice of outcomes works."""
        for profile, outcomes in self.allowed.items():
            if not outcomes:
                return Proof((), frozenset([profile]), profile)
        return self._refute(self.allowed, self._demands)

    def plainest_proof(self) -> Proof | None:
        """A short proof is easiest to follow as the cases of one profile."""
        if not (proof := self.proof()) or len(self.allowed) > _MOST_STARTS:
            return proof
        starts = (profile for profile, left in self.allowed.items() if len(left) > 1)
        proofs = (self._split(self.allowed, start, self._demands) for start in starts)
        return min(filter(None, proofs), key=len, default=proof)

    def _refute(self, left: Left, demands: Sequence[Demand]) -> Proof | None:
        left, steps, due = dict(left), list[Step](), dict.fromkeys(demands)
        while due:
            del due[demand := next(iter(due))]
            for step in self._steps(demand, left):
                steps.append(step)
                if not step.kept:
                    for profile in step.before:
                        self._dead_ends[profile] += 1
                    return _after(steps, Proof((), frozenset([step.profile])))
                left[step.profile] = step.kept
                due |= self._askers[step.profile]
        if not (open_ := [profile for profile in left if len(left[profile]) > 1]):
            return None
        split = min(open_, key=lambda profile: len(left[profile]) / self._dead_ends[profile])
        proof = self._split(left, split, list(self._askers[split]))
        return None if proof is None else _after(steps, proof)

    def _steps(self, demand: Demand, left: Left) -> Iterator[Step]:
        """`left` is brought up to date between one step and the next."""
        done: list[Rankings] = []
        while profile := next((each for each in demand.reads if each not in done), None):
            kept = [o for o in left[profile] if demand.can_hold(left, {profile: [o]}, {})]
            done.append(profile)
            self._askers[profile][demand] = None
            if len(kept) < len(left[profile]):
                yield Step(demand, profile, kept, {each: left[each] for each in demand.reads})

    def _split(self, left: Left, split: Rankings, demands: Sequence[Demand]) -> Proof | None:
        cases = []
        for outcome in left[split]:
            proof = self._refute({**left, split: [outcome]}, demands)
            if proof is None or split not in proof.uses:  # it then serves for all the cases
                return proof
            cases.append((outcome, proof))
        uses = frozenset(profile for _, proof in cases for profile in proof.uses)
        return Proof((), uses, split, cases)


def _after(steps: Sequence[Step], proof: Proof) -> Proof:
    """The proof, after those of these steps that it rests on."""
    uses, needed = set(proof.uses), []
    for step in reversed(steps):
        if step.profile in uses:
            needed.append(step)
            uses |= step.before.keys()
    return Proof([*needed[::-1], *proof.steps], frozenset(uses), proof.split, proof.cases)
