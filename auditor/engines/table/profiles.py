"""Holding each profile of a table against those that any claim compares it with."""

from functools import cache
from typing import Any

from auditor.claims.claim import Claim
from auditor.engines.engine import Answer, Engine, Inquiry, Suspect, profiles_of
from auditor.engines.table.summaries import CommonDraws, Summaries
from auditor.model.calls import Call, Rankings
from auditor.runtime.workers.frontier import Frontier
from auditor.search.runs import InputMode
from auditor.search.table import Table, call_within, parts_of, table_of


class EachProfile(Engine):
    def takes(self, claim: Claim) -> bool:
        return True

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
        frontier.drain(lambda at: _on_part(claim, table, mode, parts[at]), supervisor, absorb)
        first = next((answers[at].found for at in sorted(answers) if answers[at].found), None)
        failing = sum(answer.failing or 0 for answer in answers.values())
        return Answer(first, len(answers) == len(parts), failing, table=table)


def _on_part(claim: Claim, table: Table, mode: InputMode, part: range) -> Answer:
    summaries = Summaries(claim, table, mode)

    @cache
    def cases(own: int, other: int) -> list[tuple[tuple[Any, Any], CommonDraws]]:
        """Each pair of summaries that the same draws give two behaviours, with such draws."""
        (shape, before), (other_shape, after) = summaries.of(own), summaries.of(other)
        found: dict[tuple[int, int], Any] = {}
        for a, b, draws in summaries.meetings(shape, other_shape):
            # Equal results share one summary.
            found.setdefault((id(before[a]), id(after[b])), ((before[a], after[b]), draws))
        return list(found.values())

    def suspect(profile: Rankings, own: int) -> Suspect | None:
        for changed in claim.compared_with(profile):
            other = table.number_of(Call(profile).lying(changed).profile) if changed else own
            for pair, draws in cases(own, other):
                if claim.is_broken(profile, changed, pair if changed else pair[:1]):
                    return Suspect(call_within(profile, *draws, mode), changed)
        return None

    profiles = table.profiles.between(part.start, part.stop)
    suspects = filter(None, map(suspect, profiles, table.numbers[part.start : part.stop].tolist()))
    if (first := next(suspects, None)) is None:
        return Answer(failing=0)
    return Answer(first, failing=1 + sum(1 for _ in suspects) if claim.question.count else None)
