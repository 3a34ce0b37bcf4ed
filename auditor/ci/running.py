"""Running checks: first all that stored files decide, then the rest by search."""

import linecache
import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from auditor.api.checks import check_subject
from auditor.api.designs import design_sizes, specifications
from auditor.api.reports import Folder, stored
from auditor.ci.expectations import Checked, Status, judged
from auditor.ci.settings import Check
from auditor.ci.stored import Store
from auditor.claims.registry import CLAIMS
from auditor.claims.specification import Specification
from auditor.evidence.store import check_folder
from auditor.model.errors import LoadError, UsageError
from auditor.model.measures import WELFARE
from auditor.question import VERBS
from auditor.runtime.loading.problems import load_problem
from auditor.runtime.loading.references import resolve
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for
from auditor.runtime.source import is_library
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import Result, Verdict


@dataclass(frozen=True)
class GateOptions:
    """What the command line says of every check. A check's own key comes first."""

    timeout: float = 60
    jobs: int | None = None
    scheduler: str | None = None
    #: Replaces the settings' folder of counterexamples.
    out: Path | None = None
    write: bool = True

    def __post_init__(self) -> None:
        Supervisor(self.timeout, self.jobs, self.scheduler)  # refuses bad values
        check_folder(self.out)

    @classmethod
    def of_library(
        cls, timeout: float, jobs: int | None, scheduler: str | None, out: Folder
    ) -> Self:
        """The library writes files only if it is given a folder."""
        folder = None if out is None else Path(out)
        return cls(timeout, jobs, scheduler, folder, write=out is not None)


def run_checks(
    checks: Sequence[Check], options: GateOptions, store: Store | None = None
) -> Iterator[Checked]:
    """Each check as soon as it is known. Without a `store`, nothing is replayed."""
    subjects: dict[tuple[object, ...], Subject] = {}
    waiting = [_Run(check, options, subjects, store) for check in checks]
    for step in (_Run.prepare, _Run.search):
        for run in waiting.copy():
            if (checked := run.take(step)) is not None:
                waiting.remove(run)
                yield checked


