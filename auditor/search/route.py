"""Choosing between the table and the tree, from how many profiles there are and what a rule reads.

The choice rests on counts alone, so it is the same on every machine. Only the forecast is timed.
"""

import math
import time
from dataclasses import dataclass
from random import Random

from auditor.model.errors import FEW, NeedsPlainLists, NeedsSeeds
from auditor.runtime.draws.lotteries import branches
from auditor.runtime.lines import line_that_changes
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.nodes import DRAW, Fork, Run
from auditor.search.profiles import AllProfiles, count_text
from auditor.search.runs import InputMode, RunTree
from auditor.search.table import MOST_PROFILES, has_table, run_part
from auditor.search.tuning import TUNING

#: A size with at most this many profiles is decided on real lists, unless its draws can fall in
#: so many ways that it would take more than twice as many calls.
FEW_PROFILES = 50_000

_PATHS = 24
# A leaf of the tree costs about as much as this many calls for the table, without draws and with.
_CALLS_FOR_A_LEAF = 12, 1.5
_MOST_CELLS_TO_SURVEY = 2_500
_SECONDS_OF_TRIAL = 0.05


class UsesTable(NeedsPlainLists):
    """The function reads so much that lazy rankings would save nothing."""


def is_small(rule: Rule, profiles: AllProfiles, supervisor: Supervisor) -> bool:
    if TUNING.route:
        return TUNING.route == "table"
    if not profiles.is_within(FEW_PROFILES):
        return False
    most = 2 * FEW_PROFILES * profiles.orbit // profiles.count

    def has_few_branches() -> bool:
        try:
            listed = branches(rule, rule.valid_input or profiles.profile(0))
            counted = zip(range(most + 1), listed, strict=False)
            return len(list(counted)) <= most
        except NeedsSeeds:  # nothing can be proved, and the tree tries its seeds more quickly
            return False

    return not (rule.takes_rng or rule.uses_seed) or isolated(has_few_branches, supervisor)


@dataclass(frozen=True)
class Route:
    uses_table: bool
    #: The logarithm of the seconds that it would take one worker, roughly, if that is known.
    log_seconds: float | None = None
    #: The user's first line that reads a whole ranking, if one does.
    line: str | None = None

    def out_of_reach(self, profiles: AllProfiles, supervisor: Supervisor) -> str | None:
        """Why no proof can be expected in the time left. A tree's size is only a rough guess."""
        if self.log_seconds is None or supervisor.checkpoint or supervisor.scheduler:
            return None
        needed = self.log_seconds - math.log10(supervisor.jobs)
        if needed < math.log10(max(supervisor.remaining, 1) * (2 if self.uses_table else 1000)):
            return None
        reads = f", as {self.line} reads a whole ranking" if self.line else ""
        return (
            f"a proof for the {count_text(profiles)} profiles would take {_duration(needed)}{reads}"
        )


def route_for(
    rule: Rule, mode: InputMode, profiles: AllProfiles, supervisor: Supervisor, table: bool
) -> Route:
    """With `table`, the tree is of no use and only the forecast is wanted."""
    if mode.plain == FEW or (mode.plain and has_table(rule, mode, profiles)):
        return Route(uses_table=True)
    if TUNING.route:
        return Route(uses_table=table)
    if rule.market.n * rule.market.width > _MOST_CELLS_TO_SURVEY and not table:
        return Route(uses_table=False)
    return isolated(lambda: _survey(rule, mode, profiles, table), supervisor)


def _survey(rule: Rule, mode: InputMode, profiles: AllProfiles, table: bool) -> Route:
    """Knuth's estimate: a random path's product of choices is, on average, the count of leaves."""
    fits, line = profiles.has_at_most(MOST_PROFILES), None
    if not table:
        tree, stream, started = RunTree(rule, mode), Random("route"), time.monotonic()
        paths = [_random_path(tree, stream) for _ in range(_PATHS)]
        leaves, draws = (
            math.log10(sum(d[at] for d in paths)) - math.log10(_PATHS) for at in (0, 1)
        )
        seconds = math.log10((time.monotonic() - started) / max(tree.work, _PATHS) / 4)
        line = None if mode.plain else _whole_reader(RunTree(rule, mode))
        cost = _CALLS_FOR_A_LEAF[rule.takes_rng or rule.uses_seed]
        if not fits or profiles.digits + draws > leaves + math.log10(cost):
            return Route(False, leaves + seconds, line)
    if not fits:
        return Route(True, None, line)
    called = profiles.without_unread()
    run_part(rule, mode, called, range(1))  # the first call may pay for imports
    count, most, started = 1, called.count // called.orbit // 50, time.monotonic()
    while count < most and time.monotonic() - started < _SECONDS_OF_TRIAL:
        run_part(rule, mode, called, range(count, count := min(2 * count, most)))
    seconds = (time.monotonic() - started + 1e-9) / count
    return Route(True, profiles.digits_of_calls + math.log10(seconds), line)


def _random_path(tree: RunTree, stream: Random) -> tuple[int, int]:
    """The product of the numbers of answers on a random path, and that of its draws alone."""
    leaves = draws = 1

    def guide(fork: Fork) -> int:
        answers = fork.answers if isinstance(fork.answers, range) else list(fork.answers)
        return answers[int(stream.random() * len(answers))]

    node = tree.root(guide)
    while isinstance(node, Fork):
        leaves *= len(node.answers)
        draws *= len(node.answers) if node.agent == DRAW else 1
        node = tree.child(node, guide(node), guide)
    return leaves, draws


def _whole_reader(tree: RunTree) -> str | None:
    run = Run(tree.blank, (), None)
    spaces = tree.market.spaces[: tree.market.n]

    def has_read_one() -> bool:
        pairs = zip(run.orders, spaces, strict=False)
        return any(
            len(space.options) > 2 and order.ranks_all(space.symbols) for order, space in pairs
        )

    return line_that_changes(tree.rule.source, lambda: tree.leaf_of(run), has_read_one)


def _duration(log_seconds: float) -> str:
    units = {"s": 1, "minutes": 60, "hours": 3600, "days": 86_400, "years": 31_557_600}
    unit = [
        name for name, size in units.items() if size == 1 or log_seconds > math.log10(3 * size)
    ][-1]
    if (digits := log_seconds - math.log10(units[unit])) > 6:
        return f"about 10^{digits:.0f} {unit}"
    return f"about {float(f'{10**digits:.2g}'):,.0f} {unit}"
