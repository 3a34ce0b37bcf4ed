"""Cutting a sketch that has no completion down to the facts that conflict."""

from collections.abc import Iterator
from typing import NamedTuple

from auditor.sketches.facts import Fact, Sketch
from auditor.sketches.search import Completer

# A sketch with fewer facts has more cases, so each fact gets a small search before any gets more.
_STEPS_FOR_A_FACT = (2_000, 20_000, 200_000)
# A step costs about the square of the number of agents.
_EFFORT = 10_000_000


class Conflict(NamedTuple):
    """Facts that no manipulation fits."""

    facts: tuple[Fact, ...]
    #: Whether they rule one out for every mechanism.
    absolute: bool = False
    #: Whether each was shown to be needed.
    minimal: bool = False


def conflicts(completer: Completer, sketch: Sketch) -> Iterator[Conflict]:
    """Ever smaller conflicts in a sketch that is known to have no completion.

    Taking a fact away loses no completion. So a fact that is needed once stays needed as others
    go, and one settled search for each fact leaves a minimal set.
    """

    def absurd(sketch: Sketch) -> bool:
        return next(completer.suspects(sketch), None) is None

    absolute = absurd(sketch)
    yield Conflict(sketch.facts, absolute)
    if absolute:
        # The model's assumptions go first, as a conflict that needs none of them is plainer.
        for fact in reversed(sketch.facts):
            if absurd(sketch.without(fact)):
                sketch = sketch.without(fact)
                yield Conflict(sketch.facts, absolute)
        yield Conflict(sketch.facts, absolute, minimal=True)
        return
    doubtful, limit = list(sketch.facts), completer.steps + _EFFORT // sketch.market.n**2
    for steps in _STEPS_FOR_A_FACT:
        for fact in doubtful.copy():
            found = completer.search(sketch.without(fact), min(steps, limit - completer.steps))
            if found.settled:
                doubtful.remove(fact)
            if found.settled and found.lead is None:
                sketch = sketch.without(fact)
                yield Conflict(sketch.facts)
    yield Conflict(sketch.facts, minimal=not doubtful)
