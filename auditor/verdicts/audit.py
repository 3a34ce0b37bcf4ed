"""The results of `audit`: a row for each question."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from auditor.model.exact import json_of
from auditor.verdicts.results import RatioResult, Report, Result, Verdict


@dataclass(frozen=True)
class AuditRow(Report[Result]):
    """One question, with a result for each size that it reached."""

    title: str
    #: The options of `check` or `ratio` that set this question apart from the others.
    options: Mapping[str, Any]
    #: The command that repeats it.
    command: str
    #: The verdict on the sizes at which the decorator claims it, or `None` if it does not.
    claimed: Verdict | None
    #: The largest size at which only a short search was made, if that found nothing.
    searched: str | None = None

    @property
    def main(self) -> Result:
        """The result that says most: a failure, the worst ratio, a reason other than time."""
        verdict = self.verdict
        found = [result for result in self.results if result.verdict is verdict]
        ratios = [result for result in found if isinstance(result, RatioResult)]
        if ratios and verdict is Verdict.PROVED:
            return max(ratios, key=lambda result: result.at_least)
        return ([result for result in found if not result._stop] or found)[-1]

    def to_json(self) -> dict[str, Any]:
        return {"question": self.title} | json_of(self, "options verdict claimed command")


@dataclass(frozen=True)
class Audit(Report[Result]):
    """Its verdict follows only what the decorator claims, and any fault."""

    rows: tuple[AuditRow, ...]
    #: What holds of every row, such as the kind of reports, in sentences.
    scope: tuple[str, ...] = ()
    #: Whether some sizes that were asked for are in no row. It may make claims about those.
    _is_cut: bool = field(default=False, repr=False)

    @property
    def verdict(self) -> Verdict:
        if any(result.verdict is Verdict.FAULT for result in self.results):
            return Verdict.FAULT
        claimed = {row.claimed for row in self.rows} | {Verdict.UNDECIDED if self._is_cut else None}
        return next((verdict for verdict in Verdict if verdict in claimed), Verdict.PROVED)

    def to_json(self) -> dict[str, Any]:
        results = [
            result.to_json() | {"question": row.title, "options": dict(row.options)}
            for row in self.rows
            for result in row.results
        ]
        questions = [row.to_json() for row in self.rows]
        return {"verdict": self.verdict.value, "results": results, "questions": questions}
