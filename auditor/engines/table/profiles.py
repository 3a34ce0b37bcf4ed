"""Holding each profile of a table against those that any claim compares it with."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect, profiles_of
from auditor.engines.table.summaries import CommonDraws, Summaries
from auditor.model.calls import Rankings
from auditor.model.weights import Lottery
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.other_sizes import Results
from auditor.runtime.workers.frontier import Frontier
from auditor.search.runs import InputMode
from auditor.search.table import Table, call_within, chances_of, parts_of, table_of


class EachProfile(Engine):
    def takes(self, claim: Claim) -> bool:
        return not isinstance(claim, LieClaim)

    def search(self, inquiry: Inquiry) -> Answer:
        claim, mode, supervisor = inquiry.claim, inquiry.mode, inquiry.supervisor
        table = table_of(inquiry.rule, mode, profiles_of(claim), supervisor)
        parts, answers = parts_of(table.profiles.count), dict[int, Answer]()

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

        return partial(_on_part, claim.asking(Results(inquiry.rule, known)), table, mode)


def _on_part(claim: Claim, table: Table, mode: InputMode, part: range) -> Answer:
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
    suspects = filter(None, map(suspect, profiles, table.numbers[part.start : part.stop].tolist()))
    if (first := next(suspects, None)) is None:
        return Answer(failing=0)
    return Answer(first, failing=1 + sum(1 for _ in suspects) if claim.question.count else None)
