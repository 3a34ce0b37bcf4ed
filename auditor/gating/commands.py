"""The shell commands that repeat a check on a developer's own machine."""

import os
import shlex
from collections.abc import Iterator
from pathlib import Path

from auditor.claims.results import Result
from auditor.claims.settle import DEFAULT_SEEDS
from auditor.gating.expectations import Checked, culprits
from auditor.gating.settings import Check
from auditor.model.weights import Model
from auditor.telling.stories import replay_command


def commands(checked: Checked) -> list[str]:
    check = checked._check
    # `--param` cannot give a list.
    if not checked.results or any(isinstance(value, tuple) for value in check.params.values()):
        return [shlex.join(["auditor", "gate", "--config", str(check.settings)])]
    lines = []
    for result in culprits(checked):
        if result._evidence is not None and result.counterexample is not None:
            lines.append(replay_command(result._evidence, _inside(result.counterexample, check)))
        lines.append(shlex.join(map(str, _search(check, result))))
    # Mechanisms are named from the settings' folder, also in the stored files.
    there = os.path.relpath(check.folder)
    return [line if there == "." else f"(cd {shlex.quote(there)} && {line})" for line in lines]


def _inside(path: Path, check: Check) -> Path:
    return Path(os.path.relpath(path, check.folder))


def _search(check: Check, result: Result) -> Iterator[object]:
    yield from ("auditor", "check" if check.claim == "truthful" else check.claim)
    yield check.mechanism or check.problem
    yield from [_inside(check.file, check)] if check.file else ["-n", result.n]
    model, usual = check.model, Model()
    valued = {
        "-k": result.params.get("k"),
        "--claim": check.ratio if check.value is None else None,
        "--problem": check.mechanism and check.problem,
        "--notion": None if model.notion == usual.notion else model.notion,
        "--others": None if model.others == usual.others else model.others,
        "--engine": None if check.engine == "search" else check.engine,
        "--seeds": None if check.seeds == DEFAULT_SEEDS else check.seeds,
        "--sketch": check.sketch and _inside(check.sketch, check),
        "--timeout": check.timeout,
    }
    for flag, value in valued.items():
        yield from () if value is None else (flag, value)
    for name, value in check.params.items():
        yield from ("--param", f"{name}={value}")
    flags = {
        "--no-ties": not model.ties,
        "--non-metric": not model.metric,
        "--truthful": check.truthful,
    }
    yield from (flag for flag, wanted in flags.items() if wanted)
