"""Repeating calls in new interpreters, where a set of strings comes out in another order.

A fork keeps its parent's hash seed, so no worker would ever see the difference.
"""

import contextlib
import dataclasses
import dis
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from enum import Enum, EnumType
from pathlib import Path
from types import CodeType
from typing import Any

from auditor.loading.references import resolve
from auditor.model.calls import Call, Outcome
from auditor.model.errors import Fault
from auditor.model.market import Market
from auditor.model.rule import Rule
from auditor.model.source import Source
from auditor.model.watch import Sample

_HASH_SEEDS = ("1", "2", "3", "4")
_MAKES_SETS = {"set", "frozenset", "hash", "keys"}
_MAKES_TEXT = {"str", "chr", "repr", "format", "string"}


def _within(value: Any, depth: int = 4) -> Iterator[Any]:
    """The value, and what it holds."""
    yield value
    if type(value) in (list, tuple, set, frozenset, dict):
        members = [*value, *value.values()] if type(value) is dict else value
    else:
        is_data = dataclasses.is_dataclass(value) and not isinstance(value, type)
        members = getattr(value, "__dict__", {}).values() if is_data else ()
    for member in members if depth else ():
        yield from _within(member, depth - 1)


def _is_text(value: Any) -> bool:
    """Members of an enum hash as their names do."""
    return isinstance(value, str | bytes | Enum | EnumType)


def _makes_sets(code: CodeType) -> bool:
    return not _MAKES_SETS.isdisjoint(code.co_names) or any(
        step.opname == "BUILD_SET" for step in dis.get_instructions(code)
    )


def _run_on_import(source: Source) -> Iterator[CodeType]:
    for file in {code.co_filename for code in source.codes}:
        with contextlib.suppress(OSError, SyntaxError, ValueError):
            yield compile(Path(file).read_bytes(), file, "exec", dont_inherit=True)


def _may_hash_text(source: Source) -> bool:
    constants = [step.argval for step in source.steps if step.opname == "LOAD_CONST"]
    written = list(_within(constants))
    named = [value for each in source.functions for value in _within(source.referents(each))]
    if any(map(_is_text, named)) and any(map(_makes_sets, _run_on_import(source))):
        return True
    values = [*written, *named]
    if any(map(_makes_sets, source.codes)):
        return not source.names.isdisjoint(_MAKES_TEXT) or any(map(_is_text, values))
    sets = (value for value in values if type(value) in (set, frozenset))
    return any(_is_text(member) for each in sets for member in _within(each))


def depends_on_hash_seed(rule: Rule, samples: list[Sample]) -> bool:
    """Only a mechanism that was loaded from a file can be loaded again, and so be tested."""
    subject = rule.subject
    if subject.folder is None or not _may_hash_text(rule.source):
        return False
    calls = [call for who, call, _ in samples if who == rule.reference]
    expected = [outcome for who, _, outcome in samples if who == rule.reference]
    question = subject.reference, subject.folder, rule.market.problem.name, rule.market.size, calls
    return any(outcomes != expected for outcomes in _elsewhere(pickle.dumps(question)))


def _elsewhere(question: bytes) -> Iterator[list[Outcome]]:
    script = f"import sys; sys.path[:] = {sys.path!r}; import {__name__} as m; m._answer()"
    for seed in _HASH_SEEDS:
        done = subprocess.run(
            [sys.executable, "-B", "-c", script],
            input=question,
            env={**os.environ, "PYTHONHASHSEED": seed},
            stdout=subprocess.PIPE,
            check=False,
        )
        if done.returncode == 0:
            yield pickle.loads(done.stdout)


def _answer() -> None:
    reference, folder, problem, size, calls = pickle.load(sys.stdin.buffer)
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(2, 1)
        subject = resolve(reference, folder=folder, assumed=problem)
        rule = Rule(subject, Market(subject.mechanism.problem, size))
        pickle.dump([_outcome(rule, call) for call in calls], reply)
    os._exit(0)


def _outcome(rule: Rule, call: Call) -> Outcome:
    try:
        return rule.call(call)
    except Fault as fault:
        return fault.message
