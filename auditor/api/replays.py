"""`auditor.replay` and `auditor.testing.assert_fixed`, which run a stored instance again."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from auditor.display import Displayed
from auditor.evidence.documents import Document
from auditor.evidence.documents import field as required
from auditor.evidence.kinds import Counterexample, Difference, Impossibility, Violation
from auditor.evidence.store import as_document, files_in, read_document
from auditor.model.errors import Undecided, UsageError
from auditor.model.exact import json_of
from auditor.model.problem import Problem
from auditor.report.stories import Passage, Story, parts_of, story
from auditor.report.text import printable
from auditor.runtime.loading.references import Target, resolve
from auditor.runtime.loading.stored_names import named_in_file
from auditor.runtime.mixtures import loaded, stored_rule
from auditor.runtime.rule import Rule
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.stored import claim_of, lasting_flaw, read_counterexample, replayed

#: With their exit codes, in the order in which they decide the overall verdict.
VERDICTS = {"invalid": 2, "changed": 1, "undecided": 3, "reproduced": 0}
_MOST_PICTURES = 10

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
#: From "mechanism" or "baseline", the file's reference to it, and the file's problem.
_Load = Callable[[str, str, str], Subject]


@dataclass(frozen=True)
class Replayed:
    file: Path
    verdict: str
    reason: str | None = None
    _evidence: Counterexample | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        return json_of(self, "file verdict reason")

    @property
    def _line(self) -> str:
        line = f"{self.verdict}  {self.file}"
        return printable(f"{line}: {self.reason}" if self.reason else line)


@dataclass(frozen=True)
class ReplayReport(Displayed):
    """True only if every file reproduces."""

    results: tuple[Replayed, ...]

    @property
    def verdict(self) -> str:
        return next(v for v in VERDICTS if any(result.verdict == v for result in self.results))

    def __bool__(self) -> bool:
        return self.verdict == "reproduced"

    def to_json(self) -> dict[str, Any]:
        return json_of(self, "verdict results")


@parts_of.register
def _shown(report: ReplayReport) -> list[Passage]:
    """In a notebook each file has its line, and the first few that reproduce have pictures."""
    stories = [
        Story(result._evidence, result.file, result.reason)
        for result in report.results
        if result.verdict == "reproduced" and result._evidence
    ]
    return [*(result._line for result in report.results), *stories[:_MOST_PICTURES]]


def replay(
    *paths: Paths,
    mechanism: Target | None = None,
    baseline: Target | None = None,
    problem: str | Problem | None = None,
    property: Target | None = None,
    timeout: float = 60,
) -> ReplayReport:
    """Check each stored counterexample, and run it again on plain lists.

    `mechanism` replaces the one that a file names, and `baseline` the old one of a difference.
    `property` replaces a user's own property that a file names.
    A file's verdict is `reproduced`, `changed`, `invalid` or `undecided`.
    """
    supervisor = Supervisor(timeout, jobs=1)
    groups = ([g] if isinstance(g, str) or not isinstance(g, Iterable) else g for g in paths)
    listed = [_path(path) for group in groups for path in group]
    files = [file for path in listed for file in files_in(path)]
    if not files:
        raise UsageError(
            f"there is no counterexample in {', '.join(map(str, listed)) or 'nothing'}"
        )

    @cache
    def load(key: str, reference: str, solves: str) -> Subject:
        given = mechanism if key == "mechanism" else baseline
        return _subject(given, reference, solves, f"--{key}", supervisor.remaining, problem)

    return ReplayReport(
        tuple(_replay(file, load, problem or mechanism, property, supervisor) for file in files)
    )


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        hint = "; a result has a file only if `out` was given" if path is None else ""
        raise UsageError(f"replay takes paths, not {path!r:.40}{hint}")
    return Path(path)


def _subject(
    given: Target | None,
    stored: str,
    solves: str,
    option: str,
    seconds: float,
    problem: str | Problem | None = None,
) -> Subject:
    """What the user gave, or else what the file names."""
    if given is None:
        return loaded(stored, lambda part: named_in_file(part, solves, option, seconds))
    load = partial(resolve, problem=problem, seconds=seconds, assumed=solves)
    return loaded(given, load) if isinstance(given, str) else load(given)


def _with_rules(document: Document, load: _Load) -> tuple[Counterexample, Rule, Rule | None]:
    """The counterexample, the rule to run and, for a difference, the old rule."""
    if document.get("kind") == Impossibility.kind:
        raise UsageError("an impossibility is about every rule, so no rule can mend it")
    solves = required(document, "problem", str)
    subject = load("mechanism", required(document, "mechanism", str), solves)
    example = read_counterexample(document, subject.mechanism.problem)
    old = None
    if isinstance(example, Difference):
        old = stored_rule(load("baseline", example.baseline, solves), example.market)
    return example, stored_rule(subject, example.market), old


def _replay(
    file: Path, load: _Load, problem: object, predicate: Target | None, supervisor: Supervisor
) -> Replayed:
    supervisor.question = str(file)
    try:
        if (document := read_document(file)).get("kind") == Impossibility.kind:
            return _searched(file, document, problem, predicate, supervisor)
        example, rule, old = _with_rules(document, load)
        again = replayed(example, rule, supervisor, old, predicate)
    except UsageError as error:
        return Replayed(file, "invalid", str(error))
    except Undecided as reason:
        return Replayed(file, "undecided", str(reason))
    return Replayed(file, "reproduced" if again.reproduces else "changed", again.detail, example)


def _searched(
    file: Path, document: Document, problem: object, predicate: Target | None, clock: Supervisor
) -> Replayed:
    from auditor.verdicts.impossibility import NoLongerImpossible, opened

    try:
        return Replayed(file, "reproduced", None, opened(document, problem, predicate, clock))
    except NoLongerImpossible as change:
        return Replayed(file, "changed", str(change))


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
        document = as_document(counterexample)
    else:
        document = read_document(Path(counterexample))

    def load(key: str, reference: str, solves: str) -> Subject:
        given = mechanism if key == "mechanism" else baseline
        return _subject(given, reference, solves, f"{key}=", timeout)

    example, rule, old = _with_rules(document, load)
    claim = None
    if isinstance(example, Violation):
        market = rule.market if rule.market.feasible else example.market
        claim = claim_of(replace(example, market=market), property, timeout)
    try:
        flaw = lasting_flaw(example, rule, old, supervisor, claim)
    except Undecided as reason:
        raise AssertionError(f"undecided  {reason}") from None
    if flaw is not None:
        raise AssertionError(story(flaw))
