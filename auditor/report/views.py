"""How a notebook shows each kind of result: the command's own words, and each picture."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from auditor.data.understood import ReadResult
from auditor.designs.decision import DesignResult
from auditor.instances.results import InspectResult
from auditor.instances.run import RunResult
from auditor.ratios.best_mixture import MixResult
from auditor.ratios.bound.best_ratio import BoundResult
from auditor.report import markup
from auditor.report.audits import audit_text
from auditor.report.bounds import bound_text
from auditor.report.designs import design_parts
from auditor.report.instances import inspect_text
from auditor.report.mixtures import mix_parts
from auditor.report.pages import audit_html, figure
from auditor.report.ratios import ratio_parts
from auditor.report.reads import read_text
from auditor.report.runs import run_text
from auditor.report.stories import Passage, Story, parts_of, story_of
from auditor.report.text import joined
from auditor.report.verdicts import check_parts, unproved_part
from auditor.verdicts.audit import Audit
from auditor.verdicts.results import RatioResult, Report, Result

_MOST_PICTURES_OF_DATA = 3


def text_of(shown: object) -> str:
    return audit_text(shown) if isinstance(shown, Audit) else joined(parts_of(shown))


def html_of(shown: object) -> str:
    if isinstance(shown, Audit):
        return markup.fragment(audit_html(shown))
    parts = parts_of(shown)
    blocks = (figure(p) if isinstance(p, Story) else markup.from_text(p) for p in parts)
    return markup.fragment("\n".join(blocks))


def stories_in(shown: object) -> Iterator[Story]:
    """The counterexamples in any report or result, in its order."""
    if story := story_of(shown):
        yield story
    inner: Iterable[object] = [*getattr(shown, "results", ()), *getattr(shown, "gains", ())]
    for each in [shown._settled] if isinstance(shown, RunResult) else inner:
        yield from stories_in(each)


@parts_of.register
def _result(result: Result) -> Sequence[Passage]:
    return parts_of(Report((result,)))


@parts_of.register(Report)
def _report(report: Report[Any]) -> Sequence[Passage]:
    kinds = (kind for result in report.results[:1] for kind in type(result).__mro__)
    return _BY_RESULT[next(filter(_BY_RESULT.__contains__, kinds), Result)](report)


@parts_of.register
def _run(result: RunResult) -> Sequence[Passage]:
    return [run_text(result) if result else unproved_part(result._settled)]


@parts_of.register
def _read(result: ReadResult) -> Sequence[Passage]:
    return [read_text(result)]


def _inspection(report: Report[InspectResult]) -> Sequence[Passage]:
    printed, stories = inspect_text(report), {id(s.example): s for s in stories_in(report)}
    shown = list(stories.values())[:_MOST_PICTURES_OF_DATA]
    # A fault is all that such a report says.
    return shown if [printed] == list(map(str, shown)) else [printed, *shown]


_BY_RESULT: dict[type, Callable[[Report[Any]], Sequence[Passage]]] = {
    Result: check_parts,
    RatioResult: ratio_parts,
    MixResult: mix_parts,
    DesignResult: design_parts,
    InspectResult: _inspection,
    BoundResult: lambda report: [bound_text(report)],
}
