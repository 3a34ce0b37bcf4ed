"""Running checks: first all that stored files decide, then the rest by search."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from auditor.api.checks import check_subject
from auditor.api.reports import stored
from auditor.claims.results import Result, Verdict
from auditor.evidence.store import check_folder
from auditor.gating.expectations import Checked, Status, judged
from auditor.gating.settings import Check
from auditor.gating.stored import Store
from auditor.loading.references import resolve
from auditor.model.errors import UsageError
from auditor.model.sizes import rules_for
from auditor.model.subject import Subject
from auditor.workers.supervisor import Supervisor


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the command line says of every check. A check's own key comes first."""

    timeout: float = 60
    jobs: int | None = None
    scheduler: str | None = None
    #: Replaces the settings' folder of counterexamples.
    out: Path | None = None
    write: bool = True

    def __post_init__(self) -> None:
        Supervisor(self.timeout, self.jobs, self.scheduler)  # refuses bad values


def run_checks(
    checks: Sequence[Check], options: Options, store: Store | None = None
) -> Iterator[Checked]:
    """Each check as soon as it is known. Without a `store`, nothing is replayed."""
    subjects: dict[tuple[object, ...], Subject] = {}
    waiting = []
    for check in checks:
        run = _Run(check, options, subjects)
        if (checked := run.step(lambda run=run: run.prepare(store))) is None:  # type: ignore[misc]
            waiting.append(run)
        else:
            yield checked
    for run in waiting:
        checked = run.step(run.search)
        assert checked is not None
        yield checked


def run_check(check: Check, options: Options) -> Checked:
    """One check, by search alone."""
    return next(run_checks([check], options))


class _Run:
    """One check on its way. Its two steps share its time limit."""

    def __init__(
        self, check: Check, options: Options, subjects: dict[tuple[object, ...], Subject]
    ) -> None:
        self._check = check
        self._options = options
        self._subjects = subjects
        self._subject: Subject | None = None
        self._folder = check.out or options.out or check.store
        self._timeout = check.timeout or options.timeout
        self._spent = 0.0

    def step(self, action: Callable[[], Checked | None]) -> Checked | None:
        started = time.monotonic()
        try:
            checked = action()
        except UsageError as error:
            reason = f"{self._check.settings}, check {self._check.number}: {error}"
            checked = Checked(status=Status.ERROR, reason=reason, _check=self._check)
        self._spent += time.monotonic() - started
        where = self._subject and self._subject.source.definition
        return None if checked is None else replace(checked, seconds=self._spent, _where=where)

    def _supervisor(self, searching: bool) -> Supervisor:
        check, options = self._check, self._options
        if not searching:
            return Supervisor(self._timeout, jobs=1)
        jobs, scheduler = check.jobs or options.jobs, check.scheduler or options.scheduler
        supervisor = Supervisor(self._timeout, jobs, scheduler, check.checkpoint)
        supervisor.deadline -= self._spent
        return supervisor

    def prepare(self, store: Store | None) -> Checked | None:
        """Load the mechanism, and see whether a stored file decides the check."""
        check = self._check
        if store is not None:
            store.read(self._folder)
        if check.error is not None:
            raise UsageError(check.error)
        if check.mechanism is None:
            return None
        key = check.mechanism, check.problem, check.folder
        if key not in self._subjects:
            self._subjects[key] = resolve(
                check.mechanism, check.problem, folder=check.folder, seconds=self._timeout
            )
        self._subject = self._subjects[key]
        # A sketch asks for one particular counterexample, which a stored one need not be.
        if store is None or check.sketch is not None:
            return None
        rules = list(rules_for(self._subject, check.n, check.k, check.params))
        result = store.decide(check, rules, self._folder, self._supervisor(searching=False))
        return None if result is None else replace(self._concluded((result,)), replayed=True)

    def search(self) -> Checked:
        check, subject, supervisor = self._check, self._subject, self._supervisor(searching=True)
        if subject is None:
            return self._concluded(_bounds(check, supervisor))
        asked = subject, check.n, check.k, check.params, check.model, supervisor
        if check.claim == "truthful":
            report = check_subject(*asked, check.engine, check.seeds, check.sketch, check.count)
            return self._concluded(report.results)
        from auditor.api.ratios import ratio_subject

        claims = [check.ratio] * (check.ratio is not None) + [None] * (check.value is not None)
        reports = [ratio_subject(*asked, claim, check.engine, check.seeds) for claim in claims]
        return self._concluded(tuple(result for report in reports for result in report.results))

    def _concluded(self, results: tuple[Result, ...]) -> Checked:
        status, reason = judged(self._check, results)

        def kept(result: Result) -> Result:
            # The worst instance of a value that holds is no counterexample.
            refutes = status is Status.FAILED or result.verdict is Verdict.REFUTED
            new = result._evidence is not None and result.counterexample is None
            write = refutes and new and self._options.write
            return stored(result, check_folder(self._folder)) if write else result

        return Checked(
            status=status, reason=reason, results=tuple(map(kept, results)), _check=self._check
        )


def _bounds(check: Check, supervisor: Supervisor) -> tuple[Result, ...]:
    from auditor.api.bounds import bound

    assert check.problem is not None
    return tuple(
        result
        for n in check.n or [None]
        for result in bound(
            check.problem,
            check.file,
            n=n,
            k=check.k,
            truthful=check.truthful,
            ties=check.model.ties,
            metric=check.model.metric,
            timeout=max(supervisor.remaining, 0.001),
        ).results
    )
