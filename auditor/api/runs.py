"""`auditor.run`."""

import json
import os
import secrets
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from auditor.api.instances import prepare
from auditor.api.reports import Folder, stored, unloadable
from auditor.claims.inspection.outcome import RunResult, run_once
from auditor.claims.results import Result
from auditor.data.reading import Data
from auditor.data.writing import as_csv
from auditor.evidence.store import write_atomically
from auditor.loading.references import Target, resolve
from auditor.model.errors import LoadError, Undecided, UsageError
from auditor.model.problem import Problem
from auditor.workers.supervisor import Supervisor

_SEEDS = 10**9


def run(
    mech: Target,
    data: Data,
    k: int | None = None,
    *,
    seed: int | None = None,
    problem: str | Problem | None = None,
    params: Mapping[str, object] | None = None,
    layout: str | None = None,
    complete: bool = False,
    encoding: str | None = None,
    output: str | os.PathLike[str] | None = None,
    timeout: float = 60,
    out: Folder = None,
) -> RunResult:
    """The outcome of a mechanism on a file, a dict of lists or a list of lists.

    Without `seed`, one is drawn, and the result names it. `output` is a `.csv` or `.json` file
    to write the outcome to. Raises `UsageError` for a bad option or bad data.
    """
    supervisor = Supervisor(timeout, jobs=1)
    target = None if output is None else _target(Path(output), data)
    try:
        subject = resolve(mech, problem, seconds=timeout)
    except LoadError as error:
        return RunResult(_settled=unloadable(Result, mech, "run", error).results[0])
    try:
        rule, instance, call = prepare(
            subject, data, k, params, seed, layout, complete, encoding, supervisor
        )
    except Undecided as why:
        unread = Result(mechanism=subject.reference, claim="run", n=None, reason=str(why))
        return RunResult(_settled=unread)
    if (rule.takes_rng or rule.uses_seed) and call.seed is None and not call.draws:
        call = replace(call, seed=secrets.randbelow(_SEEDS))
    result = run_once(rule, instance, call, supervisor)
    result = replace(result, _settled=stored(result._settled, None if out is None else Path(out)))
    if target is not None and result:
        if target.suffix.lower() == ".csv":
            content = as_csv(result._table)
        else:
            content = f"{json.dumps(result.to_json(), indent=2, ensure_ascii=False)}\n".encode()
        write_atomically(target, content)
    return result


def _target(output: Path, data: Data) -> Path:
    if output.suffix.lower() not in (".csv", ".json"):
        raise UsageError(f"cannot tell how to write {output}: end its name in .csv or .json")
    paths = [output, Path(data)] if isinstance(data, str | os.PathLike) else []
    if paths and all(map(os.path.exists, paths)) and os.path.samefile(*paths):
        raise UsageError(f"{output} is the data itself; write the outcome to another file")
    return output
