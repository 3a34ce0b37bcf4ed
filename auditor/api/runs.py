"""`auditor.run`."""

import os
import secrets
from dataclasses import replace
from pathlib import Path
from typing import Any

from auditor.api.reads import prepare
from auditor.api.reports import load, stored, unloadable
from auditor.data.reading import Data
from auditor.data.writing import as_csv, as_json
from auditor.evidence.store import write_atomically
from auditor.instances.run import RunResult, run_once
from auditor.model.errors import LoadError, Undecided, UsageError
from auditor.question import Question, asked, takes_options
from auditor.runtime.loading.references import Target
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import Result

_SEEDS = 10**9


@takes_options
def run(
    mech: Target,
    data: Data,
    k: int | None = None,
    *,
    output: str | os.PathLike[str] | None = None,
    **options: Any,
) -> RunResult:
    """The outcome of a mechanism on a file, a dict of lists or a list of lists.

    Without `seed`, one is drawn, and the result names it. `output` is a `.csv` or `.json` file
    to write the outcome to. Raises `UsageError` for a bad option or bad data.
    """
    question = asked(k=k, **options)
    supervisor, drawn = Supervisor(question.timeout, jobs=1), secrets.randbelow(_SEEDS)
    target = None if output is None else _target(Path(output), data, question)
    try:
        subject = load(mech, question)
    except LoadError as error:
        return RunResult(_settled=unloadable(Result, mech, "run", error).results[0])
    try:
        rule, instance, call = prepare(subject, data, question, supervisor, drawn)
    except Undecided as why:
        unread = Result(mechanism=subject.reference, claim="run", n=None, reason=str(why))
        return RunResult(_settled=unread)
    if (rule.takes_rng or rule.uses_seed) and call.seed is None and not call.draws:
        call = replace(call, seed=drawn)
    result = run_once(rule, instance, call, supervisor)
    result = replace(result, _settled=stored(result._settled, question.out))
    if target is not None and result:
        is_table = target.suffix.lower() == ".csv"
        write_atomically(target, as_csv(result._table) if is_table else as_json(result.to_json()))
    return result


def _target(output: Path, data: Data, question: Question) -> Path:
    if output.suffix.lower() not in (".csv", ".json"):
        raise UsageError(f"cannot tell how to write {output}: end its name in .csv or .json")
    given = (data, question.priorities, question.capacities)
    for path in (each for each in given if isinstance(each, str | os.PathLike)):
        # Each file in a folder of data may be one of its parts.
        read = os.path.join(path, output.name) if os.path.isdir(path) else path
        if os.path.exists(read) and os.path.exists(output) and os.path.samefile(read, output):
            raise UsageError(f"{output} is the data itself; write the outcome to another file")
    return output
