"""`auditor.read`, and how every verb reads a user's data."""

from typing import Any

from auditor.data.dataset import Dataset
from auditor.data.reading import Data, read_instance
from auditor.data.understood import ReadResult, understood
from auditor.model.errors import Undecided
from auditor.model.problem import Problem
from auditor.model.traits import traits_of
from auditor.question import READING, Question, asked, takes_options
from auditor.runtime.loading.problems import blaming_problem, load_problem
from auditor.runtime.workers.supervisor import Supervisor


@takes_options
def read(data: Data, problem: str | Problem | type[Problem], **options: Any) -> ReadResult:
    """How a file, a dict of lists or a list of lists is understood. No mechanism is run.

    Short lists and ties are shown as they stand. With `reports`, the data must also fit that kind
    of report. Raises `UsageError` for a bad option or bad data.
    """
    question = asked(**options)
    supervisor, solved = Supervisor(question.timeout, 1), load_problem(problem, question.timeout)
    reports = question.reports or (traits_of(solved).reports if question.complete else None)
    try:
        return understood(read_data(data, solved, reports, question, supervisor))
    except Undecided as why:
        return ReadResult(reason=str(why))


def read_data(
    data: Data,
    problem: Problem,
    reports: str | None,
    question: Question,
    supervisor: Supervisor,
    lottery: int = 0,
) -> Dataset:
    """The data as `reports` of one kind, or as it stands if that is `None`.

    Equal priorities are broken by the question's seed, or without one by `lottery`. Raises
    `UsageError` with the mistakes in the data, and `Undecided` if time or memory runs out.
    """
    with blaming_problem(problem):
        return read_instance(
            data,
            problem,
            reports=reports,
            k=question.k,
            params=question.params,
            seed=lottery if question.seed is None else question.seed,
            supervisor=supervisor,
            **{name: getattr(question, name) for name in READING},
        )
