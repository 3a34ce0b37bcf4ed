"""The questions that fit a mechanism, each with a step for every size."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from auditor.api.checks import large_enough, wider_rules
from auditor.api.ratios import ratio_subject
from auditor.api.reports import is_quick, rules_asked
from auditor.claims.claim import Claim
from auditor.claims.registry import CLAIMS, Maker, find_claim
from auditor.engines.choice import decide, short_search
from auditor.engines.table.building import profiles_for, profiles_of
from auditor.evidence.kinds import Failure
from auditor.model.errors import UsageError
from auditor.model.measures import MEASURES, WELFARE
from auditor.model.weights import no_ratio
from auditor.question import Question
from auditor.runtime.failures import INCOMPLETE
from auditor.runtime.mechanism import declared_ratio, declared_truthful
from auditor.runtime.rule import Rule
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.profiles import AllProfiles
from auditor.verdicts.results import RatioResult, Result, Verdict

_SHARE_OF_A_ROW = 1 / 10  # of the time


@dataclass(frozen=True, eq=False)
class SizePlan:
    """One question at one size."""

    rule: Rule
    profiles: AllProfiles
    is_claimed: bool
    #: `None` for a size that gets only the `short_search`, of some seconds and `length`.
    decide: Callable[[], Result] | None
    short_search: Callable[[float, int], Result | None] | None = None
    #: Decides it on every profile, and counts those that fail.
    count: Callable[[], Result] | None = None


@dataclass(frozen=True)
class RowPlan:
    title: str
    verb: str
    options: dict[str, Any]
    steps: list[SizePlan]


def plans(
    subject: Subject, question: Question, supervisor: Supervisor
) -> tuple[list[RowPlan], Rule | None]:
    """The rows, and the first size that is out of their reach.

    All questions get the same `Rule` at a size, so that they share its table of runs.
    """
    rules, unreached = rules_asked(subject, question, supervisor, _SHARE_OF_A_ROW)
    wider = wider_rules(subject, question, rules)
    mech = subject.mechanism
    has_draws = subject.takes_rng or subject.uses_seed
    declared = [find_claim(each, mech.problem, question.timeout) for each in mech.properties]
    claimed = {name for name, _ in declared}
    # Two functions may have one name, as lambdas do, and each still gets its row.
    makers: dict[tuple[str, Maker], None] = dict.fromkeys([*CLAIMS.items(), *declared])

    def step(make: Callable[..., Claim], asked: Question, is_plain: bool, rule: Rule) -> SizePlan:
        claim = make(asked, rule.market, has_draws)
        is_claimed = claim.name in claimed or (
            claim.name == "truthful" and declared_truthful(mech, rule.market.size, asked.metric)
        )

        def count() -> Result:
            return decide(
                make(replace(asked, count=True), rule.market, has_draws), rule, supervisor
            )

        return SizePlan(
            rule,
            profiles_of(claim),
            bool(is_claimed and is_plain),
            partial(decide, claim, rule, supervisor, hurried=True) if rule not in wider else None,
            None if claim.why_it_cannot_fail() else partial(short_search, claim, rule, supervisor),
            count,
        )

    found, seen = [], Counter[str]()
    for name, make in makers:
        seen[name] += 1
        heading = name if seen[name] == 1 else f"{name} ({seen[name]})"
        try:
            first = make(question, large_enough(rules, make)[0].market, has_draws)
        except UsageError as error:
            if name == "truthful":  # it fits every market, so an option is at fault
                raise
            if name in claimed:
                raise UsageError(f"{subject.reference} claims {name}, but {error}") from None
            continue
        if not (first.is_usual or name in claimed):
            continue
        for title, options in {heading: {}, **first.variants()}.items():
            asked = replace(question, **options)
            try:
                steps = [
                    step(make, asked, not options, rule)
                    for rule in large_enough([*rules, *wider], make)
                ]
            except UsageError:
                # A variant may have no meaning here, but what is claimed is never left out.
                if name in claimed and not options:
                    raise
                continue
            named = {} if name == "truthful" else {"property": name}
            found.append(RowPlan(title, "check", named | options, steps))
    return [*found, *_ratio_plans(subject, question, rules, supervisor)], unreached


def _ratio_plans(
    subject: Subject, question: Question, rules: Sequence[Rule], supervisor: Supervisor
) -> Iterator[RowPlan]:
    def ratio_at(rule: Rule, options: dict[str, Any]) -> Result:
        size = rule.market.size
        asked = replace(question, n=(size.n,), k=size.k, out=None, **options)
        [result] = ratio_subject(subject, asked, supervisor).results
        fault = result._evidence
        if "measure" in options and isinstance(fault, Failure) and INCOMPLETE in fault.message:
            # That is no fault of a rule that was never meant for costs.
            reason = f"it has no ratio of cost, since {fault.message.partition(';')[0]}"
            return replace(result, verdict=Verdict.UNDECIDED, reason=reason, _evidence=None)
        return result

    def step(rule: Rule, is_claimed: bool, decide: Callable[[], Result]) -> SizePlan:
        return SizePlan(rule, profiles_for(question, rule.market), is_claimed, decide)

    def why_not(measure: str) -> str | None:
        return no_ratio(subject.measured_by(measure).market(rules[0].market.size))

    def unasked(rule: Rule, why: str) -> Result:
        market = rule.market
        blank = RatioResult(
            mechanism=rule.reference,
            claim="ratio",
            n=market.n,
            params=market.params,
            measure=mech.measure,
        )
        reason = f"it declares a ratio, which cannot be checked: {why}"
        return replace(blank, reason=reason, _size=market.size_text, _searched=False)

    mech, declared = subject.mechanism, {"claim": "declared"}
    is_metric = replace(question, measure=mech.measure).model.metric
    claimed = [r for r in rules if declared_ratio(mech, r.market.size, is_metric) is not None]
    if why := why_not(mech.measure):
        steps = [step(rule, True, partial(unasked, rule, why)) for rule in claimed[:1]]
    else:
        steps = [step(rule, True, partial(ratio_at, rule, declared)) for rule in claimed]
    if steps:
        yield RowPlan("within its declared ratio", "ratio", declared, steps)
    for name, measure in MEASURES.items():
        options = {} if measure == WELFARE else {"measure": name}
        # The other measures are kept to small sizes, so that they take no time from the claims.
        is_wanted = not options or name == mech.measure or question.n is not None
        sized = [rule for rule in rules if is_wanted or is_quick(rule.market)]
        if sized and not why_not(name):
            steps = [step(rule, False, partial(ratio_at, rule, options)) for rule in sized]
            title = f"worst ratio of {measure.title}" if options else "worst ratio"
            yield RowPlan(title, "ratio", options, steps)
