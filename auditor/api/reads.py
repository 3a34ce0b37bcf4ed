"""`auditor.read`, and the way from a user's data to a rule and the call that it makes."""

from dataclasses import replace
from typing import Any

from auditor.claims.registry import built_in_name
from auditor.data.dataset import Dataset
from auditor.data.reading import Data, read_instance
from auditor.data.understood import ReadResult, understood
from auditor.model.calls import Call
from auditor.model.errors import Undecided, UsageError
from auditor.model.problem import Problem
from auditor.model.reports import REPORTS
from auditor.model.traits import traits_of
from auditor.question import READING, Question, asked, takes_options
from auditor.runtime.loading.problems import blaming_problem, load_problem
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for
from auditor.runtime.subject import Subject
from auditor.runtime.workers.pool import isolated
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
    needs_priorities: bool = True,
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
            needs_priorities=needs_priorities,
            **{name: getattr(question, name) for name in READING},
        )


def prepare(
    subject: Subject, data: Data, question: Question, supervisor: Supervisor, lottery: int = 0
) -> tuple[Rule, Dataset, Call]:
    """A counterexample file brings its own `k`, parameters and draws, unless others are given."""
    problem, seed = subject.mechanism.problem, question.seed
    reading = replace(question, params=_defaults(subject) | dict(question.params or {}))
    is_read = subject.takes("priorities") or built_in_name(question.property) in ("stable", None)
    is_read = is_read or bool(subject.requires and "priorities" in subject.requires.parameters)
    instance = read_data(data, problem, subject.reports, reading, supervisor, lottery, is_read)
    rule = _rule(subject, instance, question.k, dict(question.params or {}))
    profile = instance.profile
    if rule.market.requires and not isolated(lambda: rule.takes(profile), supervisor):
        raise UsageError(f"{rule.reference} does not take this data: {rule.market.why_left_out}")
    if not (rule.takes_rng or rule.uses_seed):
        return rule, instance, Call(profile)
    if seed is not None:
        return rule, instance, Call(profile, (), seed)
    return rule, instance, Call(profile, instance.draws, instance.seed)


def _defaults(subject: Subject) -> dict[str, object]:
    """The function's own defaults for what decides whether data is valid, such as `top`."""
    mech = subject.mechanism
    names = {
        *traits_of(mech.problem).defaults,
        *REPORTS[subject.reports].defaults,
    } & mech._parameters.keys()
    given = {name: mech._parameters[name] for name in names if not mech._lacks_default(name)}
    return {name: value for name, value in given.items() if value is not None}


def _rule(subject: Subject, instance: Dataset, k: int | None, given: dict[str, object]) -> Rule:
    mech, n, items = subject.mechanism, len(instance.names.agents), len(instance.names.items)
    own = {
        *mech._parameters,
        *traits_of(mech.problem).defaults,
        *REPORTS[subject.reports].defaults,
    } - {"k"}
    params = {name: value for name, value in instance.params.items() if name in own} | given
    if k is None:
        k = instance.params.get("k", n // 2 if traits_of(mech.problem).k_is_a_cap else None)
    rules = [rule for rule in rules_for(subject, n, k, params) if rule.market.items == items]
    if not rules:
        raise UsageError(f"the data has {items} items, which does not fit k={k}")
    if len(rules) > 1:
        ks = [str(rule.market.size.k) for rule in rules]
        listed = ", ".join(ks if len(ks) <= 8 else [*ks[:3], "...", ks[-1]])
        raise UsageError(f"{subject.reference} needs -k; with {n} agents it can be {listed}")
    return rules[0]
