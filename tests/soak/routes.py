"""The routes by which the library can come to a verdict, each forced in turn.

At these sizes it would take the table, and a random guess would find most failures before the
search that a proof rests on had begun. Only the route `AS_USERS_HAVE_IT` is left alone.
"""

import contextlib
from itertools import count
from typing import NamedTuple

import pytest
from support.hunts import blind

from auditor.claims.lies.base import LieClaim
from auditor.diffs import comparison as difference
from auditor.diffs import coupling
from auditor.engines import anonymity
from auditor.engines import choice as decide
from auditor.engines.one_liar import sweep
from auditor.engines.tree import leaves as leaf_search
from auditor.instances import lies, searches
from auditor.model.errors import Stopped
from auditor.ratios.ratio import growth
from auditor.runtime.workers.pool import Pool
from auditor.search import route as routing
from auditor.search import runs, table
from auditor.verdicts import settle
from soak.in_process import without_workers

_RESUMABLE = ("check", "ratio")


class Route(NamedTuple):
    #: "plain" for the table and "lazy" for the tree, or `None` if the library chooses.
    basis: str | None
    #: Whether tasks are split, and the search is stopped twice and resumed from its checkpoint.
    in_pieces: bool = False
    #: Whether smaller groups are left out. Else a single liar nearly always ends the search first.
    whole_groups: bool = False

    def __str__(self):
        how = " in pieces" * self.in_pieces + " for whole groups" * self.whole_groups
        return (self.basis or "as users have it") + how


AS_USERS_HAVE_IT = Route(None)


class Answer(NamedTuple):
    result: object
    #: Why the function got real lists in the end, or `None` if it got lazy ones.
    why_plain: str | None
    #: Whether it went on from the checkpoint of a search that was stopped.
    resumed: bool


def ask(route, folder, chance, verb, *arguments, **options):
    with pytest.MonkeyPatch.context() as patch:
        modes, stops = _watch_modes(patch), []
        if route.basis:
            without_workers(patch, chance)
            _never_guess(patch)
            _force(patch, route.basis)
        if route.whole_groups:
            stages = LieClaim.stages
            patch.setattr(LieClaim, "stages", lambda claim: stages(claim)[-1:])
        if route.in_pieces:
            _split(patch, chance.choice([1, 2, 5]))
            options["jobs"] = chance.randint(1, 3)
            if verb.__name__ in _RESUMABLE:
                options["checkpoint"] = folder / "checkpoint"
                options["checkpoint"].unlink(missing_ok=True)
                for tasks in (chance.randint(2, 4), chance.randint(2, 8)):
                    with _stopped_after(tasks, stops):
                        verb(*arguments, **options)
        [result] = verb(*arguments, **options).results
    return Answer(result, modes[-1].mode.plain, bool(stops))


def _watch_modes(patch):
    """A refutation is replayed on real lists, so its `basis` does not say how it was found."""
    run, trials = settle._Trial.run, []

    def watched(trial, *arguments):
        trials.append(trial)
        return run(trial, *arguments)

    patch.setattr(settle._Trial, "run", watched)
    return trials


def _force(patch, basis):
    patch.setattr(routing, "FEW_PROFILES", 0 if basis == "lazy" else 10**9)
    patch.setattr(searches, "FEW_PROFILES", routing.FEW_PROFILES)
    patch.setattr(searches, "ALWAYS_FEW", 0)
    patch.setattr(routing, "_survey", lambda rule, mode, profiles, table: routing.Route(table))


def _never_guess(patch):
    blind(patch)
    patch.setattr(growth, "RUNS_PER_TASK", 10_000)
    patch.setattr(decide, "guess", lambda *arguments, **options: None)
    patch.setattr(anonymity, "_CALLS", 20)
    patch.setattr(sweep, "dive", lambda *arguments: None)
    patch.setattr(lies.Turn, "_guess", lambda *arguments: None)
    patch.setattr(difference, "_MOST_RANDOM_PROFILES", 1)
    patch.setattr(coupling, "_FIRST_DIVES", 0)
    patch.setattr(coupling, "_LATER_DIVES", 0)
    # At these sizes the random profiles are all of them, and would make up for any wrong tree.
    patch.setattr(runs.RunTree, "confirm_at_random", lambda *arguments: None)
    patch.setattr(runs, "_FIRST_LEAVES", 0)


def _split(patch, size):
    patch.setattr(sweep, "BUDGET", sweep.Budget(size, 0, 0, 0))
    patch.setattr(sweep, "LOTTERY_BUDGET", sweep.Budget(10 * size, 0, 0, 0))
    patch.setattr(leaf_search, "LEAVES_PER_TASK", 4 * size)
    patch.setattr(searches.Search, "allowed", 0)
    patch.setattr(table, "PARTS", 2 + size)
    patch.setattr(table, "PART_SIZES", (1, 10_000))
    patch.setattr(growth, "RUNS_PER_TASK", 2 * size)
    patch.setattr(coupling, "_FIRST_RUNS", 2 * size)
    patch.setattr(coupling, "_LATER_RUNS", 2 * size)


@contextlib.contextmanager
def _stopped_after(tasks, stops):
    """As Ctrl-C would, once so many tasks have ended. What confirms a finding still runs."""
    wait, ended = Pool.next, count()

    def limited(pool):
        if not pool._grace and next(ended) >= tasks:
            stops.append(tasks)
            raise Stopped("interrupted")
        return wait(pool)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Pool, "next", limited)
        yield
