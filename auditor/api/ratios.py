"""`auditor.ratio`."""

import os
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from auditor.api.reports import Folder, over_sizes, unloadable
from auditor.claims.checkpoints import checkpointing
from auditor.claims.ratio.decide import decide_ratio
from auditor.claims.results import RatioResult, Report
from auditor.claims.settle import DEFAULT_SEEDS, size_told
from auditor.claims.truthful.decide import ENGINES
from auditor.evidence.store import check_folder
from auditor.loading.references import Target, resolve
from auditor.model.errors import LoadError, UsageError, one_of
from auditor.model.exact import exact
from auditor.model.mechanism import Number, declared_ratio
from auditor.model.params import read_params
from auditor.model.problem import Problem
from auditor.model.rule import Rule
from auditor.model.sizes import Sizes, read_sizes, rules_for, whole
from auditor.model.subject import Subject
from auditor.model.weights import Model
from auditor.workers.supervisor import Supervisor


def ratio(
    mech: Target,
    n: Sizes = None,
    k: int | None = None,
    *,
    claim: Number | None = None,
    problem: str | Problem | None = None,
    params: Mapping[str, object] | None = None,
    ties: bool = True,
    metric: bool = True,
    engine: str = "search",
    seeds: int = DEFAULT_SEEDS,
    timeout: float = 60,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    out: Folder = None,
) -> Report[RatioResult]:
    """Find the worst ratio of the best welfare to the mechanism's expected welfare at each size.

    With a `claim`, such as `2`, `"7/4"` or `"declared"`, decide only whether it is at most that.
    Raises `UsageError` for a bad option.
    """
    supervisor = Supervisor(timeout, jobs, scheduler, checkpoint)
    model = Model(ties=ties, metric=metric)
    try:
        subject = resolve(mech, problem, seconds=timeout)
    except LoadError as error:
        return unloadable(RatioResult, mech, "ratio", error)
    folder = check_folder(out)
    return ratio_subject(subject, n, k, params, model, supervisor, claim, engine, seeds, folder)


def ratio_subject(
    subject: Subject,
    n: Sizes,
    k: int | None,
    params: Mapping[str, object] | None,
    model: Model,
    supervisor: Supervisor,
    claim: Number | None = None,
    engine: str = "search",
    seeds: int = DEFAULT_SEEDS,
    out: Path | None = None,
) -> Report[RatioResult]:
    """`ratio`, for a mechanism that is already loaded."""
    one_of("engine", engine, ENGINES)
    seeds, n = whole(seeds, "seeds"), read_sizes(n)
    if supervisor.checkpoint is not None and engine != "search":
        raise UsageError("--checkpoint needs the search engine")
    model = replace(model, notion="expectation", others="truthful")
    claimed = _claimed(list(rules_for(subject, n, k, params)), claim, model)
    question = {"claim": "ratio", "ratio": claim, "n": n, "k": k, "params": read_params(params)}
    with checkpointing(
        supervisor, subject, question | {"ties": model.ties, "metric": model.metric}
    ):
        return over_sizes(
            claimed,
            lambda each: decide_ratio(each[0], model, supervisor, each[1], engine, seeds),
            supervisor,
            out,
        )


def _claimed(
    rules: list[Rule], claim: Number | None, model: Model
) -> list[tuple[Rule, Fraction | None]]:
    """Each size with its claim. One where the author declares none is left out."""
    if claim is None:
        return [(rule, None) for rule in rules]
    if not (isinstance(claim, str) and claim == "declared"):
        claims: list[Fraction | None] = [exact(claim, "the claim")] * len(rules)
    else:
        claims = [declared_ratio(r.subject.mechanism, r.market.size, model.metric) for r in rules]
    given = [value for value in claims if value is not None]
    if not given:
        last = rules[-1].market
        where = f"for {size_told(last.n, last.params)}" if len(rules) == 1 else "at these sizes"
        raise UsageError(f"{rules[0].reference} declares no ratio {where}; claim a number")
    if min(given) <= 0:
        raise UsageError(f"a claimed ratio must be positive, not {min(given)}")
    return [(rule, value) for rule, value in zip(rules, claims, strict=True) if value is not None]
