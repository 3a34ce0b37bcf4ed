"""Our counts of failing profiles are those of pref_voting's own functions."""

import runpy
from pathlib import Path

import pytest


@pytest.mark.soak
@pytest.mark.parametrize("n", [3, 4, 5])
def test_the_same_number_of_profiles_fail(n):
    pytest.importorskip("pref_voting", reason="it is in the extra `libraries`")
    both = runpy.run_path(str(Path(__file__).with_name("voting_axioms.py")))
    asked = [(method, question) for method in both["METHODS"] for question in both["QUESTIONS"]]
    theirs = {each: both["their_count"](*each, n) for each in asked}
    assert {each: both["our_count"](*each, n) for each in asked} == theirs
    assert any(theirs.values())
