"""The interface of an engine, and the one rule by which engines' answers add up to a proof."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from auditor.claims.claim import Claim
from auditor.engines.table.building import is_by_draws, profiles_for, table_for
from auditor.evidence.kinds import Counterexample, Lies
from auditor.model.calls import Call
from auditor.model.errors import NeedsSeeds, NotSearched, Undecided
from auditor.runtime.rule import Rule
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.runs import InputMode
from auditor.search.table import Table

CANNOT_PROVE = "sampling proves nothing; raise --timeout to try more, or use the search engine"


@dataclass(frozen=True)
class Inquiry:
    """A claim about a rule, with the way in which the rule now gets its inputs."""

    claim: Claim
    rule: Rule
    mode: InputMode
    supervisor: Supervisor

    def table(self, other: Rule | None = None) -> Table:
        """All that the claim needs of the rule, or of the same rule at an `other` size."""
        claim, rule, question = self.claim, other or self.rule, self.claim.question
        profiles = profiles_for(question, rule.market, claim.reads_orders)
        by_draws = is_by_draws(claim, rule, self.mode)
        return table_for(question, rule, self.mode, profiles, by_draws, self.supervisor)


class Suspect(NamedTuple):
    """An input on which an engine saw the claim fail."""

    call: Call
    lies: Lies


class Answer(NamedTuple):
    found: Suspect | Counterexample | None = None
    #: Whether finding nothing means that there is nothing to find.
    is_complete: bool = False
    #: If they were counted: the failing profiles and, for lies, those of each agent.
    failing: int | None = None
    by_agent: tuple[int, ...] | None = None
    #: The table that was searched, if one was.
    table: Table | None = None


class Engine(ABC):
    @abstractmethod
    def takes(self, claim: Claim) -> bool:
        """Whether its answer can be relied on for this claim."""

    @abstractmethod
    def search(self, inquiry: Inquiry) -> Answer:
        """It starts its own workers. Raises `Undecided` with the reason if it cannot go on."""


#: An engine, with the claim or the stage of it that the engine is to search.
EngineAndClaim = tuple[Engine, Claim]


def answer_of(jobs: Iterable[EngineAndClaim], inquiry: Inquiry, stages: list[Claim]) -> Answer:
    """The first failure, or a complete answer once the claim or each of its stages has one.

    However the jobs were chosen, nothing else counts as complete.
    """
    left = list(stages)
    for engine, claim in jobs:
        if not engine.takes(claim):
            continue
        answer = engine.search(replace(inquiry, claim=claim))
        if answer.is_complete:
            left = [] if claim is inquiry.claim else [each for each in left if each is not claim]
        if answer.found or not left:
            return answer
    raise Undecided(f"nothing was found on random profiles; {CANNOT_PROVE}")


def check_sampling(rule: Rule, is_fixed: bool, mode: InputMode) -> None:
    if rule.uses_seed and not mode.sampled:
        raise NeedsSeeds("it takes an integer `seed`")
    if mode.sampled and not is_fixed:
        advice = "; take `rng` to cover all draws" if rule.uses_seed else ""
        raise NotSearched(
            f"sampled seeds decide nothing about an expectation, and {mode.sampled}{advice}"
        )
