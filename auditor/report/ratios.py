"""The results of `ratio` in words."""

import math

from auditor.claims.wording import weighting_text
from auditor.evidence.kinds import Shortfall
from auditor.model.problem import size_text
from auditor.ratios.ratio.standing import with_decimals
from auditor.report.stories import Passage, Story
from auditor.report.text import joined, paragraphs
from auditor.report.verdicts import (
    SIZES_ONLY,
    basis_text,
    provisos_text,
    rests_on_text,
    unproved,
    unproved_part,
)
from auditor.verdicts.results import RatioResult, Report, Verdict


def ratio_text(report: Report[RatioResult]) -> str:
    return joined(ratio_parts(report))


def ratio_parts(report: Report[RatioResult]) -> list[Passage]:
    remarks = dict.fromkeys(remark for result in report.results for remark in result._covers)
    parts = [part for result in report.results for part in _parts(result)]
    return [*parts, *(paragraphs(f"note  {remark}") for remark in remarks)]


def _parts(result: RatioResult) -> list[Passage]:
    if result.verdict in (Verdict.REFUTED, Verdict.FAULT):
        return [unproved_part(result)]
    example = result._evidence
    headline = _proof(result) if result.verdict is Verdict.PROVED else _interval(result)
    return [headline, Story(example, result.counterexample)] if example else [headline]


def _proof(result: RatioResult) -> str:
    value = with_decimals(result.at_most)
    if result._evidence is None:
        says = f"has a ratio of at most {value}"
    else:
        says = "has an unbounded ratio" if value == "inf" else f"has the worst ratio {value}"
    size = size_text(result.n, result.params)
    lines = [
        f"This covers every profile and draw, and {weighting_text(result._model)}.",
        f"{SIZES_ONLY} It took {result.runs:,} runs and {result.seconds:.2f} s.",
        *basis_text([result]),
    ]
    if result._evidence is None:
        lines.insert(0, f"The worst ratio is at least {with_decimals(result.at_least)}.")
    elif result.attained is None:
        lines.insert(0, "Time ran out before it was known whether an instance reaches it.")
    elif not result.attained:
        lines.insert(0, "Instances without ties approach this, and none reaches it.")
    headline = f"proved  {result.mechanism} {says} ({size}), as a ratio of welfare"
    return paragraphs(headline + provisos_text(result), lines)


def _interval(result: RatioResult) -> str:
    if not isinstance(result._evidence, Shortfall):
        return unproved(result)
    shown = result.counterexample or "the instance below"
    ends = [f"The worst ratio is at least {with_decimals(result.at_least)}, shown by {shown}."]
    if result.at_most == math.inf:
        ends.append("No upper bound is proved.")
    else:
        ends.append(f"It is at most {with_decimals(result.at_most)}, proved.")
    size = size_text(result.n, result.params)
    return paragraphs(
        f"undecided  {result.mechanism} ({size}), for its ratio of welfare",
        ends,
        [result.reason or "", *rests_on_text([result])],
    )
