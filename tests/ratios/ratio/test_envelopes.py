"""The envelope is a true bound, and the one that its definition gives."""

from fractions import Fraction

import pytest

import auditor
from auditor.model.weights import Model
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio import search
from auditor.ratios.ratio.cases import Planner
from auditor.ratios.ratio.envelopes import envelope_share
from auditor.ratios.ratio.growth import assembled, grow
from auditor.ratios.ratio.regions import roots
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.search.runs import InputMode, RunTree
from auditor.search.walk import Part


def envelope(name, n, k=None, metric=True, symmetry=True):
    [rule] = rules_for(resolve(name), n, k)
    edges = NumberedEdges(rule.market, Model(metric=metric))
    grown = grow(RunTree(rule, InputMode()), edges, Part())
    plan = Planner(edges, grown.diagram).exact(assembled(grown.diagram, grown.pieces))
    if not symmetry:
        plan.cases[:] = [case._replace(classes=()) for case in plan.cases]
    every = [(root.case, root.optimum) for root in roots(plan)]
    return 1 / envelope_share(edges, plan, every, Fraction(0), Fraction(1))


@pytest.mark.parametrize(
    ("name", "n", "k", "metric", "worst"),
    [
        ("dictator_tour", 4, None, True, "6/5"),
        ("dictator_tour", 4, None, False, "3/2"),
        ("random_serial_dictatorship", 5, 1, True, "10/7"),
        ("random_serial_dictatorship", 5, 2, True, "25/19"),
        ("random_dictator", 3, 3, True, "9/5"),
        ("greedy_random_mix", 4, 2, True, "42/29"),
    ],
)
def test_it_is_above_the_worst_ratio_and_symmetry_changes_nothing(name, n, k, metric, worst):
    bound = envelope(name, n, k, metric)
    assert Fraction(worst) <= bound <= 3
    assert float(bound) == pytest.approx(envelope(name, n, k, metric, symmetry=False), rel=1e-4)


def test_it_proves_a_claim_that_branching_is_far_from(monkeypatch):
    """A separate program in floats gives 1.44619 for this envelope."""
    monkeypatch.setattr(search, "_QUICK", 0)
    monkeypatch.setattr(search, "_MOST_FURTHER_SEARCHES", 0)
    assert auditor.ratio("dictator_tour", 6, claim="1.447").verdict == "proved"
