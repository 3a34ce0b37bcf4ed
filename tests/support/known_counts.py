"""Counts of failing profiles, each found by two separate programs before the reference existed."""

from typing import NamedTuple

import pytest

from auditor.reference.market import Market
from auditor.reference.properties import failing
from auditor.reference.table import Table
from support import textbook

PAIRS = {"coalition": 2}
MEAN = {"notion": "expectation"}
SCHOOL_QUESTIONS = [{}, PAIRS, *({"claim": name} for name in ("stable", "efficient", "non-bossy"))]


class Known(NamedTuple):
    rule: str
    market: tuple
    profiles: int
    #: Each question, with the number of profiles on which it fails.
    counts: list
    returns: str = "outcome"

    def __str__(self):
        return "-".join(map(str, (self.rule, *self.market[1:4])))

    def recounted(self):
        table = Table(getattr(textbook, self.rule), Market(*self.market), self.returns)
        counts = [(asked, len(list(failing(table, **asked)))) for asked, _ in self.counts]
        return self._replace(profiles=len(table.profiles), counts=counts)


def marks_for(known, slow=()):
    return [pytest.mark.soak] * (known.profiles > 3000 or str(known) in slow)


def _school(rule, size, profiles, *counts):
    asked = list(zip(SCHOOL_QUESTIONS, counts, strict=True))
    return Known(rule, ("school-choice", *size), profiles, asked)


KNOWN = [
    _school("student_proposing", (2, 2, "short", {"seats": 1}), 100, 0, 0, 0, 0, 0),
    _school("school_proposing", (2, 2, "short", {"seats": 1}), 100, 2, 2, 0, 2, 0),
    _school("student_proposing", (3, 2), 18_000, 0, 0, 0, 72, 114),
    _school("school_proposing", (3, 2), 18_000, 270, 270, 0, 342, 0),
    _school("immediate_acceptance", (3, 2), 18_000, 576, 576, 432, 0, 0),
    _school("school_trading_cycles", (3, 2), 18_000, 0, 0, 432, 0, 0),
    _school("student_proposing", (3, 2, "strict"), 1152, 0, 0, 0, 36, 0),
    _school("immediate_acceptance", (3, 2, "strict"), 1152, 180, 180, 108, 0, 0),
    Known("deferred_acceptance", ("two-sided", 4, 2, "short"), 625, [({}, 2), ({"liars": "first"}, 0)]),
    Known("deferred_acceptance", ("two-sided", 5, 3), 288, [({}, 12)]),
    Known("deferred_acceptance", ("two-sided", 5, 2), 288, [({}, 0)]),
    Known("probabilistic_serial", ("assignment", 3, 3), 216, [({}, 54), ({"notion": "weak"}, 0), ({"claim": "envy-free"}, 0), ({"claim": "efficient"}, 0)], "chances"),
    Known("random_priority", ("assignment", 3, 3), 216, [(MEAN, 0), (MEAN | {"claim": "envy-free"}, 72), (MEAN | PAIRS, 42), (MEAN | {"claim": "efficient"}, 0)]),
    Known("round_robin", ("allocation", 2, 2), 4, [({}, 0)]),
    Known("round_robin", ("allocation", 2, 3), 36, [({}, 6)]),
    Known("round_robin", ("allocation", 3, 4), 13_824, [({}, 3456)]),
    Known("take_turns", ("allocation", 2, 2, "short"), 25, [({"claim": "ef1"}, 5)]),
    Known("take_turns", ("allocation", 2, 3, "short"), 256, [({"claim": "ef1"}, 0)]),
    Known("most_approved", ("committee", 3, 3, "approval"), 512, [({}, 0)]),
    Known("proportional_approval", ("committee", 2, 4, "approval"), 256, [({}, 14)]),
    Known("proportional_approval", ("committee", 3, 3, "approval"), 512, [({}, 48)]),
    Known("proportional_approval", ("committee", 4, 3, "approval"), 4096, [({}, 570)]),
    Known("range_voting", ("voting", 2, 3, "scores"), 729, [({}, 162)]),
    Known("range_voting", ("voting", 3, 3, "scores"), 19_683, [({}, 5667)]),
    Known("median_peak", ("voting", 3, 3, "single-peaked"), 64, [({}, 0), (PAIRS, 0)]),
    Known("median_peak", ("voting", 3, 3, "strict"), 216, [({}, 36)]),
    Known("top_cycle", ("voting", 3, 3), 216, [({"sets": "uniform"}, 48), ({"sets": "kelly"}, 0), ({"sets": "optimist"}, 36), ({"sets": "pessimist"}, 12)], "set"),
    Known("first_free_of_tiers", ("assignment", 3, 3, "tied"), 2197, [({}, 0), ({"claim": "efficient"}, 437)]),
    Known("borda", ("voting", 2, 3), 36, [({}, 14)]),
]  # fmt: skip
