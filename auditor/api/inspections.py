"""`auditor.inspect`."""

from typing import Any

from auditor.api.reads import prepare
from auditor.api.reports import load, stored, supervisor_for, unloadable
from auditor.claims.axioms.base import Axiom
from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.registry import Maker, built_in_name, find_claim
from auditor.data.dataset import Dataset
from auditor.data.reading import Data
from auditor.instances.examples import with_files
from auditor.instances.inspection import decide_instance
from auditor.instances.results import InspectResult
from auditor.model.calls import Call
from auditor.model.errors import LoadError, Undecided, UsageError
from auditor.question import Question, asked, takes_options
from auditor.runtime.loading.references import Target
from auditor.runtime.rule import Rule
from auditor.verdicts.results import Report


@takes_options
def inspect(
    mech: Target, data: Data, k: int | None = None, **options: Any
) -> Report[InspectResult]:
    """Each agent's best lie on this data while the others' reports stay, and the welfare lost.

    `data` is a file, a dict of lists or a list of lists. With `seed`, the question is about the
    run that `run` makes with that seed. `property` names another claim to decide on this data,
    such as `"stable"`. Raises `UsageError` for a bad option or bad data.
    """
    question = asked(k=k, **options)
    supervisor = supervisor_for(question)
    try:
        subject = load(mech, question)
    except LoadError as error:
        return unloadable(
            InspectResult, mech, built_in_name(question.property) or "property", error
        )
    name, make = find_claim(question.property, subject.mechanism.problem, question.timeout)
    try:
        rule, dataset, call = prepare(subject, data, question, supervisor)
    except Undecided as why:
        return Report(
            (InspectResult(mechanism=subject.reference, claim=name, n=None, reason=str(why)),)
        )
    if question.notion != "universal" or make(question, rule.market, False).calls_the_rule:
        if question.seed is not None and dataset.lottery is None:
            raise UsageError("an expectation is over all draws, so it takes no --seed")
        call = Call(call.profile)
    claim = _claim(make, question, rule, dataset, call)
    result = stored(decide_instance(claim, rule, dataset, call, supervisor), question.out)
    return Report(
        (result if question.out is None else with_files(result, question.out, supervisor),)
    )


def _claim(make: Maker, question: Question, rule: Rule, dataset: Dataset, call: Call) -> Claim:
    if isinstance(question.liars, tuple) and question.liars[-1] >= rule.market.n:
        raise UsageError(
            f"--liars names agent {question.liars[-1]}, and the data's agents are numbered from 0 "
            f"to {rule.market.n - 1}"
        )
    # A rule whose draws are given is judged as one that makes none.
    has_draws = (rule.takes_rng or rule.uses_seed) and call.seed is None and not call.draws
    if question.assumes("neutral"):
        raise UsageError(f"--assume {question.assume} saves nothing on one instance")
    if question.assume and not rule.market.traits.is_public:
        raise UsageError("on one instance, --assume anonymous is for voting and committees")
    if question.assume and question.liars is not None:
        raise UsageError("on one instance, --assume cannot be used with --liars")
    claim = make(question, rule.market, has_draws)
    if question.assume and not isinstance(claim, LieClaim | Axiom):
        raise UsageError(f"--assume has no meaning for --property {claim.name} on one instance")
    claim.known = dataset.known(rule.market)
    return claim
