"""Failures that independent random reports hardly ever show."""

import pytest
from benchmarks import rare_failures as rare

import auditor


@pytest.mark.parametrize(
    ("rule", "claim", "n", "k"),
    [
        (rare.star, "condorcet", 5, 3),
        (rare.last_of_a_landslide, "efficient", 20, 3),
        (rare.one_list_for_all, "stable", 6, 4),
    ],
)
def test_blocs_show_it_soon(rule, claim, n, k):
    [result] = auditor.check(rule, n, k, property=claim, engine="sample").results
    assert result.verdict == "refuted" and result.runs < 10_000


@pytest.mark.soak
def test_an_audit_finds_that_star_is_not_condorcet():
    [row] = [row for row in auditor.audit(rare.star).rows if row.title == "condorcet"]
    assert (row.results[-1].n, row.results[-1].verdict) == (5, "refuted")
