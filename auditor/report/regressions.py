"""A counterexample as a pytest file. What comes from the counterexample is only ever a literal."""

import re
from typing import Any

from auditor.evidence.kinds import Counterexample, Shortfall, Violation
from auditor.evidence.writing import to_document
from auditor.report.text import inert
from auditor.runtime.loading.references import split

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


def regression_test(example: Counterexample, mechanism: str, **others: str) -> str:
    """A test of `mechanism` that fails while the instance shows the flaw.

    `others` are the references for `assert_fixed`'s keywords: a baseline, or a property.
    """
    flaw, promise = _promise(example)
    name = _identifier(mechanism.rpartition(":")[2].removesuffix(".py"))
    files = [
        where for where, _ in map(split, [mechanism, *others.values()]) if where.endswith(".py")
    ]
    arguments = ", ".join([repr(mechanism), *(f"{key}={each!r}" for key, each in others.items())])
    return inert(
        f'"""Fails while {flaw} on this instance. Written by `auditor show`."""\n\n'
        + ("from pathlib import Path\n\n" if files else "")
        + "from auditor.testing import assert_fixed\n\n"
        + f"COUNTEREXAMPLE = {_literal(to_document(example), '')}\n\n\n"
        + f"def test_{name or 'mechanism'}_{promise}({'monkeypatch' if files else ''}):\n"
        + (_FIND_THE_RULE.format(file=files[0]) if files else "")
        + f"    assert_fixed(COUNTEREXAMPLE, {arguments})\n"
    )


def _promise(example: Counterexample) -> tuple[str, str]:
    """What is wrong, and the end of the test's name."""
    if isinstance(example, Shortfall) and example.claim is None:
        return _UNCLAIMED
    if isinstance(example, Violation) and example.claim != "truthful":
        name = _identifier(example.label.replace("-", "_"))
        return f"the property {name} does not hold", f"meets_{name}"
    return _PROMISES[example.label]


def _identifier(text: str) -> str:
    return re.sub(r"\W", "", text, flags=re.ASCII)


def _literal(value: Any, indent: str) -> str:
    """Python, with a line for each row of a table."""
    flat, inner = repr(value), indent + "    "
    if len(flat) <= 76 or flat[0] not in "[{" or flat.count("[") + flat.count("{") == 1:
        return flat
    keys = [f"{key!r}: " for key in value] if isinstance(value, dict) else [""] * len(value)
    members = value.values() if isinstance(value, dict) else value
    lines = (f"{inner}{k}{_literal(v, inner)},\n" for k, v in zip(keys, members, strict=True))
    return f"{flat[0]}\n{''.join(lines)}{indent}{flat[-1]}"
