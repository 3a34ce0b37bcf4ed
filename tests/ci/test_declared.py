"""`claim = "declared"`, and the warning of a claim that no check covers."""

import pytest

RULES = """
    from auditor import mechanism, mechanisms

    @mechanism("school-choice", properties=["stable", lambda prefs, outcome: True])
    def admit(prefs, priorities, capacities):
        return mechanisms.student_proposing(prefs, priorities, capacities)

    @mechanism("voting", truthful=None)
    def silent(prefs):
        return 0
"""
DECLARED = {"mechanism": "rules.py:admit", "claim": "declared", "n": 3}


@pytest.fixture(autouse=True)
def rules(team):
    team.project.write("rules.py", RULES)


def test_a_broken_property_fails_the_gate(team):
    assert team.gate(DECLARED).warnings == ()
    team.project.write("rules.py", RULES.replace("student_proposing", "school_trading_cycles"))
    alone = team.gate({"mechanism": "rules.py:admit", "n": 2})
    assert alone and ["stable" in each for each in alone.warnings] == [True, False]
    team.checks(DECLARED)
    done = team.project.run("gate")
    assert done.returncode == 1
    assert "auditor check rules.py:admit -n 3 -k 2 --property stable" in done.stdout
    assert team.gate(DECLARED | {"expect": "refuted"})


def test_each_claim_is_checked_where_it_is_made(team):
    [checked] = team.gate({"mechanism": "greedy_matching", "claim": "declared", "n": 4}).checks
    found = [(result.claim, result.params["k"]) for result in checked.results]
    assert found == [("truthful", 2), ("ratio", 1), ("ratio", 2)]
    assert checked.reason == "truthful: expected proved, but it is refuted"


def test_a_passing_row_names_its_sizes(team):
    team.checks({"mechanism": "serial_dictatorship", "n": [2, 3, 4, 6]})
    row = team.project.run("gate").stdout.splitlines()[1]
    assert row.endswith("n=2-3 with k=1, n=4 with k=1-2, n=6 with k=1-3")


def test_a_declared_ratio_is_covered_only_in_its_measure(team):
    check = {"mechanism": "plurality_veto", "n": 2, "ratio": 100, "expect": "unrefuted"}
    assert ["a ratio of cost" in each for each in team.gate(check).warnings] == [True]
    assert team.gate(check | {"measure": "cost"}).warnings == ()


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"mechanism": "rules.py:silent"}, "declares no claim"),
        ({"coalition": 2}, 'coalition does not apply to claim = "declared"'),
    ],
)
def test_it_cannot_pass_by_checking_nothing(team, entry, cause):
    [checked] = team.gate(DECLARED | entry).checks
    assert checked.status == "error" and cause in checked.reason
