"""Repeating calls in new interpreters, where a set of strings comes out in another order.

A fork keeps its parent's hash seed, so no worker would ever see the difference.
"""

import dis
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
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


def _holds_text(value: Any, depth: int = 3) -> bool:
    if type(value) in (list, tuple, set, frozenset, dict) and depth:
        members = [*value, *value.values()] if type(value) is dict else value
        return any(_holds_text(member, depth - 1) for member in members)
    return isinstance(value, str | bytes)


def _may_hash_text(source: Source) -> bool:
    steps = [step for code in source.codes for step in dis.get_instructions(code)]
    if source.names.isdisjoint(_MAKES_SETS) and all(s.opname != "BUILD_SET" for s in steps):
        return False
    return (
        not source.names.isdisjoint(_MAKES_TEXT)
        or any(s.opname == "LOAD_CONST" and _holds_text(s.argval) for s in steps)
        or any(_holds_text(source.referents(function), 4) for function in source.functions)
    )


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
