"""The results of `diff` in words."""

from auditor.claims.difference.decide import DiffResult
from auditor.claims.results import Report, Verdict
from auditor.telling.text import paragraphs
from auditor.telling.verdicts import SIZES_ONLY, sizes_told, unproved


def diff_told(report: Report[DiffResult]) -> str:
    proved = [result for result in report.results if result.verdict is Verdict.PROVED]
    parts = [unproved(result) for result in report.results if result.verdict is not Verdict.PROVED]
    if proved:
        sizes = "this size" if len(proved) == 1 else "these sizes"
        headline = f"proved  {proved[0].mechanism} is the same as {proved[0].baseline} at {sizes}"
        covers = [
            "On every profile, each outcome has the same chance under both.",
            SIZES_ONLY,
        ]
        parts.insert(0, paragraphs(headline, sizes_told(proved), covers))
    return "\n\n".join(parts)
