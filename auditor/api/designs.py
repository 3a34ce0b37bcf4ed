"""`auditor.design`."""

import keyword
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from auditor.api.checks import large_enough
from auditor.api.reports import over_sizes, supervisor_for, with_unreached, within_reach
from auditor.claims.registry import find_claim
from auditor.claims.specification import ABOUT_LIES, Specification
from auditor.designs.decision import DesignResult, decide_design
from auditor.designs.rule_file import check_target
from auditor.evidence.store import check_file, write_file
from auditor.model.errors import UsageError, unknown
from auditor.model.problem import Problem
from auditor.model.problems import is_built_in
from auditor.model.purpose import Criterion
from auditor.model.reports import REPORTS
from auditor.model.reports.inputs import input_names
from auditor.model.sizes import Sizes
from auditor.model.traits import traits_of
from auditor.question import Question, asked, takes_options
from auditor.runtime.loading.problems import blaming_problem, with_reference
from auditor.runtime.loading.references import load_feasible
from auditor.runtime.mechanism import Mechanism
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import Report


@takes_options
def design(
    problem: str | Problem | type[Problem],
    n: Sizes = None,
    k: int | None = None,
    *,
    output: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Report[DesignResult]:
    """Decide whether any rule that makes no draws has all the `properties`, at one size.

    If one does, the verdict is proved, the result holds the `rule`, and `output` is a `.py` file
    to write it to. If none does, the verdict is refuted, with a proof by cases on a few `profiles`.
    Raises `UsageError` for a bad option.
    """
    question = asked(n=n, k=k, **options)
    supervisor = supervisor_for(question)
    reference, sizes, unreached = specifications(problem, question)
    if output is not None:
        check_file(output := Path(output))
        check_target(output)
        if len(sizes) > 1:
            raise UsageError("-o writes the rule for one size; give one -n, and -k if there is one")
        if not is_built_in(sizes[0].main.problem) and ".py:" not in reference:
            raise UsageError(
                f"-o must import {reference}; give it a name in a .py file, and pass that"
            )
        if (feasible := sizes[0].main.feasible) and ".py:" not in feasible.name:
            raise UsageError(
                f"-o must import {feasible.name}; define it in a .py file, and pass that"
            )
    report = design_sizes(reference, sizes, unreached, supervisor, question.out)
    if output is None or (file := report.results[0]._file) is None:
        return report
    write_file(output, file.text(reference, output).encode())
    return Report((replace(report.results[0], output=output),))


def design_sizes(
    reference: str,
    sizes: list[Specification],
    unreached: Rule | None,
    supervisor: Supervisor,
    out: Path | None,
) -> Report[DesignResult]:
    report = over_sizes(sizes, lambda s: decide_design(s, reference, supervisor), supervisor, out)
    return with_unreached(report, unreached)


def specifications(
    problem: str | Problem | type[Problem], question: Question, folder: Path = Path()
) -> tuple[str, list[Specification], Rule | None]:
    """How a file names the problem, what is asked at each size, and the first size out of reach."""
    solved, reference = with_reference(problem, question.timeout, folder)
    if not question.properties:
        raise UsageError("say what the rule should be, as in --properties truthful,efficient")
    if question.n is None:
        raise UsageError("say how many agents the rule is for, as in -n 3")
    makers = {}
    for each in question.properties:
        name, make = find_claim(each, solved, question.timeout, folder)
        if name in makers:
            raise UsageError(f"--properties names {name} twice")
        makers[name] = make
    for option in question.given(*ABOUT_LIES):
        if not any(option in getattr(make, "reads", ()) for make in makers.values()):
            raise UsageError(f"--{option} has no meaning for {', '.join(makers)}")
    with blaming_problem(solved):
        named = question.feasible
        feasible = None if named is None else load_feasible(named, solved, question.timeout, folder)
        rules, unreached = within_reach(_any_rule(solved, question, feasible), question.timeout)
        for make in makers.values():
            rules = list(large_enough(rules, make))
        if isinstance(question.liars, tuple) and question.liars[0] >= rules[0].market.n:
            raise UsageError(
                f"--liars names agent {question.liars[0]}, and the agents are numbered from 0 to "
                "n - 1"
            )
        sizes = [Specification(rule.market, makers, question) for rule in rules]
    return reference, sizes, unreached


def _any_rule(problem: Problem, question: Question, feasible: Criterion | None) -> Iterator[Rule]:
    """The sizes and parameters are read as they are for a rule that takes them all."""
    traits = traits_of(problem)
    kind, inputs = REPORTS[question.reports or traits.reports], input_names(problem, 2)
    known = [*traits.defaults, *traits.reads, *kind.defaults, *inputs]
    known += [
        name for name in (feasible.parameters if feasible else ()) if name not in ("outcome", "n")
    ]
    for name in (question.params or {}).keys() - {"k", *known}:
        if is_built_in(problem) or keyword.iskeyword(name) or not name.isidentifier():
            raise unknown(f"parameter of {problem.name}:", name, known)
    subject = Subject(Mechanism(lambda prefs, k=None, **params: None, problem), problem.name)
    subject = replace(subject.taking(kind.name, None, False), feasible=feasible)
    is_cap = traits.k_is_a_cap and question.k is None
    largest = [(n, k) for n in question.n or () if is_cap for k in problem.ks(n)[-1:]]
    sizes: Sequence[tuple[Sizes, int | None]] = largest or [(question.n, question.k)]
    return (rule for n, k in sizes for rule in rules_for(subject, n, k, question.params))
