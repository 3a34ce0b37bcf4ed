"""SD-efficiency, on the examples of Bogomolnaia and Moulin (2001)."""

import json

import pytest

import auditor

MEAN = {"property": "efficient", "notion": "expectation"}
TWO_KINDS = [[0, 1, 2, 3], [0, 1, 2, 3], [1, 0, 3, 2], [1, 0, 3, 2]]


def test_random_priority_fails_with_four_agents_though_each_outcome_is_efficient(project):
    assert auditor.inspect("random_priority", TWO_KINDS, property="efficient")
    assert auditor.inspect("random_priority", TWO_KINDS, **MEAN).verdict == "refuted"
    three, four = auditor.check("random_priority", "3-4", out="found", **MEAN).results
    assert three and four.verdict == "refuted"
    assert auditor.replay(four.counterexample).verdict == "reproduced"


def test_probabilistic_serial_has_it_on_that_profile():
    assert auditor.inspect("probabilistic_serial", TWO_KINDS, property="efficient")


@pytest.mark.soak
def test_probabilistic_serial_has_it_with_four_agents():
    assert auditor.check("probabilistic_serial", 4, property="efficient", timeout=900)


def test_a_file_whose_chances_are_no_lottery_is_invalid(project):
    [result] = auditor.inspect("random_priority", TWO_KINDS, out="found", **MEAN).results
    document = json.loads(result.counterexample.read_text())
    for agent, ranking in document["reports"].items():
        document["failure"]["better_shares"][agent] = {ranking[0]: 1}
    document["failure"]["gainers"] = document["agents"]
    assert auditor.replay(project.write("edited.json", json.dumps(document))).verdict == "invalid"
