"""What a mechanism's decorator claims, as checks of the gate."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from auditor.ci.expectations import Checked
from auditor.ci.settings import DECLARED, Check
from auditor.claims.registry import find_claim
from auditor.model.errors import UsageError
from auditor.model.measures import WELFARE
from auditor.runtime.mechanism import declared_ratio, declared_truthful
from auditor.runtime.rule import Rule


def claims_truthful(rule: Rule, check: Check) -> bool:
    return bool(declared_truthful(rule.subject.mechanism, rule.market.size, check.question.metric))


def declared_checks(check: Check, rules: Sequence[Rule], seconds: float) -> Iterator[Check]:
    """One for each claim that is made at some of these sizes."""
    mech, question = rules[0].subject.mechanism, check.question
    part = replace(check, name=None, is_part=True)
    is_truthful = any(claims_truthful(rule, check) for rule in rules)
    for each in dict.fromkeys([*(["truthful"] if is_truthful else []), *mech.properties]):
        name, _ = find_claim(each, mech.problem, seconds, check.folder)
        yield replace(part, claim=name, question=replace(question, property=each))
    is_metric = replace(question, measure=mech.measure).model.metric
    if any(declared_ratio(mech, rule.market.size, is_metric) is not None for rule in rules):
        yield replace(part, claim="ratio", ratio="declared")


def uncovered(checks: Sequence[Checked]) -> list[str]:
    """A warning for each mechanism that has a claim which none of its checks is about."""
    by_reference = defaultdict[str, list[Checked]](list)
    for checked in checks:
        if checked._rules:
            by_reference[checked._rules[0].reference].append(checked)
    warnings = []
    for reference, own in by_reference.items():
        if any(checked._check.claim == DECLARED for checked in own):
            continue
        covered = {name for checked in own for name in _about(checked)}
        warnings += [
            f'{reference} claims {name}, and no check covers that; claim = "declared" does'
            for name in _declared_names(own)
            if name not in covered
        ]
    return warnings


def _declared_names(checks: Sequence[Checked]) -> list[str]:
    first, rules = checks[0]._check, [rule for checked in checks for rule in checked._rules]
    try:
        parts = list(declared_checks(first, rules, first.question.timeout))
    except UsageError as error:
        return [f"something that cannot be read ({error})"]
    mech = rules[0].subject.mechanism
    return [_ratio_name(mech.measure) if each.verb == "ratio" else each.claim for each in parts]


def _about(checked: Checked) -> list[str]:
    """In a result, a user's property has the name under which it was loaded."""
    check = checked._check
    if check.verb == "ratio":
        return [_ratio_name(check.question.measure or WELFARE.name)]
    return [check.claim, *(result.claim for result in checked.results)]


def _ratio_name(measure: str) -> str:
    return f"a ratio of {measure}"
