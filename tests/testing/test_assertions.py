import os

import pytest

from auditor import UsageError
from auditor.testing import assert_ratio, assert_truthful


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
    assert_truthful("serial_dictatorship", 4, 2, timeout=1e-6, expect="unrefuted")


def test_a_mistake_is_not_a_pass():
    with pytest.raises(UsageError, match="declares no ratio"):
        assert_ratio("serial_dictatorship", 4, 2)
    with pytest.raises(UsageError, match="needs a claim"):
        assert_ratio("serial_dictatorship", 4, 2, claim=None)
    with pytest.raises(UsageError, match="expect"):
        assert_truthful("serial_dictatorship", 4, 2, expect="refuted")
    with pytest.raises(TypeError, match="tie"):
        assert_truthful("serial_dictatorship", 4, 2, tie=False)
