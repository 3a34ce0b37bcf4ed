"""`auditor.bound`."""

from collections.abc import Iterator, Mapping
from typing import Any

from auditor.api.reads import read_data
from auditor.api.reports import over_sizes
from auditor.claims.lies.truthful import Truthful
from auditor.claims.specification import Specification
from auditor.data.reading import Data
from auditor.designs.search import Table
from auditor.model.errors import Undecided, UsageError
from auditor.model.market import Market
from auditor.model.measures import WELFARE
from auditor.model.names import Names
from auditor.model.params import read_params
from auditor.model.problem import Problem, Size
from auditor.model.problems import PROBLEMS
from auditor.model.reports import REPORTS
from auditor.model.sizes import read_sizes
from auditor.model.traits import traits_of
from auditor.model.weights import no_ratio, unshared
from auditor.question import TABLE, asked, takes_options
from auditor.ratios.bound.best_ratio import BoundResult, decide_bound
from auditor.runtime.loading.problems import blaming_problem, load_problem
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import Report


@takes_options
def bound(
    problem: str | Problem | type[Problem], file: Data | None = None, **options: Any
) -> Report[BoundResult]:
    """The best ratio that any lottery can reach from rankings alone, exactly.

    It is taken on the profile in `file`, or on the worst profile of `n` agents. With `truthful`,
    only mechanisms that are truthful in expectation count, and with `deterministic` only those
    that make no draws. Raises `UsageError` for a bad option.
    """
    question = asked(**options)
    n, k = question.n, question.k
    supervisor = Supervisor(question.timeout, jobs=1)
    measure = question.measure or WELFARE.name
    if (file is None) == (n is None):
        raise UsageError("give either a file of rankings, or -n for the worst profile of a size")
    solved = load_problem(problem, question.timeout)
    values = _parameters(solved, question.params)
    if question.reports and (reason := unshared(REPORTS[question.reports])):
        raise UsageError(reason)
    with blaming_problem(solved):
        if file is None:
            if flags := question.flags(*TABLE):
                raise UsageError(f"{flags[0]} says how to read a file; -n has none")
            instance, markets = None, _markets(solved, read_sizes(n), k, values, None, measure)
        else:
            try:
                instance = read_data(file, solved, "strict", question, supervisor)
            except Undecided as why:
                unread = BoundResult(
                    mechanism=solved.name,
                    claim="bound",
                    n=None,
                    reason=str(why),
                    **question.given("measure", "truthful", "deterministic"),
                )
                return Report((unread,))
            stated = dict(instance.params)
            k = stated.pop("k", None) if k is None else k
            if solved not in PROBLEMS.values():
                values = {name: value for name, value in stated.items() if name != "k"} | values
            markets = _markets(solved, [len(instance.profile)], k, values, instance.names, measure)
        return over_sizes(
            markets,
            lambda market: decide_bound(market, instance, question, supervisor, _prove),
            supervisor,
            None,
        )


def _prove(market: Market, table: Table, supervisor: Supervisor) -> None:
    from auditor.designs.decision import proved_of
    from auditor.designs.rule_file import RuleFile

    wanted = Specification(market, {Truthful.name: Truthful}, asked())
    proved_of(wanted, RuleFile(wanted, table).loaded(), supervisor)


def _parameters(problem: Problem, given: Mapping[str, object] | None) -> dict[str, Any]:
    params = read_params(given)
    if "k" in params:
        raise UsageError("k cannot be set as a parameter; use -k")
    for name in params if problem in PROBLEMS.values() else ():
        if name not in traits_of(problem).defaults:
            raise UsageError(f"the bound for {problem.name} takes no parameter {name}")
    return {**traits_of(problem).defaults, **params}


def _markets(
    problem: Problem,
    sizes: list[int],
    k: int | None,
    params: dict[str, Any],
    names: Names | None,
    measure: str,
) -> Iterator[Market]:
    """One market for each valid size. If there are `names`, the market must have their items."""
    found = False
    for n in sizes:
        ks = problem.ks(n)[-1:] if traits_of(problem).k_is_a_cap else problem.ks(n)
        for size in (Size(n, each, params) for each in (ks if k is None else [k])):
            if problem.allows(size) and (not names or problem.items(size) == len(names.items)):
                found = True
                if reason := no_ratio(market := Market(problem, size, measure=measure)):
                    raise UsageError(reason)
                yield market
    if not found:
        asked = f"n={sizes[0]}" + (f" to {sizes[-1]}" if len(sizes) > 1 else "")
        asked += "" if k is None else f", k={k}"
        if names and names.items and k is not None and k != len(names.items):
            raise UsageError(f"{asked} is not possible: the file ranks {len(names.items)} items")
        raise UsageError(f"{asked} is not possible: {problem.name} needs {problem.needs}")
