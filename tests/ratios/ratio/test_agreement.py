"""The search must find what Z3 finds profile by profile, also when its hunts find nothing."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import generated

import auditor
from auditor.search.tuning import tuned
from auditor.solvers import cones


def worst(rule, n, k=None, **options):
    [result] = auditor.ratio(rule, n, k, timeout=240, **options).results
    assert result.verdict == "proved", result.reason
    assert result.at_least == result.at_most
    assert (result._evidence.ratio == result.at_least) == result.attained
    return result.at_most, result.attained


def agreed(rule, n, k=None, **options):
    expected = worst(rule, n, k, engine="exhaustive", **options)
    assert worst(rule, n, k, **options) == expected
    with tuned(tries_random_inputs=False, task_size=5):
        assert worst(rule, n, k, **options) == expected
    return expected


@pytest.mark.soak
@pytest.mark.parametrize("problem", generated.BODIES)
def test_engines_agree(problem):
    complete = problem in ("matching", "subgraph", "clustering", "tour")

    @settings(max_examples=2 if complete else 4)
    @given(generated.mechanisms(problem), st.booleans(), st.sampled_from([True, True, False]))
    def agree(case, ties, metric):
        agreed(case.function(), case.n, case.k, problem=problem, ties=ties, metric=metric)

    agree()


@pytest.mark.soak
@pytest.mark.parametrize(
    ("name", "n", "k"),
    [("greedy_matching", 3, 1), ("greedy_subgraph", 3, 2), ("deferred_acceptance", 4, None), ("random_priority", 2, 3), ("borda", 2, 3)],
)  # fmt: skip
def test_engines_agree_on_small_rules(name, n, k):
    assert agreed(name, n, k)[0] >= agreed(name, n, k, ties=False)[0]


@pytest.mark.parametrize("favoured", [0, 2])
@pytest.mark.parametrize("ties", [True, False])
def test_a_rule_that_favours_one_agent_is_not_taken_for_symmetric(favoured, ties):
    def rule(prefs, rng):
        odds = [1001 if agent == favoured else 1000 for agent in range(len(prefs))]
        [first] = rng.choices(range(len(prefs)), odds)
        return [(first, prefs[first][0])]

    def fair(prefs, rng):
        first = rng.randrange(len(prefs))
        return [(first, prefs[first][0])]

    value, _ = agreed(rule, 3, problem="matching", ties=ties)
    assert value > worst(fair, 3, problem="matching", ties=ties)[0]


def test_one_odd_run_breaks_the_symmetry():
    def rule(prefs, rng):
        first = rng.randrange(4)
        pair = {first, 1 if (first, prefs[first][0]) == (3, 2) else prefs[first][0]}
        return [tuple(pair), tuple(set(range(4)) - pair)]

    assert agreed(rule, 4, problem="matching")[0] > Fraction(4, 3)


class Ring(auditor.Problem):
    """Agents sit in a ring and rank their two neighbours. No swap of two of them is a symmetry."""

    name = "ring"

    def options(self, agent, size):
        return [(agent - 1) % size.n, (agent + 1) % size.n]

    def outcome(self, returned, size):
        a, b = sorted(returned)
        if b not in self.options(a, size):
            raise ValueError("they are not neighbours")
        return a, b

    def edges(self, outcome, size):
        return [outcome]

    def outcomes(self, size):
        return [(a, (a + 1) % size.n) for a in range(size.n)]


class Guests(auditor.Problem):
    """All rank all, but only pairs without agent 0 may be chosen: its edges are like no other."""

    name = "guests"

    def outcome(self, returned, size):
        if 0 in returned or len(set(returned)) != 2:
            raise ValueError("it is not a pair of guests")
        return tuple(sorted(returned))

    def edges(self, outcome, size):
        return [outcome]

    def outcomes(self, size):
        return [(a, b) for b in range(size.n) for a in range(1, b)]


@pytest.mark.parametrize("ties", [True, False])
@pytest.mark.parametrize("metric", [True, False])
@pytest.mark.soak
def test_a_problem_on_another_graph(ties, metric):
    def rule(prefs, rng):
        first = rng.randrange(len(prefs))
        return first, prefs[first][0]

    assert agreed(rule, 5, problem=Ring(), ties=ties, metric=metric)[0] > 1


def test_a_problem_whose_outcomes_set_one_agent_apart():
    def rule(prefs):
        guest = prefs[0][0]
        return guest, prefs[guest].top(range(1, len(prefs)))

    assert agreed(rule, 4, problem=Guests())[0] == 2


def test_a_worst_ratio_can_be_reached_without_ties():
    def rule(prefs, rng, k):
        return rng.choice(prefs)[0] if rng.random() < 1 / 2 else rng.randrange(k)

    def nobody(prefs):
        return []

    assert agreed(rule, 2, 2, problem="voting", ties=False, metric=False) == (Fraction(2), False)
    assert agreed(nobody, 3, problem="matching", ties=False) == (float("inf"), True)


def test_chances_too_fine_for_floats_are_still_exact():
    def rule(prefs, rng):
        first = 0 if rng.random() < Fraction(10**30 + 1, 3 * 10**30) else rng.randrange(1, 3)
        return [(first, prefs[first][0])]

    assert agreed(rule, 3, problem="matching")[0].denominator > 10**20


def test_wrong_floats_cost_time_and_nothing_else(monkeypatch, tune):
    solve = cones.Cone.solve

    def misled(self, cost, scale):
        solve(self, [term + scale * (v % 2) for v, term in enumerate(cost)], scale)
        self._cost = cost

    tune(tries_random_inputs=False, task_size=5)
    monkeypatch.setattr(cones.Cone, "solve", misled)
    assert worst("random_serial_dictatorship", 4, 2) == (Fraction(4, 3), True)
