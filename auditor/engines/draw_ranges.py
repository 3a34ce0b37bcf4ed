"""Whether the range of a draw depends on the reports.

A proof for fixed draws pairs a truthful run with a lying one by giving them the same uniform
numbers. If both draw from the same ranges, every generator pairs them in that way. If not, another
generator may pair them otherwise.
"""

import time
from collections.abc import Callable
from random import Random

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.model.calls import Call, Rankings
from auditor.runtime.draws.branching import Draw, OpenDraws
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.search.table import Table

_PAIRS, _SECONDS = 100, 0.25


def ranges_vary(
    claim: Claim,
    rule: Rule,
    supervisor: Supervisor,
    table: Table | None = None,
    profile: Callable[[Random], Rankings] | None = None,
) -> bool:
    """For a claim that pairs runs. A table tells for sure; otherwise random profiles are tried."""
    if not (claim.has_draws and claim.is_fixed and isinstance(claim, LieClaim)):
        return False
    if table is not None:
        shapes = {tuple((b.spans, b.draws) for b in each) for each in table.behaviours if each}
        return len(shapes) > 1
    some = profile or rule.market.profile_of_blocs
    return isolated(lambda: _vary_at_random(rule, some), supervisor, grace=GRACE)


def _vary_at_random(rule: Rule, some: Callable[[Random], Rankings]) -> bool:
    stream, end = Random("ranges"), time.monotonic() + _SECONDS
    for seed in range(_PAIRS):
        a, b = some(stream), some(stream)
        if rule.takes(a) and rule.takes(b) and _ranges(rule, a, seed) != _ranges(rule, b, seed):
            return True
        if time.monotonic() > end:
            break
    return False


def _ranges(rule: Rule, profile: Rankings, seed: int) -> tuple[list[Draw], int]:
    stream, made = Random(seed), list[Draw]()

    def choose(_: int, draw: Draw) -> int:
        made.append(draw)
        return stream.randrange(draw.count)

    rule.invoke(rule.lists(profile), rng := OpenDraws(choose), None, lambda: Call(profile))
    return made, rng._used
