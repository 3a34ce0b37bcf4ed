"""The catalog's worst ratios. Most come from a separate implementation."""

import math
from fractions import Fraction

import pytest

import auditor

BILLIONTH = Fraction(1, 10**9)


def ratio(name, n, k=None, **options):
    [result] = auditor.ratio(name, n, k, timeout=240, **options).results
    return result


@pytest.mark.parametrize(
    ("name", "n", "k", "value"),
    [
        ("greedy_matching", 4, 1, "2"),
        ("greedy_matching", 4, 2, "2"),
        pytest.param("greedy_matching", 6, 3, "2", marks=pytest.mark.soak),
        ("serial_dictatorship", 4, 2, "3"),
        ("serial_dictatorship", 6, 3, "3"),
        ("random_matching", 4, 2, "3/2"),
        ("random_matching", 6, 3, "5/3"),
        ("random_matching", 6, 1, "3"),
        ("greedy_random_mix", 4, 2, "42/29"),
        pytest.param("greedy_random_mix", 6, 3, "3/2", marks=pytest.mark.soak),
        ("random_serial_dictatorship", 4, 2, "4/3"),
        ("random_serial_dictatorship", 5, 1, "10/7"),
        ("random_serial_dictatorship", 5, 2, "25/19"),
        pytest.param("greedy_random_split", 6, 3, "8/5", marks=pytest.mark.soak),
        pytest.param("hybrid_subgraph", 4, 2, "2", marks=pytest.mark.soak),
        ("random_subgraph", 6, 3, "2"),
        ("greedy_subgraph", 5, 4, "9/7"),
        ("random_clustering", 6, 2, "10/7"),
        ("dictator_tour", 4, None, "6/5"),
        ("greedy_tour", 4, None, "4/3"),
    ],
)
def test_the_worst_ratio_is_exact(name, n, k, value):
    result = ratio(name, n, k)
    assert (result.verdict, result.attained) == ("proved", True)
    assert result.at_least == result.at_most == result._evidence.ratio == Fraction(value)
    assert max(result._evidence.weights.values()) <= 10


@pytest.mark.parametrize(
    ("name", "n", "k", "value"),
    [
        pytest.param("random_serial_dictatorship", 6, 3, "48/35", marks=pytest.mark.soak),
        ("hybrid_subgraph", 6, 2, "24/11"),
        ("dictator_tour", 5, None, "40/33"),
    ],
)
def test_the_known_lower_bounds_are_reached(name, n, k, value):
    result = ratio(name, n, k, claim=Fraction(value) - BILLIONTH)
    assert result.verdict == "refuted"
    assert result.at_least == result._evidence.ratio >= Fraction(value)


@pytest.mark.parametrize(
    ("name", "k", "value"),
    [("serial_dictatorship", 2, math.inf), ("dictator_tour", None, Fraction(3, 2))],
)
def test_without_the_metric(name, k, value):
    result = ratio(name, 4, k, metric=False)
    assert (result.verdict, result.attained) == ("proved", True)
    assert result.at_least == result.at_most == result._evidence.ratio == value


@pytest.mark.parametrize(
    ("name", "n", "k", "claim"),
    [
        ("random_serial_dictatorship", 6, 3, 2),
        pytest.param("hybrid_subgraph", 8, 4, 6, marks=pytest.mark.soak),
        ("dictator_subgraph", 6, 4, 4),
        ("dictator_tour", 6, None, 2),
    ],
)
def test_the_declared_bounds_hold(name, n, k, claim):
    result = ratio(name, n, k, claim="declared")
    assert (result.verdict, result.at_most, result._evidence) == ("proved", claim, None)


@pytest.mark.parametrize("ties", [True, False])
@pytest.mark.parametrize(
    ("name", "n", "k", "value"),
    [("greedy_random_mix", 4, 2, "42/29"), ("random_serial_dictatorship", 5, 2, "25/19")],
)
def test_a_billionth_decides(name, n, k, value, ties):
    assert ratio(name, n, k, claim=value, ties=ties).verdict == "proved"
    refuted = ratio(name, n, k, claim=Fraction(value) - BILLIONTH, ties=ties)
    assert refuted.verdict == "refuted"
    assert Fraction(value) - BILLIONTH < refuted.at_least <= Fraction(value)
    assert ties or not refuted._evidence.model.ties


@pytest.mark.parametrize(
    ("name", "n", "k", "claim"),
    [
        ("greedy_matching", 12, 6, "1.99"),
        ("serial_dictatorship", 16, 8, "1.9"),
        ("random_serial_dictatorship", 8, 4, "1.35"),
        ("greedy_tour", 12, None, "1.5"),
        ("greedy_clustering", 12, 3, "1.5"),
        ("deferred_acceptance", 12, None, "1.9"),
        ("borda", 9, 4, "2"),
    ],
)
def test_false_claims_fail_at_sizes_that_cannot_be_proved(name, n, k, claim):
    result = ratio(name, n, k, claim=claim)
    assert result.verdict == "refuted"
    assert result.runs < 100_000
