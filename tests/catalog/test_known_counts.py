"""`check --count` gives the counts of failing profiles that two separate programs found."""

import pytest
from support import textbook
from support.known_counts import KNOWN, marks_for

import auditor
from auditor import mechanisms

COUNTS = [
    pytest.param(known, asked, failing, marks=marks_for(known), id=f"{known}-{asked or 'truthful'}")
    for known in KNOWN
    for asked, failing in known.counts
]


@pytest.mark.parametrize(("known", "asked", "failing"), COUNTS)
def test_known_count(known, asked, failing):
    problem, n, k, reports, params = (*known.market, None, None)[:5]
    options = {"property" if key == "claim" else key: value for key, value in asked.items()}
    if known.rule in mechanisms.__all__:
        rule = known.rule
    else:
        rule, options["problem"] = getattr(textbook, known.rule), problem
    options |= {"reports": reports, "params": params, "timeout": 600, "jobs": 1}
    [result] = auditor.check(rule, n, k, count=True, **options).results
    assert (result.failing, result.profiles) == (failing, known.profiles)
    assert result.verdict == ("refuted" if failing else "proved")
