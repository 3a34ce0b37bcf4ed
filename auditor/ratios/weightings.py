"""Weights that are drawn against a rule. A few of them show that no rule does better."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from auditor.model.calls import Outcome, Rankings
from auditor.model.exact import to_json
from auditor.model.names import Names
from auditor.model.weights import Weights
from auditor.ratios.edges import NumberedEdges

#: A chance, and the profile and whole weights that are drawn with it.
Threat = tuple[Fraction, Rankings, tuple[int, ...]]


@dataclass(frozen=True)
class Weighting:
    """Weights that fit `rankings`, and the chance with which the adversary picks them."""

    chance: Fraction
    rankings: Rankings
    weights: Weights
    #: Against a rule without draws, the outcome that they answer. Their chance is then 1.
    outcome: Outcome = None

    def in_names(self, names: Names) -> dict[str, Any]:
        nodes, rows = names.nodes, dict[str, dict[str, int | str]]()
        for (a, b), weight in self.weights.items():
            rows.setdefault(nodes[a], {})[nodes[b]] = to_json(weight)
        rankings = named_rankings(names, self.rankings)
        return {"chance": to_json(self.chance), "rankings": rankings, "weights": rows}


def named_rankings(names: Names, profile: Rankings) -> dict[str, list[str]]:
    named = ([names.options[option] for option in ranking] for ranking in profile)
    return dict(zip(names.agents, named, strict=True))


def weightings_of(edges: NumberedEdges, threats: Sequence[Threat]) -> tuple[Weighting, ...]:
    """Where weights are scaled to add up to 1, their chances make up for it."""
    total = sum(chance * edges.unit(weights) for chance, _, weights in threats)
    return tuple(
        Weighting(chance * edges.unit(weights) / total, rankings, edges.named(weights))
        for chance, rankings, weights in threats
    )
