"""Checking an impossibility, from its file or from a search, and finding the words for it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from auditor.claims.registry import Maker, find_claim
from auditor.claims.specification import Specification
from auditor.evidence.documents import Document, field
from auditor.evidence.kinds import Impossibility
from auditor.evidence.reading import built_in_problem, from_document
from auditor.model.errors import UsageError
from auditor.model.problems import is_built_in
from auditor.model.purpose import Purpose
from auditor.runtime.loading.problems import blaming_problem, load_problem
from auditor.runtime.loading.references import Target, load_feasible
from auditor.runtime.loading.stored_names import permitted
from auditor.runtime.mechanism import Mechanism
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.case_text import argument_of
from auditor.verdicts.cases import Cases

A_BUG = "unless a property can give two answers on one input, this is a bug in auditor"
NOT_IMPOSSIBLE = "some choice of outcomes on its profiles has all its properties"


class NoLongerImpossible(UsageError):
    """The file may have been right, for a user's problem or property as it was then."""


def argued(example: Impossibility, makers: Mapping[str, Maker]) -> Impossibility | None:
    """The same with its proof in words, or `None` if some choice of outcomes works after all."""
    own = {name: makers[name] for name in example.properties}
    with blaming_problem(example.market.problem):
        wanted = Specification(example.market, own, example.question)
        cases = Cases(wanted, [profile for _, profile in example.profiles])
        if (proof := cases.plainest_proof()) is None:
            return None
        return replace(example, argument=argument_of(cases, proof, example.names))


def opened(
    document: Document,
    problem: Any,
    predicate: Target | None,
    supervisor: Supervisor,
) -> Impossibility:
    """What a file states, once it is `argued`. What is given replaces what the file names."""
    seconds = supervisor.remaining
    if (solved := built_in_problem(document)) is None:
        problem = problem or permitted(field(document, "mechanism", str), "--mechanism")
        solved = load_problem(
            problem.problem if isinstance(problem, Mechanism) else problem, seconds
        )
    purpose = None
    if "feasible" in document:
        limit = permitted(field(document, "feasible", str), None)
        purpose = Purpose(load_feasible(limit, solved, seconds))
    example = from_document(document, solved, purpose)
    assert isinstance(example, Impossibility)
    own = [name for name in example.properties if ":" in name or name.endswith(".py")]
    if predicate is not None and len(own) > 1:
        raise UsageError(f"--property can replace only one property, and it names {len(own)}")
    makers = {}
    for name in example.properties:
        named = name if name not in own else predicate or permitted(name, "--property")
        makers[name] = find_claim(named if callable(named) else str(named), solved, seconds)[1]
    if (proved := isolated(lambda: argued(example, makers), supervisor)) is None:
        is_users = own or purpose or not is_built_in(solved)
        raise (NoLongerImpossible if is_users else UsageError)(NOT_IMPOSSIBLE)
    return proved
