"""The shell commands that repeat a check on a developer's own machine."""

import os
import shlex
from collections.abc import Iterator
from pathlib import Path

from auditor.ci.expectations import Checked, culprits
from auditor.ci.settings import Check
from auditor.question import ASKING, CALLING
from auditor.report.phrases import replay_command
from auditor.verdicts.results import Result


def commands(checked: Checked) -> list[str]:
    check = checked._check
    # `--param` can give a list only for an input of the problem.
    params = check.question.params or {}
    if not checked.results or any(isinstance(value, tuple) for value in params.values()):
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
    question = check.question
    yield from ("auditor", check.verb, check.mechanism or question.problem)
    yield from [_inside(check.file, check)] if check.file else ["-n", result.n]
    claim, sketch = check.ratio if check.value is None else None, question.sketch
    valued = {
        "-k": result.params.get("k"),
        "--claim": claim,
        "--problem": check.mechanism and question.problem,
        "--sketch": sketch and _inside(sketch, check),
        "--timeout": question.timeout if "timeout" in check.given else None,
    }
    for flag, value in valued.items():
        yield from () if value is None else (flag, value)
    yield from question.flags(*CALLING[1:], *ASKING, "engine", "seeds", "truthful")
