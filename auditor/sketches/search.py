"""The search for a completion or, if there is none, for the facts that conflict.

Effort is counted in steps, so it ends alike on every machine.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from auditor.engines.one_liar.pairing import LeafPairs
from auditor.engines.one_liar.witness import manipulation, witness
from auditor.evidence.kinds import Manipulation
from auditor.model.errors import Undecided
from auditor.runtime.rule import Rule
from auditor.search.runs import InputMode, RunTree
from auditor.sketches.facts import HONEST, METRIC, NO_TIES, Fact, Sketch
from auditor.sketches.possible_liar import PossibleLiar
from auditor.sketches.sampling import random_leads
from auditor.solvers.weight_query import Lead, WeightQuery

# Each possible liar gets this many steps of its sweep in turn, and then this many random ones.
_SWEPT, _SAMPLED = 200, 50
_STEPS_TO_CONVINCE = 3_000

# A sketch with fewer facts has more cases, so each fact gets a small search before any gets more.
_STEPS_FOR_A_FACT = (2_000, 20_000, 200_000)
# A step costs about the square of the number of agents.
_EFFORT = 10_000_000


class Found(NamedTuple):
    lead: Lead | None
    #: Whether there is a lead or every case was tried.
    settled: bool


class Completer:
    """Completes sketches of one rule, and keeps its tree between them. Use it in a worker."""

    def __init__(self, rule: Rule, mode: InputMode) -> None:
        self._rule = rule
        self._mode = mode
        self._trees: dict[int | None, RunTree] = {}
        self.steps = 0

    def usable(self, sketch: Sketch) -> Sketch:
        """The sketch with at most one of its draws and its seed: the one that the rule reads."""
        drawn = {fact.kind: fact for fact in sketch.facts if fact.kind in ("draws", "seed")}
        if "draws" not in drawn:
            return sketch
        if self._rule.takes_rng and not self._mode.sampled:
            return sketch.without(drawn["seed"]) if "seed" in drawn else sketch
        if self._rule.takes_rng and "seed" not in drawn:
            raise Undecided(f'state a "seed", not "draws": {self._mode.sampled}')
        return sketch.without(drawn["draws"])

    def possible_liars(self, sketch: Sketch) -> Iterator[PossibleLiar]:
        """The agents who could be the liar, as far as that is known without a run."""
        seed, model, pinned = sketch.single("seed"), sketch.model, sketch.stated("weight")
        if seed not in self._trees:
            self._trees[seed] = RunTree(self._rule, self._mode, seed=seed)
        pairer = LeafPairs(self._trees[seed], model, pinned)
        loose = WeightQuery(sketch.market, replace(model, ties=True), pinned)
        return filter(
            PossibleLiar.is_coherent, (PossibleLiar(sketch, pairer, loose, a) for a in sketch.liars)
        )

    def search(self, sketch: Sketch, steps: float = math.inf) -> Found:
        if steps <= 0:
            return Found(None, False)
        limit = self.steps + steps
        turns = [
            (possible.sweep(), random_leads(possible)) for possible in self.possible_liars(sketch)
        ]
        while turns and self.steps < limit:
            sweep, sampling = turns.pop(0)
            found = self._advance(sweep, _SWEPT)
            if not found.settled:
                found = self._advance(sampling, _SAMPLED)
                turns.append((sweep, sampling))
            if found.lead:
                return found
        return Found(None, not turns)

    def _advance(self, tries: Iterator[Lead | None], count: int) -> Found:
        for taken, lead in enumerate(tries, 1):
            self.steps += 1
            if lead or taken == count:
                return Found(lead, lead is not None)
        return Found(None, True)

    def completed(self, sketch: Sketch, lead: Lead) -> Manipulation:
        """The counterexample for `lead`, or for a more convincing one if that is quickly found."""
        rule, pinned, start = self._rule, sketch.stated("weight"), sketch.single("lie", ())
        for assumed in ([HONEST, METRIC, NO_TIES], [HONEST, METRIC]):
            narrower = sketch.assuming(assumed)
            if WeightQuery(sketch.market, narrower.model, pinned).pays(lead):
                break
            if better := self.search(narrower, _STEPS_TO_CONVINCE).lead:
                lead = better
                break
        example = witness(rule, lead, sketch.model, sketch.names, pinned, start)
        if not sketch.outcomes("lying") and "lying" not in sketch.stated("utility"):
            return example
        # The witness moved the lie towards the truth, which may have changed what it gives.
        profile = example.call.profile
        call, lie = replace(lead.call, profile=profile), lead.lie.nearest(profile[lead.liar])
        return manipulation(
            rule, sketch.notion, example.weights, call, lead.liar, lie, sketch.names, lie
        )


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
        return next(completer.possible_liars(sketch), None) is None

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
