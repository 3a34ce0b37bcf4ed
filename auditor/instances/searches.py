"""The state of each group's search for a lie, and the groups that need one."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from auditor.claims.lies.base import LieClaim
from auditor.evidence.kinds import Finding
from auditor.instances.situation import Situation
from auditor.model.calls import Call, Group, Outcome, Rankings
from auditor.model.enumeration import subsets
from auditor.model.reports.space import ReportSpace
from auditor.model.weights import Lottery
from auditor.search.route import FEW_PROFILES
from auditor.search.runs import RANDOM_PROFILES, InputMode
from auditor.search.tuning import TUNING
from auditor.search.walk import Part

#: Confirming even the smallest tree takes about this many calls.
_ALWAYS_FEW = 24
_ENTRIES_OF_A_SMALL_PROFILE = 1_000
#: The random whole lies that confirm the trees: for all groups together, and at least for each.
_RANDOM_LIES, _FEWEST_RANDOM_LIES = 2_000, 10


@dataclass(frozen=True)
class Lie:
    #: The members' lies, and the draws for which they pay.
    call: Call
    advantage: Fraction
    #: The rest is filled in from real lists by the end of the turn.
    truths: Rankings = ()
    results: tuple[Lottery, ...] = ()
    gains: tuple[Fraction, ...] | None = None
    finding: Finding | None = None


@dataclass
class GroupSearch:
    group: Group
    #: Whether its lies are few, and whether they are tried one by one in any case.
    has_few: bool
    is_listed: bool
    random_lies: int
    #: Whether likely lies may find a lie sooner. They do not where a run asks just one question.
    is_deep: bool
    #: How long the next turn may take if it is deep, and otherwise.
    seconds: tuple[float, float] = 0, 0
    parts: tuple[Part, ...] = (Part(),)
    tried: int = 0
    likely_tried: int = 0
    #: Whether only likely lies are affordable.
    is_hopeless: bool = False
    best: Lie | None = None
    #: A call of the last turn with what it returned, for the check for hidden state.
    sample: tuple[Call, Outcome] | None = None
    is_finished: bool = False
    #: Whether it finished because a member has all that it could get.
    is_content: bool = False
    #: Whether it finished by covering a tree of lazy rankings.
    is_lazy: bool = False

    @property
    def allowed(self) -> float:
        return 0 if TUNING.task_size else self.seconds[not self.is_deep]


class LikelyLies(Protocol):
    """Lies by number, to try between all the others. No proof rests on them."""

    @property
    def first(self) -> int:
        """How many are worth trying before any other lie."""

    def at(self, number: int, best: Rankings | None) -> Rankings: ...


#: Makes them from the members' spaces and their true reports.
LikelyLiesOf = Callable[[Sequence[ReportSpace], Rankings], LikelyLies]


class Liars:
    """The agents to try. Under anonymity, the first voter with a ballot stands for all with it."""

    def __init__(self, situation: Situation[LieClaim]) -> None:
        self._situation, claim = situation, situation.claim
        alike: dict[object, list[int]] = defaultdict(list)
        for agent in claim.liars:
            alike[self._ballot(agent) if claim.question.assume else agent].append(agent)
        #: For each agent who gets a verdict, how many it stands for.
        self.counts = {agents[0]: len(agents) for agents in alike.values()}
        # A group may hold several voters with one ballot, and then holds the first of them.
        kept = [agents[: claim.sizes[-1]] for agents in alike.values()]
        self._follows = {b: a for agents in kept for a, b in zip(agents, agents[1:], strict=False)}
        self._pool = sorted(agent for agents in kept for agent in agents)

    def _ballot(self, agent: int) -> object:
        known, report = self._situation.claim.known, self._situation.call.profile[agent]
        return report if known is None else (report, *known.values_of(agent).items())

    def searches(
        self, mode: InputMode, ways: int, may_gain: Callable[[int], bool]
    ) -> Iterator[GroupSearch]:
        """Smaller groups first. `ways` is the number of ways in which the draws can fall."""
        claim, profile = self._situation.claim, self._situation.call.profile
        spaces, entries = claim.market.spaces, sum(map(len, profile))
        calls = (
            FEW_PROFILES * _ENTRIES_OF_A_SMALL_PROFILE // max(entries, _ENTRIES_OF_A_SMALL_PROFILE)
        )
        for size in claim.sizes:
            pool = list(self.counts) if size == 1 else self._pool
            groups = math.comb(len(pool), size)
            few = max(_ALWAYS_FEW, calls // groups) // ways
            confirming = min(max(_RANDOM_LIES // groups, _FEWEST_RANDOM_LIES), RANDOM_PROFILES)
            for group in self._groups(list(filter(may_gain, pool)), size):
                has_few = math.prod(spaces[agent].count for agent in group) <= few
                if TUNING.route:
                    has_few = TUNING.route == "table"
                is_listed = has_few or bool(mode.plain) or not claim.market.kind.lazy
                yield GroupSearch(group, has_few, is_listed, confirming, is_deep=is_listed)

    def _groups(self, pool: Sequence[int], size: int) -> Iterator[Group]:
        groups = zip(pool) if size == 1 else subsets(pool, size)
        return (g for g in groups if all(self._follows.get(agent, agent) in g for agent in g))
