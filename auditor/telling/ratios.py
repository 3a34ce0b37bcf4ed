"""The results of `ratio` in words."""

import math

from auditor.claims.ratio.standing import number_told
from auditor.claims.results import RatioResult, Report, Verdict
from auditor.claims.settle import size_told
from auditor.evidence.kinds import Shortfall
from auditor.telling.stories import story
from auditor.telling.text import paragraphs
from auditor.telling.verdicts import SIZES_ONLY, unproved, weighting_told


def ratio_told(report: Report[RatioResult]) -> str:
    return "\n\n".join(_told(result) for result in report.results)


def _told(result: RatioResult) -> str:
    if result.verdict in (Verdict.REFUTED, Verdict.FAULT):
        return unproved(result)
    example = result._evidence
    parts = [_proof(result) if result.verdict is Verdict.PROVED else _interval(result)]
    return "\n\n".join(parts + ([story(example, result.counterexample)] if example else []))


def _proof(result: RatioResult) -> str:
    value = number_told(result.at_most)
    if result._evidence is None:
        says = f"has a ratio of at most {value}"
    else:
        says = "has an unbounded ratio" if value == "inf" else f"has the worst ratio {value}"
    size = size_told(result.n, result.params)
    lines = [
        f"This covers every profile and draw, and {weighting_told(result._model)}.",
        f"{SIZES_ONLY} It took {result.runs:,} runs and {result.seconds:.2f} s.",
    ]
    if result._evidence is None:
        lines.insert(0, f"The worst ratio is at least {number_told(result.at_least)}.")
    elif result.attained is None:
        lines.insert(0, "Time ran out before it was known whether an instance reaches it.")
    elif not result.attained:
        lines.insert(0, "Instances without ties approach this, and none reaches it.")
    return paragraphs(f"proved  {result.mechanism} {says} ({size})", lines)


def _interval(result: RatioResult) -> str:
    if not isinstance(result._evidence, Shortfall):
        return unproved(result)
    shown = result.counterexample or "the instance below"
    ends = [f"The worst ratio is at least {number_told(result.at_least)}, shown by {shown}."]
    if result.at_most == math.inf:
        ends.append("No upper bound is proved.")
    else:
        ends.append(f"It is at most {number_told(result.at_most)}, proved.")
    size = size_told(result.n, result.params)
    return paragraphs(f"undecided  {result.mechanism} ({size})", ends, [result.reason or ""])
