import os

import pytest

from auditor import UsageError
from auditor.testing import assert_property, assert_ratio, assert_truthful


def test_true_claims_pass():
    assert assert_truthful("serial_dictatorship", 4, 2).verdict == "proved"
    assert assert_ratio("greedy_matching", 4, 2).verdict == "proved"
    assert assert_truthful("greedy_matching", 4, 2, others="truthful", ties=False)


def test_failures_read_like_the_command_line(project):
    for assertion, options, command in (
        (assert_truthful, {}, ["check"]),
        (assert_ratio, {"claim": "3/2"}, ["ratio", "--claim", "3/2"]),
    ):
        with pytest.raises(AssertionError) as failure:
            assertion("greedy_matching", 4, 1, out="counterexamples", **options)
        done = project.run(*command, "greedy_matching", "-n", 4, "-k", 1)
        assert f"{failure.value}\n" == done.stdout


def test_a_local_function_fails_with_its_verdict_first_and_writes_nothing(project):
    def second_choice(prefs):
        return prefs[0][len(prefs) > 2]

    with pytest.raises(AssertionError, match=r"^refuted .*second_choice .*\(3 agents"):
        assert_truthful(second_choice, problem="voting")
    with pytest.raises(AssertionError, match=r"^fault "):
        assert_truthful(lambda prefs: 9, problem="voting", expect="unrefuted")
    assert not os.listdir()


def test_undecided_passes_only_if_allowed():
    with pytest.raises(AssertionError, match=r"^undecided "):
        assert_truthful("serial_dictatorship", 4, 2, timeout=1e-6)
    # No search was made, so nothing could have been refuted.
    with pytest.raises(AssertionError, match=r"^undecided "):
        assert_truthful("serial_dictatorship", 4, 2, timeout=1e-6, expect="unrefuted")

    def inexact(prefs):
        return {0: 0.5**0.5, 1: 1 - 0.5**0.5}

    options = {"problem": "voting", "returns": "lottery", "expect": "unrefuted"}
    assert assert_truthful(inexact, 2, **options).verdict == "undecided"


def test_a_mistake_is_not_a_pass():
    with pytest.raises(UsageError, match="declares no ratio"):
        assert_ratio("serial_dictatorship", 4, 2)
    with pytest.raises(UsageError, match="needs a claim"):
        assert_ratio("serial_dictatorship", 4, 2, claim=None)
    with pytest.raises(UsageError, match="expect"):
        assert_truthful("serial_dictatorship", 4, 2, expect="refuted")
    with pytest.raises(TypeError, match="tie"):
        assert_truthful("serial_dictatorship", 4, 2, tie=False)


def test_a_property_is_asserted_by_name_or_as_a_function():
    assert assert_property("student_proposing", "stable", 2, params={"seats": 1})
    with pytest.raises(AssertionError, match=r"(?s)^refuted .* is not stable.*blocking pair"):
        assert_property("immediate_acceptance", "stable", 3, params={"seats": 1})
    assert_property("borda", lambda prefs, outcome: any(p[-1] != outcome for p in prefs), 2)
    with pytest.raises(AssertionError, match="does not satisfy"):
        assert_property("borda", lambda prefs, outcome: outcome == prefs[0][0], 2)


def test_liars_coalitions_and_reports_reach_the_question():
    assert_truthful("deferred_acceptance", 4, reports="short", liars="first")
    with pytest.raises(AssertionError, match="lists"):
        assert_truthful("deferred_acceptance", 4, reports="short")
    with pytest.raises(AssertionError, match="act together"):
        assert_truthful("random_priority", 3, notion="expectation", coalition=2)
