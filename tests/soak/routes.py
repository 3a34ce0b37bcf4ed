"""The routes by which the library can come to a verdict, each forced in turn.

At these sizes it would take the table, and a random search would find most failures before the
search that a proof rests on had begun. Only the route `AS_USERS_HAVE_IT` is left alone.
"""

import contextlib
from itertools import count
from typing import NamedTuple

import pytest

from auditor.claims.lies.base import LieClaim
from auditor.model.errors import Interrupted
from auditor.runtime.workers.pool import Pool
from auditor.search.tuning import tuned
from soak.in_process import without_workers

_RESUMABLE = ("check", "ratio")
_ROUTES = {"plain": "table", "lazy": "tree"}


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
    tuning, stops = {}, []
    if route.basis:
        tuning = {"route": _ROUTES[route.basis], "tries_random_inputs": False}
    if route.in_pieces:
        tuning["task_size"] = chance.choice([1, 2, 5])
    with pytest.MonkeyPatch.context() as patch, tuned(**tuning):
        if route.basis:
            without_workers(patch, chance)
        if route.whole_groups:
            stages = LieClaim.stages
            patch.setattr(LieClaim, "stages", lambda claim: stages(claim)[-1:])
        if route.in_pieces:
            options["jobs"] = chance.randint(1, 3)
            if verb.__name__ in _RESUMABLE:
                options["checkpoint"] = folder / "checkpoint"
                options["checkpoint"].unlink(missing_ok=True)
                for tasks in (chance.randint(2, 4), chance.randint(2, 8)):
                    with _stopped_after(tasks, stops):
                        verb(*arguments, **options)
        [result] = verb(*arguments, **options).results
    return Answer(result, result._why_plain, bool(stops))


@contextlib.contextmanager
def _stopped_after(tasks, stops):
    """As Ctrl-C would, once so many tasks have ended. What confirms a finding still runs."""
    wait, ended = Pool.next, count()

    def limited(pool):
        if not pool._grace and next(ended) >= tasks:
            stops.append(tasks)
            raise Interrupted
        return wait(pool)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Pool, "next", limited)
        yield
