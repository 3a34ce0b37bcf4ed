"""One liar whose values are weights on the edges: the question with a search of its own."""

import contextlib
from dataclasses import replace

from auditor.claims.claim import Suspect
from auditor.claims.lies.base import LieClaim
from auditor.engines.one_liar.gains import change, shares
from auditor.engines.one_liar.search import search as sweep
from auditor.engines.one_liar.witness import witness
from auditor.evidence.kinds import Counterexample, Manipulation
from auditor.model.errors import Fault, NeedsPlainLists, NeedsSeeds, Stopped
from auditor.model.orders import starting_with
from auditor.runtime.draws.lotteries import result_of
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.search import route
from auditor.search.runs import InputMode
from auditor.search.table import Table
from auditor.solvers.weight_query import Lead


def search(
    claim: LieClaim, rule: Rule, mode: InputMode, supervisor: Supervisor, briefly: bool
) -> Counterexample | Suspect | None:
    asked = rule, claim.question.model, mode, supervisor, claim.liars
    if claim.question.engine == "sample":
        from auditor.engines.sampling.one_liar import sample_truthful

        found: Manipulation | None = sample_truthful(*asked)
    else:
        found = sweep(*asked, briefly)
    # Version 1 holds it as it is. For version 2 it is made again in the usual way.
    if found is None or claim.market.version == 1:
        return found
    return Suspect(found.call, {found.liar: found.lie})


def example(
    claim: LieClaim,
    convincing: LieClaim,
    rule: Rule,
    suspect: Suspect,
    mode: InputMode,
    supervisor: Supervisor,
    table: Table | None,
) -> Manipulation:
    """A counterexample with weights on all edges, which is honest for the others if it can be."""
    question = claim.question
    if table is not None and table.profiles.has_at_most(route.FEW_PROFILES):
        if question.engine == "search" and not (question.count or question.assume):
            # The table has decided. The sweep picks the example that it would at any larger size.
            for plain in (None, route.FEW):
                with contextlib.suppress(NeedsPlainLists, NeedsSeeds, Fault, Stopped):
                    again = replace(mode, plain=plain)
                    if found := sweep(rule, question.model, again, supervisor, convincing.liars):
                        return found
        with contextlib.suppress(Stopped):
            suspect = convincing.on_table(table, mode, supervisor).first or suspect
    return isolated(lambda: _witness(claim, rule, suspect), supervisor, grace=GRACE)


def _witness(claim: LieClaim, rule: Rule, suspect: Suspect) -> Manipulation:
    (call, lies), market = suspect, claim.market
    [(liar, lie)] = lies.items()
    results = [result_of(rule, each, claim.is_fixed) for each in (call, call.lying(lies))]
    before, after = (shares(market, dict(result))[liar] for result in results)
    if not claim.fails(call.profile, lies, results):
        raise NeedsPlainLists("a lie that the search found does not pay when it is run again")
    reported = starting_with(lie, (), market.width)
    lead = Lead(liar, claim.whole_orders(call.profile), reported, change(before, after), call)
    return witness(rule, lead, claim.question.model)
