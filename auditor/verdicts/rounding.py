"""Telling a real failure from one that the rounding of floats may have made."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from auditor.evidence.kinds import Counterexample, Violation
from auditor.evidence.rerun import result_now
from auditor.model.errors import FewDraws, Unclear, UsageError
from auditor.model.returns.floats import Floats
from auditor.model.shares import CLEAR_MARGIN, Number
from auditor.runtime.rule import Rule
from auditor.verdicts.reasons import LEFT_OPEN, READ_AS_NONE

if TYPE_CHECKING:
    from auditor.claims.claim import Claim

_FEW_DRAWS = "it fails on so few draws that this may be only the rounding of its floats"
_NUDGE = Fraction(1, 10**12)


def least_exact(rules: Sequence[Rule]) -> Floats:
    return max(rule.floats or Floats.NONE for rule in rules)


def check_all_are_clear(claim: "Claim", margin: Number) -> None:
    """Where failures are counted or listed, it is not enough that the first is no rounding."""
    if margin < 0 and not claim.is_fixed:
        raise Unclear(LEFT_OPEN)


def check_clear(
    example: Counterexample, claim: "Claim | None", rule: Rule, baseline: Rule | None
) -> None:
    """Run the example again, which takes a worker, and raise if it may rest on rounding.

    That is `FewDraws` if its draws are to blame, and otherwise `Unclear`.
    `claim` is the built-in one that a `Violation` breaks.
    """
    rules, runs = [rule, baseline or rule], example.runs()
    for each in rules:
        each.floats_seen.clear()
    results = [result_now(run, rule, baseline) for run in runs]
    seen = rule.floats_seen | rules[1].floats_seen
    has_floats = max([*seen, least_exact(rules)]) >= Floats.DRAWN
    if has_floats and example.call.draws and example.call.seed is None:
        for nudge in (_NUDGE, -_NUDGE):
            draws = tuple(u + nudge if 0 <= u + nudge < 1 else u for u in example.call.draws)
            nudged = (run._replace(call=replace(run.call, draws=draws)) for run in runs)
            if [result_now(run, rule, baseline) for run in nudged] != results:
                raise FewDraws(_FEW_DRAWS)
    is_rounded = has_floats or results != [run.result for run in runs]
    if (is_rounded or Floats.FAINT in seen) and not example.is_clear:
        raise Unclear(LEFT_OPEN)
    if claim is None or not isinstance(example, Violation):
        return
    if Floats.FAINT in seen and claim.needs_equality:
        raise Unclear(READ_AS_NONE)
    if is_rounded and (strict := claim.with_margin(CLEAR_MARGIN)).margin:
        try:
            strict.verified(example)
        except UsageError:
            raise Unclear(LEFT_OPEN) from None
        # A file's values may tie two options, and so hide a small loss that the report shows.
        case = example.call.profile, example.lies, example.results
        if claim.with_margin(-CLEAR_MARGIN).fails(*case) and not strict.fails(*case):
            raise Unclear(LEFT_OPEN)
