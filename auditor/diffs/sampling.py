"""Random profiles, on which most differences show. No proof rests on them."""

import math
import time
from random import Random

from auditor.diffs.comparison import Differing, difference_on
from auditor.model.calls import Call, Rankings
from auditor.model.shares import Number
from auditor.runtime.rule import Rule
from auditor.search.runs import InputMode
from auditor.search.tuning import TUNING
from auditor.search.walk import WHOLE_TREE, Part

_CALLS_FOR_THE_TREE, _CALLS_FOR_A_PART, _CALLS_FOR_A_SMALL_PART = 500, 50, 5
_RUNS_FOR_LOTTERIES = 5_000
_MOST_LOTTERIES = 50


def random_mismatch(old: Rule, new: Rule, mode: InputMode, part: Part) -> Call | None:
    """A walk stays in one corner of a large tree, so each part also looks at the others."""
    if not TUNING.tries_random_inputs:
        return None
    count = _CALLS_FOR_A_PART if part.share * 1000 > WHOLE_TREE else _CALLS_FOR_A_SMALL_PART
    if part == Part():
        count = _CALLS_FOR_THE_TREE
    stream, seeds = Random(str(part.start)), mode.seeds if mode.sampled else count
    calls = [Call(old.market.random_profile(stream), (), number % seeds) for number in range(count)]
    calls = [call for call in calls if old.takes(call.profile) and new.takes(call.profile)]
    outcomes = [old.call(call) for call in calls]
    return next((c for c, was in zip(calls, outcomes, strict=True) if new.call(c) != was), None)


def random_difference(
    old: Rule,
    new: Rule,
    first: Rankings | None = None,
    margin: Number = 0,
    seconds: float = math.inf,
) -> Differing | None:
    """Most changes show on the profile where the runs parted, or on a few random ones."""
    stream = Random("lotteries")
    last, end = old.calls + new.calls + _RUNS_FOR_LOTTERIES, time.monotonic() + seconds
    for number in range(_MOST_LOTTERIES if TUNING.tries_random_inputs else 1):
        profile = new.market.random_profile(stream) if number or first is None else first
        found = difference_on(old, new, profile, margin)
        if found or old.calls + new.calls > last or time.monotonic() > end:
            break
    return found
