"""A claim on one instance: each way in which it fails there."""

import json
from collections.abc import Iterator

from auditor.claims.claim import Claim
from auditor.evidence.kinds import Finding, Violation
from auditor.instances.situation import Situation, Truth
from auditor.model.calls import Call
from auditor.model.weights import Lottery, surely
from auditor.runtime.draws.branching import numbers_in

#: The failures that a result lists. One more is kept, which shows that the list is cut short.
MOST_FAILURES = 1_000


def failures_of(
    situation: Situation[Claim], truth: Truth
) -> tuple[Violation | None, list[Finding]]:
    """The first failure as a counterexample, and the distinct failures. Run it in a worker."""
    claim, rule, names = situation.claim, situation.rule, situation.dataset.names
    first, found = None, dict[str, Finding]()
    for call, result in _results(situation, truth):
        for finding in claim.findings(names, call.profile, {}, [result]):
            if first is None:
                has_draws = situation.draws in ("fixed", "every")
                spelled = rule.spelled_out(call) if has_draws else call
                first = claim.like(finding, names).violation(
                    rule.reference, names, spelled, {}, [result]
                )
            found.setdefault(json.dumps(finding.details), finding._replace(compared=()))
            if len(found) > MOST_FAILURES:
                return first, list(found.values())
    return first, list(found.values())


def _results(situation: Situation[Claim], truth: Truth) -> Iterator[tuple[Call, Lottery]]:
    if situation.draws != "every":
        yield situation.call, truth.lottery
        return
    left, returns = set(truth.lottery), situation.rule.market.returns
    for branch in situation.branches(situation.rule, situation.call):
        if branch.outcome in left:
            left.remove(branch.outcome)
            call = Call(situation.call.profile, numbers_in(dict(branch.spans), branch.draws))
            yield call, returns.mixed(surely(branch.outcome))
