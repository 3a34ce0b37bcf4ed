"""Results in words. A proof says exactly what it covers."""

from collections.abc import Sequence

from auditor.claims.results import Report, Result, Verdict
from auditor.claims.settle import size_told
from auditor.claims.truthful.decide import CountResult
from auditor.model.weights import Model
from auditor.telling.stories import story
from auditor.telling.text import columns, paragraphs

SIZES_ONLY = "It says nothing of other sizes."


def unproved(result: Result) -> str:
    """Any claim's refutation, fault or lack of a decision."""
    if result._evidence is not None and result.verdict is not Verdict.UNDECIDED:
        return story(result._evidence, result.counterexample, result.reason)
    size = "" if result.n is None else f" ({size_told(result.n, result.params)})"
    return paragraphs(f"{result.verdict}  {result.mechanism}{size}", [result.reason or ""])


def sizes_told(results: Sequence[Result]) -> list[str]:
    rows = [
        [size_told(r.n, r.params), f"{r.runs:,} run{'s' * (r.runs != 1)}", f"{r.seconds:.2f} s"]
        for r in results
    ]
    return columns(rows, right=[1, 2])


def weighting_told(model: Model) -> str:
    kind = "metric" if model.metric else "non-negative"
    return f"every {kind} weighting, {'ties included' if model.ties else 'without ties'}"


def check_told(report: Report[Result]) -> str:
    proved = [result for result in report.results if result.verdict is Verdict.PROVED]
    rest = [result for result in report.results if result.verdict is not Verdict.PROVED]
    parts = [_proof(proved)] if proved else []
    for result in rest:
        parts += [unproved(result), *_count(result)]
    return "\n\n".join(parts + [told for result in proved for told in _count(result)])


def _proof(results: Sequence[Result]) -> str:
    model = results[0]._model
    others = "whatever the others report" if model.others == "any" else "if the others are truthful"
    draws = "for any fixed draws" if model.notion == "universal" else "in expectation"
    sizes = "this size" if len(results) == 1 else "these sizes"
    covers = [
        f"No lie pays {draws}, {others}.",
        f"This covers every profile, lie and draw, and {weighting_told(model)}.",
        SIZES_ONLY,
    ]
    headline = f"proved  {results[0].mechanism} is truthful at {sizes}"
    return paragraphs(headline, sizes_told(results), covers)


def _count(result: Result) -> list[str]:
    if not isinstance(result, CountResult) or result.by_agent is None:
        return []
    names = result._evidence.names.agents if result._evidence else ()
    rows = [[f"by {name}", f"{n:,}"] for name, n in zip(names, result.by_agent, strict=False)]
    size = size_told(result.n, result.params)
    headline = f"{result.manipulable:,} of {result.profiles:,} profiles are manipulable ({size})"
    return [paragraphs(headline, columns(rows, right=[1]))]
