"""From a fault seen during a search to one that is confirmed and can be stored."""

import os
import re
from dataclasses import replace

from auditor.evidence.kinds import Failure
from auditor.evidence.rerun import rerun
from auditor.model.calls import Call, Outcome
from auditor.model.errors import Fault
from auditor.model.names import Names
from auditor.runtime.other_sizes import rule_for
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor


def confirm(
    fault: Fault, rule: Rule, supervisor: Supervisor, names: Names
) -> tuple[Failure, str] | None:
    """The fault as a counterexample that replays, with its message; or `None`."""
    own = (call for who, call, _ in supervisor.samples if who == rule.reference)
    sized = rule_for(rule, fault.call.profile)
    earlier = [call for call in own if rule_for(rule, call.profile) is sized]
    rule, names = sized, names.resized(sized.market)
    example = Failure(rule.reference, rule.market, names, fault.call, fault.cause, "")
    seen = None if fault.cause == "state" else rerun(example, rule, supervisor, grace=GRACE).fault
    if seen is None:
        example = replace(example, cause="state")
        seen = rerun(example, rule, supervisor, grace=GRACE).fault
    if seen is None and earlier:
        example = replace(example, history=_culprits(rule, earlier, fault.call, supervisor))
        seen = rerun(example, rule, supervisor, grace=GRACE).fault
    if seen is None:
        return None
    cause = "state" if example.cause == "state" else seen.cause
    return replace(example, cause=cause, message=_portable(seen.message)), str(seen)


def _culprits(
    rule: Rule, earlier: list[Call], call: Call, supervisor: Supervisor
) -> tuple[Call, ...]:
    """One earlier call that changes the result of `call`; failing that, all of them."""

    def after(*history: Call) -> tuple[Outcome] | None:
        try:
            return (isolated(lambda: [rule.call(c) for c in (*history, call)][-1], supervisor),)
        except Fault:
            return None

    fresh = after()
    return next(((one,) for one in dict.fromkeys(earlier) if after(one) != fresh), tuple(earlier))


def _portable(message: str) -> str:
    """Without addresses and folders, so that the same fault is stored as the same bytes."""
    message = re.sub(r" at 0x[0-9a-f]+", "", message)
    return re.sub(r"(?<![\w.])(/[^\s/'\"]+){2,}", lambda path: os.path.basename(path[0]), message)
