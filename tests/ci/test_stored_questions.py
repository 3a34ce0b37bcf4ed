"""A stored file decides a check only if it fits all of its question."""

import pytest

BOSTON = {"mechanism": "immediate_acceptance", "n": 3, "k": 2}
SIDES = {"mechanism": "deferred_acceptance", "n": 4, "reports": "short"}
SETS = {"mechanism": "top_cycle", "n": 3}
PAIRS = {"mechanism": "random_priority", "n": 3, "notion": "expectation", "coalition": 2}
EATING = {"mechanism": "probabilistic_serial", "n": 3}


@pytest.mark.parametrize(
    ("failing", "change"),
    [
        (BOSTON | {"claim": "stable"}, {"claim": "efficient"}),
        (SIDES, {"reports": "strict"}),
        (SIDES, {"liars": "first"}),
        (SETS, {"sets": "kelly"}),
        (PAIRS, {"coalition": 1}),
        (EATING, {"notion": "weak"}),
    ],
    ids=lambda value: str(list(value.values())[-1]),
)
def test_a_file_decides_its_own_question_and_no_other(team, failing, change):
    assert team.gate(failing).verdict == "failed"
    again, other = team.gate(failing, failing | change).checks
    assert (again.status, again.replayed) == ("failed", True)
    assert (other.status, other.replayed) == ("passed", False)


def test_a_property_can_be_named_by_either_key(team):
    report = team.gate(BOSTON | {"property": "stable", "expect": "refuted"})
    assert report and report.checks[0].results[0].claim == "stable"
