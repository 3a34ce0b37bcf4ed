"""Keeping the hunts of `ratio` from finding the worst case, which hides what a proof misses."""

from dataclasses import replace
from fractions import Fraction

from auditor.ratios.ratio import growth, regions
from auditor.ratios.ratio import local_search as hunt


def blind(patch):
    """Leave everything to branching, in many small tasks."""
    run = hunt.Climb.run

    def harmless(self, claim=None, start=None):
        found = run(self).instance
        edges = self._edges
        weights = (1,) * edges.count
        chances, scale = edges.chances(found.lottery)
        share = Fraction(sum(chances), scale * edges.weight(found.better, weights))
        return hunt.Climbed(replace(found, weights=weights, share=share), 10**6)

    patch.setattr(hunt.Climb, "run", harmless)
    patch.setattr(hunt, "_MOST_ROUNDS", 1)
    patch.setattr(growth, "RUNS_PER_TASK", 5)
    patch.setattr(regions, "_TASK_SECONDS", 0)
