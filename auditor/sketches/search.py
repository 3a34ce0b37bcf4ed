"""The search for a completion. Effort is counted in steps, so it ends alike on every machine."""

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
from auditor.sketches.facts import HONEST, METRIC, NO_TIES, Sketch
from auditor.sketches.sampling import guesses
from auditor.sketches.suspect import Suspect
from auditor.solvers.weight_query import Lead, WeightQuery

# Each possible liar gets this many steps of its sweep in turn, and then this many guesses.
_SWEPT, _GUESSED = 200, 50
_STEPS_TO_CONVINCE = 3_000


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

    def suspects(self, sketch: Sketch) -> Iterator[Suspect]:
        """The agents who could be the liar, as far as that is known without a run."""
        seed, model, pinned = sketch.single("seed"), sketch.model, sketch.stated("weight")
        if seed not in self._trees:
            self._trees[seed] = RunTree(self._rule, self._mode, seed=seed)
        pairer = LeafPairs(self._trees[seed], model, pinned)
        loose = WeightQuery(sketch.market, replace(model, ties=True), pinned)
        return filter(
            Suspect.is_coherent, (Suspect(sketch, pairer, loose, a) for a in sketch.liars)
        )

    def search(self, sketch: Sketch, steps: float = math.inf) -> Found:
        if steps <= 0:
            return Found(None, False)
        limit = self.steps + steps
        turns = [(suspect.sweep(), guesses(suspect)) for suspect in self.suspects(sketch)]
        while turns and self.steps < limit:
            sweep, guessing = turns.pop(0)
            found = self._advance(sweep, _SWEPT)
            if not found.settled:
                found = self._advance(guessing, _GUESSED)
                turns.append((sweep, guessing))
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
