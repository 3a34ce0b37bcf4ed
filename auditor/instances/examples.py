"""From a lie that was found to its counterexample, the verdict on each liar, and their files."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from auditor.claims.lies.base import LieClaim
from auditor.evidence.kinds import Counterexample, Manipulation, Violation
from auditor.evidence.store import save
from auditor.instances.group_rule import with_reports
from auditor.instances.payoffs import is_basic
from auditor.instances.results import Gain, InspectResult
from auditor.instances.searches import Lie
from auditor.instances.situation import Situation
from auditor.model.calls import Group, Rankings
from auditor.model.errors import Undecided
from auditor.model.exact import frozen
from auditor.model.problem import MOST_AGENTS
from auditor.model.weights import Model, Weights, expected_share, misranked, tied_agent
from auditor.question import Question
from auditor.runtime.watch import Sample
from auditor.runtime.workers.child import note
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.verdicts.results import Verdict

LieExample = Manipulation | Violation


def example_of(situation: Situation[LieClaim], group: Group, lie: Lie) -> LieExample:
    """With the data's weights it has the widest model. Narrowing that waits for the file."""
    claim, question, finding = situation.claim, situation.claim.question, lie.finding
    assert finding is not None
    call = with_reports(replace(lie.call, profile=lie.truths), situation.call.profile, group)
    common = situation.rule.reference, claim.market, situation.dataset.names, call
    if is_basic(claim, group):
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


def samples_of(example: LieExample) -> list[Sample]:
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
    example: LieExample,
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


def with_files(result: InspectResult, out: Path, supervisor: Supervisor) -> InspectResult:
    """Write a file for each lie, as far as time allows: each holds the whole instance."""
    # The members of a group share one example.
    examples = list(dict.fromkeys(g._evidence for g in result.gains if g._evidence is not None))
    if not examples:
        return result
    is_vast = examples[0].market.n > MOST_AGENTS
    # The weights that stand in for a bare ranking are a metric by construction.
    narrowed = _Narrowed(metric=result.welfare is None or bool(result.metric))

    def store() -> None:
        for number, example in enumerate(examples[:1] if is_vast else examples):
            note((number, save(narrowed(example), out)))

    saved: list[tuple[int, Path]] = []
    supervisor.progress = "storing the counterexamples"
    with contextlib.suppress(Undecided):
        isolated(store, supervisor, saved.append, grace=GRACE)
    files: dict[object, Path] = {examples[number]: path for number, path in saved}
    gains = tuple(replace(g, counterexample=files.get(g._evidence)) for g in result.gains)
    reasons = [result.reason] if result.reason else []
    if is_vast and files and len(examples) > 1:
        reasons.append("only the first lie was stored, as a file holds every report")
    elif len(files) < len(examples):
        reasons.append(f"there was time to store only {len(files):,} of {len(examples):,} lies")
    first = next(iter(files.values()), None)
    return replace(result, gains=gains, counterexample=first, reason="; ".join(reasons) or None)


class _Narrowed:
    """Gives an example the narrowest model that it fits. That reads every weight, so it is kept."""

    def __init__(self, metric: bool) -> None:
        self._metric = metric
        self._known: tuple[Weights, Rankings, Model] | None = None

    def __call__(self, example: Counterexample) -> Counterexample:
        if not isinstance(example, Manipulation):
            return example
        market, weights, profile = example.market, example.weights, example.call.profile
        if self._known is None or self._known[0] is not weights or self._known[1] != profile:
            is_honest = not any(misranked(market, weights, *entry) for entry in enumerate(profile))
            ties = tied_agent(market, weights) is not None
            model = Model(
                example.model.notion, "truthful" if is_honest else "any", ties, self._metric
            )
            self._known = weights, profile, model
        return replace(example, model=self._known[2])
