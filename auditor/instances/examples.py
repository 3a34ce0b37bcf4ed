"""From a lie that was found to its counterexample, and to the verdict on each liar."""

from dataclasses import replace
from typing import Any

from auditor.claims.lies.base import LieClaim
from auditor.evidence.kinds import Manipulation, Violation
from auditor.instances.group_rule import with_reports
from auditor.instances.payoffs import is_version_1
from auditor.instances.results import Gain
from auditor.instances.searches import Lie
from auditor.instances.situation import Situation
from auditor.model.calls import Group
from auditor.model.exact import frozen
from auditor.model.weights import Model, expected_share
from auditor.question import Question
from auditor.runtime.watch import Sample
from auditor.verdicts.results import Verdict

Example = Manipulation | Violation


def example_of(situation: Situation[LieClaim], group: Group, lie: Lie) -> Example:
    """With the data's weights it has the widest model. Narrowing that waits for the file."""
    claim, question, finding = situation.claim, situation.claim.question, lie.finding
    assert finding is not None
    call = with_reports(replace(lie.call, profile=lie.truths), situation.call.profile, group)
    common = situation.rule.reference, claim.market, situation.dataset.names, call
    if is_version_1(claim, group):
        weights = situation.weights if finding.weights is None else finding.weights
        assert weights is not None
        model = Model(question.notion, metric=False)
        [liar], [report], [truthful, lying] = group, lie.call.profile, lie.results
        return Manipulation(*common, model, weights, liar, report, truthful, lying)
    has_own_weights = lie.gains is not None and situation.weights is not None
    if has_own_weights and len(group) > 1:
        finding = finding._replace(weights=situation.weights)
    asked = Question(
        property=claim.name,
        coalition=len(group),
        notion=question.notion,
        sets=question.sets,
        metric=not has_own_weights,
    )
    lies = dict(zip(group, lie.call.profile, strict=True))
    found = lies, lie.results, finding
    return Violation(*common, asked, claim.is_fixed, *found, claim.breaks, claim.notion)


def samples_of(example: Example) -> list[Sample]:
    """The example's single calls, to be repeated when the rule is checked for hidden state."""
    # A drawn lottery is stored in its mixed form, which is not what the call returned.
    runs = [] if example.market.returns.is_random else example.runs()
    return [(example.mechanism, r.call, got) for r in runs if r.is_fixed for got in r.result]


def gain_of(
    blank: Gain,
    situation: Situation[LieClaim],
    agent: int,
    group: Group,
    lie: Lie,
    example: Example,
) -> Gain:
    market, dataset, names = situation.rule.market, situation.dataset, situation.dataset.names
    lies: dict[str, Any] = {
        names.agents[member]: frozen(market.spaces[member].named(report, names.options))
        for member, report in zip(group, lie.call.profile, strict=True)
    }
    before, after = (expected_share(market, result, agent) for result in lie.results)
    changed = after.less(before).terms if blank.agent in dataset.completed else ()
    unranked = [(o, term) for o, term in changed if dataset.place(agent, o) is None]
    places = [dataset.place(agent, option) for option, _ in changed]
    return replace(
        blank,
        verdict=Verdict.REFUTED,
        lie=lies[blank.agent],
        gain=(lie.gains and lie.gains[group.index(agent)]) or None,
        group=lies if len(group) > 1 else None,
        unranked=tuple(names.options[option] for option, _ in unranked),
        # Either it gets more of an option that it never ranked, or two that it tied are traded.
        rests_on_completion=any(term > 0 for _, term in unranked)
        or len(set(filter(None, places))) < len(places) - len(unranked),
        _number=agent,
        _shares=(before, after),
        _evidence=example,
    )
