"""Stability: it is rational, and no two would both rather have each other."""

from collections.abc import Iterator, Sequence
from functools import partial

from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.claims.properties.rational import unlisted
from auditor.evidence.kinds import Finding
from auditor.model.abilities import is_able, vet_ability
from auditor.model.rankings import Ranking


class Stable(Property):
    name = "stable"
    needs_equality = False
    ignores_names = True
    meaning = "Nobody gets an option that it did not list, and no pair blocks the outcome"

    def why_it_does_not_apply(self) -> str | None:
        if not is_able(self.market, "pairing"):
            return (
                "stable is for school-choice, two-sided and matching, not "
                f"{self.market.problem.name}"
            )
        return super().why_it_does_not_apply()

    @property
    def is_usual(self) -> bool:
        """A rule cannot heed priorities that it is not given, nor pairs that break its limits."""
        return not ("priorities" in self.market.unread or self.market.feasible)

    def failures(self, case: Case) -> Iterator[Finding]:
        vet_ability(self.market, "pairing", case.outcome, case.entries)
        yield from unlisted(case)
        welcome = _Schools(case).welcomes if self.market.items else partial(_agent_welcomes, case)
        for agent in case.agents:
            held = case.partner(agent)
            for option in self.market.options[agent]:
                if case.compare(agent, option, held) > 0 and (why := welcome(option, agent)):
                    who = case.names.agents[agent]
                    wanted, got = case.option_text(option), case.option_text(held)
                    wish = f"lists {wanted}" if held is None else f"prefers {wanted} to {got}"
                    sentences = (
                        f"{who} {wish} and gets {got}, but {why}.",
                        f"So {who} and {wanted} are a blocking pair.",
                    )
                    limits = ["Stability takes no account of `feasible`."]
                    yield Finding(
                        (*sentences, *(limits if self.market.feasible else ())),
                        {"blocking_pair": [who, wanted]},
                        edges=((agent, option),),
                        caption="the blocking pair",
                    )


class _Schools:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._places: dict[int, dict[int, int]] = {}

    def welcomes(self, school: int, student: int) -> str | None:
        case, admitted = self._case, self._case.holders[school]
        name, students = case.option_text(school), case.names.agents
        if len(admitted) < case.input("capacities")[school]:
            return f"{name} has a free seat"
        if (other := next(self._below(school, student, admitted), None)) is None:
            return None
        return f"{name} admits {students[other]}, whom it ranks below {students[student]}"

    def _below(self, school: int, student: int, others: Sequence[int]) -> Iterator[int]:
        priority = self._case.input("priorities")[school]
        if type(priority) is not Ranking:  # a lazy one reveals only what is asked
            return (other for other in others if priority.prefers(student, other))
        if school not in self._places:  # a real district's lists are too long to search each time
            self._places[school] = {each: place for place, each in enumerate(priority)}
        places = self._places[school]
        return (other for other in others if places[student] < places[other])


def _agent_welcomes(case: Case, other: int, agent: int) -> str | None:
    held, who, whom = case.partner(other), case.option_text(other), case.option_text(agent)
    if case.compare(other, agent, held) <= 0:
        return None
    return (
        f"{who} is unmatched and lists {whom}"
        if held is None
        else f"{who} prefers {whom} to {case.option_text(held)}"
    )
