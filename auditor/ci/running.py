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
from auditor.api.reports import Folder, rules_asked, stored
from auditor.ci.declared import claims_truthful, declared_checks
from auditor.ci.expectations import Checked, Status, judged
from auditor.ci.settings import DECLARED, Check
from auditor.ci.stored import Store
from auditor.claims.registry import CLAIMS
from auditor.claims.specification import Specification
from auditor.evidence.store import check_folder
from auditor.model.errors import LoadError, UsageError, described
from auditor.model.measures import WELFARE
from auditor.question import VERBS
from auditor.runtime.keeper import Lost, beyond, survivable
from auditor.runtime.loading.problems import load_problem
from auditor.runtime.loading.references import resolve
from auditor.runtime.rule import Rule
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
        self._rules: list[Rule] = []
        self._unreached: Rule | None = None
        #: Each claim of a declared check, with how it came out once that is known.
        self._parts: dict[_Run, Checked | None] = {}
        self._designs: tuple[str, list[Specification], Rule | None] = "", [], None

    def take(self, step: Callable[["_Run"], Checked | None]) -> Checked | None:
        check, started, where = self._check, time.monotonic(), None
        try:
            with survivable(beyond(self._timeout - self._spent)):
                checked = step(self)
        except Lost as lost:
            status = Status.ERROR if lost.ending else Status.UNDECIDED
            reason = f"{check.settings}, check {check.number}: {lost}"
            checked = Checked(status=status, reason=reason, _check=check)
        # Whatever a user's problem or claim raises, it must neither end the gate nor pass it.
        except (Exception, SystemExit) as error:
            cause = error if isinstance(error, UsageError) else described(error)
            reason = f"{check.settings}, check {check.number}: {cause}"
            checked = Checked(status=Status.ERROR, reason=reason, _check=check)
            if isinstance(error, LoadError) and (at := re.match(r"(.+?):(\d+): ", str(error))):
                where = at[1], int(at[2])
        else:
            where = None if self._subject is None else _definition(self._subject)
        self._spent += time.monotonic() - started
        if checked is None:
            return None
        return replace(checked, seconds=self._spent, _where=where, _rules=self._rules)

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
            found = store.clash(*self._designs[:2], self._folder, supervisor) if store else None
            return None if found is None else replace(self._concluded([found]), replayed=True)
        if check.mechanism is None:
            return None
        key = check.mechanism, check.question.problem, check.folder
        if key not in self._subjects:
            self._subjects[key] = resolve(
                check.mechanism, check.question.problem, folder=check.folder, seconds=self._timeout
            )
        question = check.question
        self._subject = self._subjects[key].called_as(question)
        if check.verb == "ratio":
            from auditor.api.ratios import with_measure

            measure = with_measure(replace(question, claim=check.ratio), self._subject).measure
            self._subject = self._subject.measured_by(str(measure))
            if measure != WELFARE.name:
                check = self._check = replace(check, question=replace(question, measure=measure))
        # A sketch asks for one particular counterexample, which a stored one need not be.
        if check.question.sketch is not None:
            return None
        self._rules, self._unreached = rules_asked(self._subject, question, supervisor)
        if check.verb == DECLARED:
            return self._prepare_parts()
        rules = list(filter(self._is_asked, self._rules))
        result = store.decide(check, rules, self._folder, supervisor) if store else None
        return None if result is None else replace(self._concluded([result]), replayed=True)

    def _is_asked(self, rule: Rule) -> bool:
        check = self._check
        is_by_size = check.is_part and check.claim == "truthful"
        return not is_by_size or claims_truthful(rule, check)

    def _prepare_parts(self) -> Checked | None:
        checks = list(declared_checks(self._check, self._rules, self._timeout))
        if not checks:
            raise UsageError(f"{self._rules[0].reference} declares no claim at these sizes")
        for check in checks:
            part = _Run(check, self._options, self._subjects, self._store)
            self._parts[part] = part.take(_Run.prepare)
        return None if None in self._parts.values() else self._search_parts()

    def _search_parts(self) -> Checked:
        """They share the time, and each may use what those before it have left."""
        end = time.monotonic() + self._timeout - self._spent
        waiting = [part for part, checked in self._parts.items() if checked is None]
        for done, part in enumerate(waiting):
            part._spent = self._timeout - (end - time.monotonic()) / (len(waiting) - done)
            self._parts[part] = part.take(_Run.search)
        parts = tuple(each for each in self._parts.values() if each is not None)
        results = tuple(result for part in parts for result in part.results)
        status = next(each for each in Status if any(part.status is each for part in parts))
        if self._check.expect == "refuted" and status is not Status.ERROR:  # one is enough
            status, _ = judged(self._check, results)
        reasons = (
            p.reason if status is Status.ERROR else f"{p._check.claim}: {p.reason}"
            for p in parts
            if p.status is status and p.reason
        )
        return Checked(
            status=status,
            reason="; ".join(reasons) or None,
            results=results,
            replayed=all(part.replayed for part in parts),
            _check=self._check,
            _parts=parts,
        )

    def search(self) -> Checked:
        check, options, subject = self._check, self._options, self._subject
        if check.verb == DECLARED:
            return self._search_parts()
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
                check_subject(subject, question, supervisor, check.folder, self._is_asked).results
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
        check, covered = self._check, {rule.market.n for rule in self._rules}
        if self._unreached:
            return f"the sizes from {self._unreached.market.size_text} on were not reached"
        if not covered or check.question.n is None:
            return None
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
