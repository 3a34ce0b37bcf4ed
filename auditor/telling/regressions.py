"""A counterexample as a pytest file. What comes from the counterexample is only ever a literal."""

import re
from typing import Any

from auditor.evidence.kinds import Counterexample, Shortfall
from auditor.evidence.writing import to_document
from auditor.loading.references import split

_PROMISES = {
    "manipulation": ("the lie pays", "does_not_reward_the_lie"),
    "ratio": ("the ratio exceeds the claim", "keeps_its_ratio"),
    "fault": ("the mechanism faults", "does_not_fault"),
    "difference": ("the two versions give different lotteries", "agrees_with_its_baseline"),
}
_UNCLAIMED = ("the ratio is as bad as recorded", "improves_on_its_worst_ratio")

_FIND_THE_RULE = """\
    # The path of a mechanism starts at the project's folder, wherever pytest was started.
    folders = [*Path(__file__).resolve().parents, Path.cwd()]
    monkeypatch.chdir(next((f for f in folders if (f / {file!r}).is_file()), Path.cwd()))
"""


def regression_test(example: Counterexample, mechanism: str, baseline: str | None) -> str:
    """A test of `mechanism` that fails while the instance shows the flaw."""
    unclaimed = isinstance(example, Shortfall) and example.claim is None
    flaw, promise = _UNCLAIMED if unclaimed else _PROMISES[example.kind]
    name = re.sub(r"\W", "", mechanism.rpartition(":")[2].removesuffix(".py"), flags=re.ASCII)
    references = [mechanism] if baseline is None else [mechanism, baseline]
    files = [where for where, _ in map(split, references) if where.endswith(".py")]
    arguments = repr(mechanism) + ("" if baseline is None else f", baseline={baseline!r}")
    return (
        f'"""Fails while {flaw} on this instance. Written by `auditor show`."""\n\n'
        + "from pathlib import Path\n\n" * bool(files)
        + "from auditor.testing import assert_fixed\n\n"
        + f"COUNTEREXAMPLE = {_literal(to_document(example), '')}\n\n\n"
        + f"def test_{name or 'mechanism'}_{promise}({'monkeypatch' * bool(files)}):\n"
        + (_FIND_THE_RULE.format(file=files[0]) if files else "")
        + f"    assert_fixed(COUNTEREXAMPLE, {arguments})\n"
    )


def _literal(value: Any, indent: str) -> str:
    """Python, with a line for each row of a table."""
    flat, inner = repr(value), indent + "    "
    if len(flat) <= 76 or flat[0] not in "[{" or flat.count("[") + flat.count("{") == 1:
        return flat
    keys = [f"{key!r}: " for key in value] if isinstance(value, dict) else [""] * len(value)
    members = value.values() if isinstance(value, dict) else value
    lines = (f"{inner}{k}{_literal(v, inner)},\n" for k, v in zip(keys, members, strict=True))
    return f"{flat[0]}\n{''.join(lines)}{indent}{flat[-1]}"
