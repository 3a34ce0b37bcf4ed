"""A stored counterexample, taken as data."""

from typing import Any

from auditor.data.dataset import Dataset, order_of
from auditor.data.intake import Intake, within_limit
from auditor.evidence.documents import field
from auditor.evidence.kinds import Violation
from auditor.evidence.reading import from_document
from auditor.evidence.store import as_document
from auditor.model.errors import UsageError


def read_counterexample(data: Any, intake: Intake) -> Dataset:
    intake.hints.refuse_for("a counterexample")
    document = as_document(data)
    within_limit(len(field(document, "agents", list)))
    if (solves := field(document, "problem", str)) != intake.problem.name:
        raise UsageError(f"it is about {solves[:40]}, and not {intake.problem.name}")
    example = from_document(document, intake.problem)
    market, profile = example.market, example.call.profile
    if intake.reports not in (None, kind := market.kind.name):
        raise UsageError(f"its reports are {kind}, and not {intake.reports}; see --reports")
    judged = example.finding if isinstance(example, Violation) and not example.lies else None
    return Dataset(
        example.names,
        profile,
        tuple(order_of(market.spaces[a].tiers(profile[a])) for a in range(market.n)),
        judged.weights if judged else getattr(example, "weights", None),
        "counterexample",
        notes=intake.notes,
        params=market.params,
        draws=example.call.draws,
        seed=example.call.seed,
        values=judged.stated if judged else None,
        priorities=profile[market.inputs.get("priorities", slice(0))],
        capacities=tuple(seats for [seats] in profile[market.inputs.get("capacities", slice(0))]),
    )
