"""Repeating calls in new interpreters, where a set of strings comes out in another order.

A fork keeps its parent's hash seed, so no other worker would ever see the difference.
"""

import contextlib
from collections.abc import Iterator
from enum import Enum, EnumType
from pathlib import Path
from types import CodeType
from typing import Any

from auditor.model.errors import Fault
from auditor.runtime.determinism.held_values import named_by, within
from auditor.runtime.instructions import constants, may_format_text, may_write_a_set
from auditor.runtime.other_sizes import rule_for
from auditor.runtime.rule import Rule
from auditor.runtime.source import Source
from auditor.runtime.watch import Sample
from auditor.runtime.workers.child import NotSetUp
from auditor.runtime.workers.pool import Pool
from auditor.runtime.workers.supervisor import GRACE, Supervisor

# A rule with two outcomes would agree with itself under all of them one time in 256.
_HASH_SEEDS = tuple(map(str, range(1, 9)))
_MAKES_SETS = {"set", "frozenset", "hash", "keys"}
_MAKES_TEXT = {"str", "chr", "repr", "format", "string"}


def depends_on_hash_seed(rule: Rule, samples: list[Sample], supervisor: Supervisor) -> bool:
    if not _may_hash_text(rule.source):
        return False
    own = [(call, outcome) for who, call, outcome in samples if who == rule.reference]

    def differs(_: None) -> bool:
        return any(rule_for(rule, call.profile).call(call) != outcome for call, outcome in own)

    # Each interpreter imports the user's libraries again, so they start side by side.
    for first in range(0, len(_HASH_SEEDS), supervisor.jobs):
        with contextlib.ExitStack() as stack:
            seeds = _HASH_SEEDS[first : first + supervisor.jobs]
            pools = [Pool(differs, supervisor, grace=GRACE, hash_seed=seed) for seed in seeds]
            for pool in pools:
                stack.enter_context(pool).submit(None)
            for _, result in (pool.next() for pool in pools):
                if result is True or isinstance(result, Fault):
                    return True
                if isinstance(result, NotSetUp):
                    return False
                if isinstance(result, Exception):
                    raise result
    return False


def _may_hash_text(source: Source) -> bool:
    named = list(within(named_by(source)))
    if any(map(_is_text, named)) and any(map(_makes_sets, _run_on_import(source))):
        return True
    written = list(within(value for code in source.codes for value in constants(code)))
    if any(map(_makes_sets, source.codes)):
        return any(map(_makes_text, source.codes)) or any(map(_is_text, [*written, *named]))
    # Nearly every library keeps sets of names for itself, which the mechanism does not go through.
    held = within(named_by(source), closed=source.is_from_a_library)
    sets = (value for value in (*written, *held) if type(value) in (set, frozenset))
    return any(map(_is_text, within(sets)))


def _is_text(value: Any) -> bool:
    """Members of an enum hash as their names do."""
    return issubclass(type(value), str | bytes | Enum | EnumType)


def _makes_sets(code: CodeType) -> bool:
    return not _MAKES_SETS.isdisjoint(code.co_names) or may_write_a_set(code)


def _makes_text(code: CodeType) -> bool:
    return not _MAKES_TEXT.isdisjoint(code.co_names) or may_format_text(code)


def _run_on_import(source: Source) -> Iterator[CodeType]:
    for file in {code.co_filename for code in source.codes}:
        with contextlib.suppress(OSError, SyntaxError, ValueError):
            yield compile(Path(file).read_bytes(), file, "exec", dont_inherit=True)
