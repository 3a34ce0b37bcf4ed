"""`auditor.mix`."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from auditor.api.reports import over_sizes, supervisor_for, unloadable, with_unreached, within_reach
from auditor.model.errors import LoadError, UsageError
from auditor.model.measures import WELFARE
from auditor.model.weights import no_ratio
from auditor.question import asked, takes_options
from auditor.ratios.best_mixture import MixResult, decide_mix
from auditor.runtime.fingerprints import check_apart
from auditor.runtime.loading.references import LoadedFiles, Target, resolve
from auditor.runtime.mixtures import MixedRule, rules_to_mix
from auditor.runtime.rule import Rule
from auditor.runtime.subject import Subject
from auditor.runtime.valid_inputs import with_inputs
from auditor.verdicts.results import Report


@takes_options
def mix(*rules: Target, **options: Any) -> Report[MixResult]:
    """Find the chances with which to draw one of the rules, so that the worst ratio is least.

    Each result is that of `ratio` for the mixture, with its `chances` in the order of the rules,
    and the `instances` that show that no other chances do better. It does not say whether the
    mixture is truthful. Raises `UsageError` for a bad option.
    """
    question = asked(**options)
    question = replace(question, measure=question.measure or WELFARE.name)
    if len(rules) == 1 and isinstance(rules[0], list | tuple):
        rules = tuple(rules[0])
    if len(rules) < 2:
        raise UsageError("a mixture needs at least two rules")
    supervisor, subjects, files = supervisor_for(question), list[Subject](), LoadedFiles()
    for target in rules:
        solves = subjects[0].mechanism.problem if subjects else question.problem
        try:
            subject = resolve(target, solves, seconds=question.timeout, files=files)
        except LoadError as error:
            return unloadable(MixResult, target, "ratio", error)
        subject = subject.called_as(question)
        subjects.append(subject.measured_by(str(question.measure)))
    if question.scheduler is not None:
        check_apart(subjects)
    every = rules_to_mix(subjects, question.n, question.k, question.params)
    sizes, unreached = within_reach(every, question.timeout)
    if any(rule.market.requires for size in sizes for rule in size):
        even = [Fraction(1, len(subjects))] * len(subjects)
        mixed: dict[Rule, list[Rule]] = {MixedRule(each, even): each for each in sizes}
        sizes = [mixed[each] for each in with_inputs(mixed, supervisor)]
    for market in (rule.market for rule in sizes[0]):
        if reason := no_ratio(market) or question.why_not_assumed(market):
            raise UsageError(reason)
        if not question.ties and any(
            market.params.get(name, 1) != 1 for name in market.traits.reads
        ):
            raise UsageError(f"--no-ties cannot be used with {market.traits.reads[0]} in a mixture")
    report = over_sizes(
        sizes, lambda size: decide_mix(size, question, supervisor), supervisor, question.out
    )
    return with_unreached(report, unreached[0] if unreached else None)
