"""The best ratio of a truthful rule that makes no draws."""

import itertools
from fractions import Fraction

import pytest

import auditor


def best(problem, n, **options):
    options = {"truthful": True, "deterministic": True, "timeout": 240, **options}
    [result] = auditor.bound(problem, n=n, **options).results
    assert result.verdict == "proved", result.reason
    return result


@pytest.mark.parametrize(
    ("n", "plain", "truthful"),
    [(3, 1, 2), pytest.param(4, Fraction(3, 2), 2, marks=pytest.mark.soak)],
)
def test_what_truthfulness_costs_a_matching(n, plain, truthful):
    assert (best("matching", n, truthful=False).at_most, best("matching", n).at_most) == (
        plain,
        truthful,
    )


@pytest.mark.parametrize("measure", ["welfare", "cost", "unit-sum"])
def test_the_rule_reaches_the_bound_and_no_simple_truthful_one_does_better(measure):
    result = best("voting", 2, measure=measure)

    def ratio(rule):
        [own] = auditor.ratio(rule, 2, problem="voting", measure=measure, jobs=1).results
        return own.at_most

    def found(prefs):
        [winner] = result.lotteries[tuple(map(tuple, prefs))]
        return winner

    assert auditor.check(found, 2, problem="voting", jobs=1)
    assert ratio(found) == result.at_least == ratio(lambda prefs: prefs[0][0])


def test_on_two_candidates_it_is_the_least_ratio_of_all_truthful_rules():
    """A truthful rule is then monotone in the set of those who prefer candidate 1."""
    profiles, ratios = list(itertools.product((0, 1), repeat=2)), []
    for winners in itertools.product((0, 1), repeat=4):
        table = dict(zip(profiles, winners, strict=True))
        if all(
            table[p] <= table[q]
            for p in profiles
            for q in profiles
            if p[0] <= q[0] and p[1] <= q[1]
        ):
            rule = lambda prefs, table=table: table[prefs[0][0], prefs[1][0]]  # noqa: E731
            ratios.append(auditor.ratio(rule, 2, 2, problem="voting", jobs=1).results[0].at_most)
    assert best("voting", 2, k=2).at_most == min(ratios)
