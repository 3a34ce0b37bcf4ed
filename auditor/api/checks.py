"""`auditor.check`."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from auditor.api.reports import Folder, over_sizes, stored, unloadable
from auditor.claims.checkpoints import checkpointing
from auditor.claims.results import Report, Result
from auditor.claims.settle import DEFAULT_SEEDS
from auditor.claims.truthful.decide import ENGINES, decide_truthful
from auditor.evidence.store import check_folder
from auditor.loading.references import Target, resolve
from auditor.model.errors import LoadError, UsageError, one_of
from auditor.model.params import read_params
from auditor.model.problem import Problem
from auditor.model.sizes import Sizes, read_sizes, rules_for, whole
from auditor.model.subject import Subject
from auditor.model.weights import Model
from auditor.workers.supervisor import Supervisor


def check(
    mech: Target,
    n: Sizes = None,
    k: int | None = None,
    *,
    problem: str | Problem | None = None,
    params: Mapping[str, object] | None = None,
    notion: str = "universal",
    others: str = "any",
    ties: bool = True,
    metric: bool = True,
    engine: str = "search",
    seeds: int = DEFAULT_SEEDS,
    sketch: str | os.PathLike[str] | None = None,
    count: bool = False,
    timeout: float = 60,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    out: Folder = None,
) -> Report[Result]:
    """Prove that no agent can gain by lying at each size, or find a lie that pays.

    `mech` is a function, a catalog name, `file.py:function` or `module:function`. `n` is a size,
    `"4-8"` or a list; by default every size up to 6. Raises `UsageError` for a bad option.
    """
    supervisor = Supervisor(timeout, jobs, scheduler, checkpoint)
    model = Model(notion, others, ties, metric)
    try:
        subject = resolve(mech, problem, seconds=timeout)
    except LoadError as error:
        return unloadable(Result, mech, "truthful", error)
    return check_subject(
        subject, n, k, params, model, supervisor, engine, seeds, sketch, count, check_folder(out)
    )


def check_subject(
    subject: Subject,
    n: Sizes,
    k: int | None,
    params: Mapping[str, object] | None,
    model: Model,
    supervisor: Supervisor,
    engine: str = "search",
    seeds: int = DEFAULT_SEEDS,
    sketch: str | os.PathLike[str] | None = None,
    count: bool = False,
    out: Path | None = None,
) -> Report[Result]:
    """`check`, for a mechanism that is already loaded."""
    one_of("engine", engine, ENGINES)
    seeds = whole(seeds, "seeds")
    if count and engine == "sample":
        raise UsageError("--count tries every profile, so it cannot use the sample engine")
    if supervisor.checkpoint is not None and (engine != "search" or count or sketch is not None):
        raise UsageError("--checkpoint needs the search engine, without --count or --sketch")
    if sketch is not None:
        if count or engine != "search":
            other = "--count" if count else f"--engine {engine}"
            raise UsageError(f"--sketch cannot be used with {other}")
        if not isinstance(sketch, str | os.PathLike):
            raise UsageError(f"sketch must be the path of a file, not {sketch!r:.40}")
        from auditor.claims.sketches.decide import decide_sketch

        result = decide_sketch(subject, Path(sketch), n, k, params, model, supervisor, seeds)
        return Report((stored(result, out),))
    n = read_sizes(n)
    question = {"claim": "truthful", "n": n, "k": k, "params": read_params(params), "seeds": seeds}
    with checkpointing(supervisor, subject, question | asdict(model)):
        return over_sizes(
            rules_for(subject, n, k, params),
            lambda rule: decide_truthful(rule, model, supervisor, engine, seeds, count),
            supervisor,
            out,
        )
