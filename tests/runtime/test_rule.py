"""What a function receives when a whole table is run at once."""

import auditor


def pairs_unless_jilted(prefs):
    """Agent 0 picks its favourite, but for one profile of the others."""
    mate = prefs[0][0][0]
    if prefs[1:] == [[[3], [2]], [[1], [0]], [[0, 1]]]:
        mate = prefs[0][-1][-1]
    return [(0, mate)]


def test_each_agents_tiers_hold_its_own_options():
    [result] = auditor.check(
        pairs_unless_jilted, 4, problem="two-sided", reports="tied", liars=[0], count=True, jobs=1
    ).results
    assert (result.verdict, result.failing) == ("refuted", 2)
