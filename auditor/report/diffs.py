"""The results of `diff` in words."""

from auditor.diffs.comparison import DiffResult
from auditor.report.stories import Part
from auditor.report.text import joined, paragraphs
from auditor.report.verdicts import (
    SIZES_ONLY,
    basis_text,
    common,
    provisos_text,
    sizes_text,
    unproved_part,
)
from auditor.verdicts.results import Report, Verdict


def diff_text(report: Report[DiffResult]) -> str:
    return joined(diff_parts(report))


def diff_parts(report: Report[DiffResult]) -> list[Part]:
    proved = [result for result in report.results if result.verdict is Verdict.PROVED]
    parts = [unproved_part(result) for result in report.results if not result]
    if proved:
        sizes = "this size" if len(proved) == 1 else "these sizes"
        headline = f"proved  {proved[0].mechanism} is the same as {proved[0].baseline} at {sizes}"
        headline += provisos_text(common(proved))
        covers = [
            "On every profile, each outcome has the same chance under both.",
            SIZES_ONLY,
            *basis_text(proved),
        ]
        parts.insert(0, paragraphs(headline, sizes_text(proved), covers))
    return parts
