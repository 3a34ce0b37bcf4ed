from fractions import Fraction
from random import Random

import numpy
import pytest

from auditor.model.market import Market
from auditor.model.metric import scaled
from auditor.model.problem import Size
from auditor.model.problems import PROBLEMS
from auditor.model.problems.tour import Tour
from auditor.model.weights import surely, welfare
from auditor.solvers import branching, groupings
from auditor.solvers.optimum import good_outcome, optima

SIZES = [
    *(("matching", n, k) for n, k in [(2, 1), (3, 1), (6, 1), (7, 2), (7, 3), (8, 2), (8, 4)]),
    *(("subgraph", n, k) for n, k in [(2, 2), (5, 5), (7, 2), (9, 4)]),
    *(("clustering", n, k) for n, k in [(4, 2), (6, 3), (8, 2), (9, 3)]),
    *(("tour", n, None) for n in (3, 4, 7)),
    *(("two-sided", n, None) for n in (2, 8)),
    *(("assignment", n, k) for n, k in [(4, 4), (3, 5), (5, 2), (3, 1)]),
    ("voting", 5, 4),
]
WEIGHTS = {
    "zero": lambda stream: 0,
    "tied": lambda stream: stream.randrange(3),
    "spread": lambda stream: Fraction(stream.randrange(1000), stream.choice([1, 3, 10])),
    "equal as floats": lambda stream: 10**35 + stream.randrange(50),
}


def best_outcome(market, weights, seconds):
    *_, last = optima(market, *scaled(weights), seconds)
    return last


def instance(name, n, k, draw, seed=0):
    market, stream = Market(PROBLEMS[name], Size(n, k)), Random(seed)
    return market, {edge: Fraction(draw(stream)) for edge in market.edges}


def brute_force(market, weights):
    return max(welfare(market, weights, surely(outcome)) for outcome in market.outcomes())


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize(("name", "n", "k"), SIZES)
def test_the_optimum_is_that_of_trying_every_outcome(name, n, k, kind):
    for seed in range(1 if kind in ("zero", "equal as floats") else 3):
        market, weights = instance(name, n, k, WEIGHTS[kind], seed)
        best, steps = brute_force(market, weights), list(optima(market, *scaled(weights), 300))
        for step in steps:
            assert market.problem.outcome(step.outcome, market.size) == step.outcome
            assert welfare(market, weights, surely(step.outcome)) == step.at_least
            assert step.at_least <= best <= step.at_most
        assert steps[-1].at_least == steps[-1].at_most


@pytest.mark.parametrize(("name", "k"), [("subgraph", 3), ("clustering", 2), ("tour", None)])
def test_wrong_duals_cost_time_but_not_the_answer(name, k, monkeypatch):
    sound, stream = branching._Relaxation._bound, Random(1)

    def misled(self, duals, *rest):
        return sound(self, duals + [stream.uniform(-0.1, 0.1) for _ in duals], *rest)

    monkeypatch.setattr(branching._Relaxation, "_bound", misled)
    market, weights = instance(name, 6, k, WEIGHTS["spread"])
    found = best_outcome(market, weights, 300)
    assert found.at_least == found.at_most == brute_force(market, weights)


@pytest.mark.parametrize(("n", "k"), [(8, 2), (9, 3)])
def test_clusters_that_are_too_many_to_list(n, k, monkeypatch):
    monkeypatch.setattr(groupings, "_MOST_CLUSTERS", 0)
    for seed in range(5):
        market, weights = instance("clustering", n, k, WEIGHTS["spread"], seed)
        found = best_outcome(market, weights, 300)
        assert found.at_least == found.at_most == brute_force(market, weights)


@pytest.mark.parametrize(("name", "n", "k"), [("tour", 7, None), ("clustering", 8, 2)])
def test_no_cut_excludes_an_outcome(name, n, k):
    market, weights = instance(name, n, k, WEIGHTS["tied"])
    program, stream = (
        groupings.PROGRAMS[market.traits.optimiser(market.size)](market, weights),
        Random(0),
    )
    points = [[stream.choice([0.0, 0.0, 0.5, 1.0]) for _ in market.edges] for _ in range(60)]
    cuts = [cut for point in points for cut in program.cuts(program.square(numpy.array(point)))]
    assert len(cuts) > 20
    for outcome in market.outcomes():
        chosen = {market.edge_number[edge] for edge in market.chosen(outcome)}
        for cut in cuts:
            terms = zip(cut.columns, cut.factors, strict=True)
            assert sum(factor for column, factor in terms if column in chosen) <= cut.bound


def test_without_time_there_is_still_an_outcome_between_bounds():
    market, weights = instance("clustering", 8, 2, WEIGHTS["spread"])
    found = best_outcome(market, weights, 0)
    assert found.at_least <= brute_force(market, weights) < found.at_most


def test_weights_too_long_for_the_matching_solver_give_bounds():
    market, weights = instance("matching", 6, 3, lambda stream: 10**60 + stream.randrange(50))
    found = best_outcome(market, weights, 300)
    assert found.at_least <= brute_force(market, weights) <= found.at_most


def test_a_subclass_is_solved_by_its_own_outcomes():
    class InOrder(Tour):
        def outcomes(self, size):
            return [range(size.n)]

    market = Market(InOrder(), Size(5))
    weights = {(a, b): Fraction((b - a) ** 2) for a, b in market.edges}
    found = best_outcome(market, weights, 300)
    assert (found.outcome, found.at_least, found.at_most) == ((0, 1, 2, 3, 4), 20, 20)


@pytest.mark.parametrize(("name", "n", "k"), SIZES)
def test_a_good_outcome_is_valid_and_has_half_the_best_welfare_here(name, n, k):
    market, weights = instance(name, n, k, lambda stream: stream.randrange(100))
    outcome = good_outcome(market, {edge: int(weight) for edge, weight in weights.items()})
    assert market.problem.outcome(outcome, market.size) == outcome
    assert 2 * welfare(market, weights, surely(outcome)) >= brute_force(market, weights)
