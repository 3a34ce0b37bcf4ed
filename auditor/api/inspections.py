"""`auditor.inspect`."""

from collections.abc import Mapping

from auditor.api.instances import prepare
from auditor.api.reports import Folder, stored, unloadable
from auditor.claims.inspection.decide import decide_instance, with_files
from auditor.claims.inspection.results import InspectResult
from auditor.claims.results import Report
from auditor.data.reading import Data
from auditor.evidence.store import check_folder
from auditor.loading.references import Target, resolve
from auditor.model.errors import LoadError, Undecided, UsageError
from auditor.model.problem import Problem
from auditor.model.weights import Model
from auditor.workers.supervisor import Supervisor


def inspect(
    mech: Target,
    data: Data,
    k: int | None = None,
    *,
    seed: int | None = None,
    problem: str | Problem | None = None,
    params: Mapping[str, object] | None = None,
    notion: str = "universal",
    layout: str | None = None,
    complete: bool = False,
    encoding: str | None = None,
    timeout: float = 60,
    jobs: int | None = None,
    out: Folder = None,
) -> Report[InspectResult]:
    """Each agent's best lie on this data while the others' reports stay, and the welfare lost.

    `data` is a file, a dict of lists or a list of lists. With `seed`, the question is about the
    run that `run` makes with that seed. Raises `UsageError` for a bad option or bad data.
    """
    supervisor, folder = Supervisor(timeout, jobs), check_folder(out)
    if Model(notion).notion == "expectation" and seed is not None:
        raise UsageError("an expectation is over all draws, so it takes no --seed")
    try:
        subject = resolve(mech, problem, seconds=timeout)
    except LoadError as error:
        return unloadable(InspectResult, mech, "truthful", error)
    try:
        rule, instance, call = prepare(
            subject, data, k, params, seed, layout, complete, encoding, supervisor
        )
    except Undecided as why:
        unread = InspectResult(
            mechanism=subject.reference, claim="truthful", n=None, reason=str(why)
        )
        return Report((unread,))
    result = stored(decide_instance(rule, instance, call, notion, supervisor), folder)
    return Report((result if folder is None else with_files(result, folder, supervisor),))