class _Run:
    """One check on its way. Its two steps share its time limit."""

    def __init__(
        self,
        check: Check,
        options: GateOptions,
        subjects: dict[tuple[object, ...], Subject],
        store: Store | None,
    ) -> None:
        self._check = check
        self._options = options
        self._subjects = subjects
        self._store = store
        self._subject: Subject | None = None
        self._folder = check.question.out or options.out or check.store
        self._timeout = check.question.timeout if "timeout" in check.given else options.timeout
        self._spent = 0.0
        self._designs: tuple[str, list[Specification]] = "", []

    def take(self, step: Callable[["_Run"], Checked | None]) -> Checked | None:
        check, started, where = self._check, time.monotonic(), None
        try:
            checked = step(self)
        # Whatever a user's problem or claim raises, it must neither end the gate nor pass it.
        except (Exception, SystemExit) as error:
            cause = error if isinstance(error, UsageError) else f"{type(error).__name__}: {error}"
            reason = f"{check.settings}, check {check.number}: {cause}"
            checked = Checked(status=Status.ERROR, reason=reason, _check=check)
            if isinstance(error, LoadError) and (at := re.match(r"(.+?):(\d+): ", str(error))):
                where = at[1], int(at[2])
        else:
            where = None if self._subject is None else _definition(self._subject)
        self._spent += time.monotonic() - started
        return None if checked is None else replace(checked, seconds=self._spent, _where=where)

    def prepare(self) -> Checked | None:
        """Load the mechanism, and see whether a stored file decides the check."""
        check, store = self._check, self._store
        if store is not None:
            store.read(self._folder)
        if check.error is not None:
            raise UsageError(check.error)
        supervisor = Supervisor(self._timeout, jobs=1)
        if check.verb == "design":
            question = replace(check.question, timeout=self._timeout)
            self._designs = specifications(str(question.problem), question, check.folder)
            found = store.clash(*self._designs, self._folder, supervisor) if store else None
            return None if found is None else replace(self._concluded([found]), replayed=True)
        if check.mechanism is None:
            return None
        key = check.mechanism, check.question.problem, check.folder
        if key not in self._subjects:
            self._subjects[key] = resolve(
                check.mechanism, check.question.problem, folder=check.folder, seconds=self._timeout
            )
        question = check.question
        self._subject = self._subjects[key].taking(
            question.reports, question.returns, question.global_random
        )
        if check.verb == "ratio":
            from auditor.api.ratios import with_measure

            measure = with_measure(replace(question, claim=check.ratio), self._subject).measure
            self._subject = self._subject.measured_by(str(measure))
            if measure != WELFARE.name:
                check = self._check = replace(check, question=replace(question, measure=measure))
        # A sketch asks for one particular counterexample, which a stored one need not be.
        if store is None or check.question.sketch is not None:
            return None
        result = store.decide(check, self._rules(self._subject), self._folder, supervisor)
        return None if result is None else replace(self._concluded([result]), replayed=True)

    def _rules(self, subject: Subject) -> list[Rule]:
        question = self._check.question
        return list(rules_for(subject, question.n, question.k, question.params))

    def search(self) -> Checked:
        check, options, subject = self._check, self._options, self._subject
        if check.verb == "bound":
            return self._concluded(_bounds(check, self._timeout))
        question = replace(check.question, out=None)
        jobs, scheduler = question.jobs or options.jobs, question.scheduler or options.scheduler
        supervisor = Supervisor(self._timeout, jobs, scheduler, question.checkpoint)
        supervisor.deadline -= self._spent
        if subject is None:
            return self._concluded(design_sizes(*self._designs, supervisor, None).results)
        if check.verb == "check":
            return self._concluded(
                check_subject(subject, question, supervisor, check.folder).results
            )
        from auditor.api.ratios import ratio_subject

        claims: list[object] = [] if check.ratio is None else [check.ratio]
        if check.value is not None:
            claims.append(None)  # with no claim, the ratio is measured
        reports = [
            ratio_subject(subject, replace(question, claim=claim), supervisor) for claim in claims
        ]
        return self._concluded([result for report in reports for result in report.results])

    def _concluded(self, found: Sequence[Result]) -> Checked:
        status, reason = judged(self._check, tuple(found))
        if status is Status.PASSED and self._store is not None:
            reason = self._skipped()
        results = list(found)
        for place, result in enumerate(found):
            # The worst instance of a value that holds is no counterexample.
            refutes = status is Status.FAILED or result.verdict is Verdict.REFUTED
            if refutes and self._options.write and result.counterexample is None:
                try:
                    results[place] = stored(result, self._folder)
                except UsageError as error:  # the finding still stands
                    reason = f"{reason}; {error}" if reason else str(error)
        return Checked(status=status, reason=reason, results=tuple(results), _check=self._check)

    def _skipped(self) -> str | None:
        """The sizes that `k` or `requires` takes out of a check, which must not pass unseen."""
        check, subject = self._check, self._subject
        if subject is None or check.question.n is None:
            return None
        covered = {rule.market.n for rule in self._rules(subject)}
        fewest = CLAIMS[check.claim].fewest_agents if check.claim in CLAIMS else 0
        reasons = {
            "the mechanism does not allow it": [n for n in check.question.n if n not in covered],
            f"{check.claim} needs {fewest} agents": sorted(n for n in covered if n < fewest),
        }
        said = (
            f"n={', '.join(map(str, ns))} was not checked: {why}"
            for why, ns in reasons.items()
            if ns
        )
        return "; ".join(said) or None


def _bounds(check: Check, timeout: float) -> Sequence[Result]:
    from auditor.api.bounds import bound

    return bound(
        load_problem(str(check.question.problem), timeout, check.folder),
        check.file,
        **check.question.given(*VERBS["bound"]) | {"timeout": timeout},
    ).results


def _definition(subject: Subject) -> tuple[str, int] | None:
    """The file and line of the mechanism's `def`, unless it is an installed one."""
    code = subject.source.main and subject.source.main.__code__
    if code is None or is_library(code.co_filename):
        return None
    linecache.checkcache(code.co_filename)
    first = code.co_firstlineno  # that of the first decorator
    lines = enumerate(linecache.getlines(code.co_filename)[first - 1 :], first)
    defines = re.compile(rf"\s*def\s+{re.escape(code.co_name)}\b").match
    return code.co_filename, next((number for number, line in lines if defines(line)), first)
