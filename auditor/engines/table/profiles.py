"""Holding each profile of a table against those that any claim compares it with."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.engines.assumptions.symmetry import Assumption
from auditor.engines.assumptions.trials import try_claim
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect
from auditor.engines.table.summaries import CommonDraws, Summaries
from auditor.model.calls import Rankings
from auditor.model.weights import Lottery
from auditor.question import Question
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.other_sizes import Results
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.pool import isolated
from auditor.search.profiles import Multisets
from auditor.search.runs import InputMode
from auditor.search.table import Table, call_within, chances_of, parts_of


class EachProfile(Engine):
    def takes(self, claim: Claim) -> bool:
        return not isinstance(claim, LieClaim)

    def search(self, inquiry: Inquiry) -> Answer:
        claim, supervisor, table = inquiry.claim, inquiry.supervisor, inquiry.table()
        parts, answers = parts_of(_judged(claim, table).profiles.count), dict[int, Answer]()

        def absorb(number: int, answer: Answer) -> list[int] | None:
            answers[number] = answer
            done = len(answers) / len(parts)
            supervisor.progress = f"every run made, and {done:.0%} of them judged"
            return None if answer.found and not claim.question.count else []

        frontier = Frontier[int, Answer](range(len(parts)), int)
        job = self._job(inquiry, table)
        frontier.drain(lambda at: job(parts[at]), supervisor, absorb)
        first = next((answers[at].found for at in sorted(answers) if answers[at].found), None)
        failing = sum(answer.failing or 0 for answer in answers.values())
        return Answer(first, len(answers) == len(parts), failing, table=table)

    def _job(self, inquiry: Inquiry, table: Table) -> Callable[[range], Answer]:
        claim, mode = inquiry.claim, inquiry.mode

        def known(profile: Rankings) -> Lottery:
            if not (claim.market.covers(profile) and inquiry.rule.takes(profile)):
                return lottery(inquiry.rule, profile)
            return chances_of(table.behaviours[table.number_of(profile)])

        asking = claim.asking(Results(inquiry.rule, known))
        if isinstance(table.profiles, Multisets) and not claim.ignores_names:
            assumption = Assumption.of(Question(assume="anonymous"), claim.market, False)
            isolated(lambda: try_claim(assumption, asking, inquiry.rule, table), inquiry.supervisor)
        return partial(_on_part, asking, _judged(claim, table), mode)


def _judged(claim: Claim, table: Table) -> Table:
    """One profile of an orbit stands for the rest, if the claim cannot tell them apart."""
    if not (claim.ignores_names and table.firsts) or table.profiles.unread_numbers:
        return table
    return Table(table.firsts, table.behaviours, table.numbers[table.firsts.indices_in_all])


def _on_part(claim: Claim, table: Table, mode: InputMode, part: range) -> Answer:
    import numpy as np

    summaries = Summaries(claim, table, mode)

    @cache
    def cases(behaviour: int) -> list[tuple[Any, CommonDraws]]:
        """Each summary that some draws give, with such draws. Equal results share one summary."""
        shape, seen = summaries.of(behaviour)
        found: dict[int, Any] = {}
        for at, _, draws in summaries.meetings(shape, shape):
            found.setdefault(id(seen[at]), (seen[at], draws))
        return list(found.values())

    def suspect(profile: Rankings, behaviour: int) -> Suspect | None:
        for summary, draws in cases(behaviour):
            if claim.is_broken(profile, {}, [summary]):
                return Suspect(call_within(profile, *draws, mode), {})
        return None

    profiles = table.profiles.between(part.start, part.stop)
    found = map(suspect, profiles, table.numbers[part.start : part.stop].tolist())
    suspects = ((index, each) for index, each in zip(part, found, strict=True) if each)
    if (first := next(suspects, None)) is None:
        return Answer(failing=0)
    if not claim.question.count:
        return Answer(first[1])
    indices = np.array([first[0], *(index for index, _ in suspects)])
    return Answer(first[1], failing=table.profiles.total(indices))
