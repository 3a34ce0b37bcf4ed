"""`auditor.testing.assert_fixed`."""

import os
from pathlib import Path
from typing import Any

from auditor.evidence.documents import check_header, field
from auditor.evidence.kinds import Difference, Violation
from auditor.evidence.opening import named_in_file
from auditor.evidence.store import read_document
from auditor.evidence.writing import FORMAT, VERSION
from auditor.model.errors import Undecided
from auditor.report.stories import story
from auditor.runtime.loading.references import Target, resolve
from auditor.runtime.sizes import rule_at
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.stored import claim_of, lasting_flaw, read_counterexample


def assert_fixed(
    counterexample: str | os.PathLike[str] | dict[str, Any],
    mechanism: Target | None = None,
    *,
    baseline: Target | None = None,
    property: Target | None = None,
    timeout: float = 60,
) -> None:
    """Fail while the instance of a counterexample, a file or its JSON, still shows the flaw.

    `mechanism` replaces the one that it names, and `baseline` the old one of a difference.
    `property` replaces a user's own property that it names.
    """
    __tracebackhide__ = True
    supervisor = Supervisor(timeout, jobs=1)
    if isinstance(counterexample, dict):
        document = check_header(counterexample, FORMAT, VERSION)
    else:
        document = read_document(Path(counterexample))
    solves = field(document, "problem", str)

    def load(key: str, given: Target | None) -> Subject:
        if given is None:
            return named_in_file(field(document, key, str), solves, f"{key}=")
        return resolve(given, seconds=timeout, assumed=solves)

    subject = load("mechanism", mechanism)
    example = read_counterexample(document, subject.mechanism.problem)
    old = None
    if isinstance(example, Difference):
        old = rule_at(load("baseline", baseline), example.market)
    claim = claim_of(example, property, timeout) if isinstance(example, Violation) else None
    try:
        flaw = lasting_flaw(example, rule_at(subject, example.market), old, supervisor, claim)
    except Undecided as reason:
        raise AssertionError(f"undecided  {reason}") from None
    if flaw is not None:
        raise AssertionError(story(flaw))
