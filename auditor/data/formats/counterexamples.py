"""A stored counterexample, taken as data."""

from typing import Any

from auditor.data.attempt import Attempt, within_limit
from auditor.data.dataset import Dataset, Order, order_of
from auditor.evidence.documents import check_header, field
from auditor.evidence.kinds import Violation
from auditor.evidence.reading import from_document
from auditor.evidence.writing import FORMAT, VERSION
from auditor.model.errors import UsageError
from auditor.model.reports.space import Report, ReportSpace


def read_counterexample(data: Any, attempt: Attempt) -> Dataset:
    attempt.hints.refuse_for("a counterexample")
    document = check_header(data, FORMAT, VERSION)
    within_limit(len(field(document, "agents", list)))
    if (solves := field(document, "problem", str)) != attempt.problem.name:
        raise UsageError(f"it is about {solves[:40]}, and not {attempt.problem.name}")
    example = from_document(document, attempt.problem)
    market, profile = example.market, example.call.profile
    if attempt.reports not in (None, kind := market.kind.name):
        raise UsageError(f"its reports are {kind}, and not {attempt.reports}; see --reports")
    judged = example.finding if isinstance(example, Violation) and not example.lies else None
    return Dataset(
        example.names,
        profile,
        tuple(map(_order, market.spaces, profile[: market.n])),
        judged.weights if judged else getattr(example, "weights", None),
        "counterexample",
        notes=attempt.notes,
        params=market.params,
        draws=example.call.draws,
        seed=example.call.seed,
        values=judged.stated if judged else None,
        priorities=profile[market.inputs.get("priorities", slice(0))],
        capacities=tuple(seats for [seats] in profile[market.inputs.get("capacities", slice(0))]),
    )


def _order(space: ReportSpace, report: Report) -> Order:
    if space.name == "scores":
        levels = sorted(set(report), reverse=True)
        return order_of([o for o in space.options if report[o] == level] for level in levels)
    if space.name == "tied":
        return order_of(space.argument(report))
    return order_of([report]) if space.name == "approval" else report
