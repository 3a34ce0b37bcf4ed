"""The results of `ratio` in words."""

import math
from collections.abc import Sequence

from auditor.claims.wording import weighting_text
from auditor.evidence.kinds import Shortfall
from auditor.model.measures import MEASURES
from auditor.model.problem import size_text
from auditor.ratios.ratio.standing import with_decimals
from auditor.report.stories import Passage, Story
from auditor.report.text import columns, joined, paragraphs
from auditor.report.verdicts import (
    SIZES_ONLY,
    assumption_text,
    basis_text,
    common,
    provisos_text,
    rests_on_text,
    unproved_part,
)
from auditor.verdicts.results import FAILURES, RatioResult, Report, Verdict


def ratio_text(report: Report[RatioResult]) -> str:
    return joined(ratio_parts(report))


def ratio_parts(report: Report[RatioResult]) -> list[Passage]:
    remarks = dict.fromkeys(remark for result in report.results for remark in result._covers)
    sized = [result for result in report.results if result.verdict not in FAILURES]
    if len(sized) > 1:
        failures = (unproved_part(r) for r in report.results if r.verdict in FAILURES)
        parts: list[Passage] = [_table(sized), *failures]
    else:
        parts = [part for result in report.results for part in _parts(result)]
    return [*parts, *(paragraphs(f"note  {remark}") for remark in remarks)]


def _parts(result: RatioResult) -> list[Passage]:
    if result.verdict in (Verdict.REFUTED, Verdict.FAULT):
        return [unproved_part(result)]
    example = result._evidence
    headline = _proof(result) if result.verdict is Verdict.PROVED else _interval(result)
    return [headline, Story(example, result.counterexample)] if example else [headline]


def _title(result: RatioResult) -> str:
    return MEASURES[result.measure].title


def cover_text(results: Sequence[RatioResult]) -> list[str]:
    result = results[0]
    weightings = weighting_text(result._model, MEASURES[result.measure])
    assumed = assumption_text(results)
    return [f"This covers every profile and draw, and {weightings}.", *assumed]


def known_text(result: RatioResult) -> str:
    """All that is known of the ratio, for one cell of a table."""
    low, high = with_decimals(result.at_least), with_decimals(result.at_most)
    if result.at_least == result.at_most:
        return f"{low}, only approached" if result.attained is False else low
    if result:
        return f"at most {high}"
    return f"at least {low}" if result.at_most == math.inf else f"from {low} to {high}"


def sizes_table(
    subject: str, results: Sequence[RatioResult], rows: list[list[str]], closing: Sequence[str]
) -> str:
    """Ratios at several sizes. `rows` has a header, and the further cells of each result."""
    proved = [result for result in results if result]
    provisos = provisos_text(common(proved)) if proved else ""
    verdict = Report(tuple(results)).verdict
    known = [["size", "ratio"], *([size_text(r.n, r.params), known_text(r)] for r in results)]
    return paragraphs(
        f"{verdict}  {subject} at these sizes, as a ratio of {_title(results[0])}{provisos}",
        columns([first + rest for first, rest in zip(known, rows, strict=True)]),
        [f"Undecided at {size_text(r.n, r.params)}: {r.reason}." for r in results if not r],
        [] if results[-1] else ["No later size was tried."],
        [*([] if all(results) else ["Of the sizes that are proved:"]), *closing, SIZES_ONLY]
        if proved
        else [],
    )


def _table(results: Sequence[RatioResult]) -> str:
    is_claim = any(result and result._evidence is None for result in results)
    rows = [
        ["runs", "time", "basis", "instance" if any(r.counterexample for r in results) else ""],
        *(
            [f"{r.runs:,}", f"{r.seconds:.2f} s", r.basis, str(r.counterexample or "")]
            for r in results
        ),
    ]
    subject = f"the {'claimed' if is_claim else 'worst'} ratio of {results[0].mechanism}"
    closing = [*cover_text(results), *basis_text([result for result in results if result])]
    return sizes_table(subject, results, rows, closing)


def _proof(result: RatioResult) -> str:
    value = with_decimals(result.at_most)
    if result._evidence is None:
        says = f"has a ratio of at most {value}"
    else:
        says = "has an unbounded ratio" if value == "inf" else f"has the worst ratio {value}"
    size = size_text(result.n, result.params)
    lines = [
        *cover_text([result]),
        f"{SIZES_ONLY} It took {result.runs:,} runs and {result.seconds:.2f} s.",
        *basis_text([result]),
    ]
    if result._evidence is None:
        lines.insert(0, f"The worst ratio is at least {with_decimals(result.at_least)}.")
    elif result.attained is None:
        lines.insert(0, "Time ran out before it was known whether an instance reaches it.")
    elif not result.attained:
        lines.insert(0, "Instances without ties approach this, and none reaches it.")
    headline = f"proved  {result.mechanism} {says} ({size}), as a ratio of {_title(result)}"
    return paragraphs(headline + provisos_text(result), lines)


def _interval(result: RatioResult) -> str:
    if not isinstance(result._evidence, Shortfall):
        about = f"({result._size_text}), for its ratio of {_title(result)}"
        return paragraphs(f"undecided  {result.mechanism} {about}", [result.reason or ""])
    shown = result.counterexample or "the instance below"
    ends = [f"The worst ratio is at least {with_decimals(result.at_least)}, shown by {shown}."]
    if result.at_least < result.at_most == math.inf:
        ends.append("No upper bound is proved.")
    elif result.at_most < math.inf:
        ends.append(
            f"It is at most {with_decimals(result.at_most)}, proved{provisos_text(result)}."
        )
    size = size_text(result.n, result.params)
    return paragraphs(
        f"undecided  {result.mechanism} ({size}), for its ratio of {_title(result)}",
        ends,
        [result.reason or "", *rests_on_text([result])],
    )
